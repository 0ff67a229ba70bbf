package io.github.kintoneconnect.common.config;

import static io.github.kintoneconnect.common.config.CommonSettings.API_TOKEN;
import static io.github.kintoneconnect.common.config.CommonSettings.BASE_URL;
import static io.github.kintoneconnect.common.config.CommonSettings.BASIC_PASSWORD;
import static io.github.kintoneconnect.common.config.CommonSettings.BASIC_USERNAME;
import static io.github.kintoneconnect.common.config.CommonSettings.DAILY_REQUEST_BUDGET;
import static io.github.kintoneconnect.common.config.CommonSettings.FIELD_RENAMES;
import static io.github.kintoneconnect.common.config.CommonSettings.GUEST_SPACE_ID;
import static io.github.kintoneconnect.common.config.CommonSettings.KEYSTORE_LOCATION;
import static io.github.kintoneconnect.common.config.CommonSettings.OAUTH_CLIENT_SECRET;
import static io.github.kintoneconnect.common.config.CommonSettings.OAUTH_REFRESH_TOKEN;
import static io.github.kintoneconnect.common.config.CommonSettings.PASSWORD;
import static io.github.kintoneconnect.common.config.CommonSettings.PROXY_HOST;
import static io.github.kintoneconnect.common.config.CommonSettings.PROXY_PASSWORD;
import static io.github.kintoneconnect.common.config.CommonSettings.PROXY_USERNAME;
import static io.github.kintoneconnect.common.config.CommonSettings.RETRY_TIMEOUT_MS;
import static io.github.kintoneconnect.common.config.CommonSettings.TRUSTSTORE_LOCATION;
import static io.github.kintoneconnect.common.config.CommonSettings.USERNAME;

import io.github.kintoneconnect.client.AppAccess;
import io.github.kintoneconnect.client.KintoneClient;
import io.github.kintoneconnect.client.connection.BaseUrl;
import io.github.kintoneconnect.client.connection.Credentials;
import io.github.kintoneconnect.client.connection.TenantConnection;
import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.common.PluginVersion;
import java.time.Clock;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.kafka.common.config.AbstractConfig;

/** The parsed values of {@link CommonSettings}. */
public final class CommonConfig {
  /** Connect gives a whole validation 90 s, and a person is waiting for it. */
  private static final Duration VALIDATION_TIMEOUT = Duration.ofSeconds(10);

  private final AbstractConfig config;
  private final SettingValues values;
  private final TenantConnection connection;
  private final Optional<Credentials> credentials;
  private final FieldRenames renames;

  /**
   * Reads a config that was parsed with {@link CommonSettings#with}.
   *
   * @throws SettingException if settings contradict each other or a certificate cannot be read
   */
  public CommonConfig(AbstractConfig config) {
    this.config = config;
    this.values = new SettingValues(config);
    this.credentials = CredentialsConfig.shared(values);
    this.connection = ConnectionConfig.read(config, values);
    this.renames = FieldRenames.parse(FIELD_RENAMES, config.getList(FIELD_RENAMES));
  }

  public BaseUrl baseUrl() {
    return connection.baseUrl();
  }

  public Duration requestTimeout() {
    return connection.timeout();
  }

  /** Requests per app and UTC day, or 0 for no budget. */
  public int dailyBudget() {
    return config.getInt(DAILY_REQUEST_BUDGET);
  }

  /** How long an outage is waited out, or nothing for ever. */
  public Optional<Duration> retryTimeout() {
    long millis = config.getLong(RETRY_TIMEOUT_MS);
    return millis < 0 ? Optional.empty() : Optional.of(Duration.ofMillis(millis));
  }

  /** The credentials of the apps that have no token of their own. */
  public Optional<Credentials> sharedCredentials() {
    return credentials;
  }

  public FieldRenames renames() {
    return renames;
  }

  /**
   * How to call an app.
   *
   * @param overrides the prefix of its own {@code api.token}, {@code guest.space.id} and {@code
   *     app.failure.mode}, such as {@code kintone.app.12.}
   */
  public ConfiguredApp app(long id, String appSetting, String overrides) {
    String ownToken = overrides + "api.token";
    String ownSpace = overrides + "guest.space.id";
    String spaceSetting = values.has(ownSpace) ? ownSpace : GUEST_SPACE_ID;
    Long space =
        values.text(spaceSetting).map(text -> IdSettings.parse(spaceSetting, text)).orElse(null);
    Credentials chosen =
        CredentialsConfig.tokens(values, ownToken)
            .or(() -> credentials)
            .orElseThrow(
                () ->
                    new SettingException(
                        API_TOKEN,
                        "App "
                            + id
                            + " has no credentials. Set an API token, or "
                            + USERNAME
                            + " and "
                            + PASSWORD
                            + ", or kintone.oauth.*."));
    return new ConfiguredApp(
        new AppAccess(id, space, chosen),
        appSetting,
        firstSet(API_TOKEN, ownToken, PASSWORD, OAUTH_REFRESH_TOKEN),
        spaceSetting,
        failureMode(overrides + CommonSettings.APP_FAILURE_MODE));
  }

  private AppFailureMode failureMode(String ownSetting) {
    return values
        .text(ownSetting)
        .map(text -> CommonSettings.APP_FAILURE_MODES.parse(ownSetting, text))
        .orElseGet(
            () -> CommonSettings.APP_FAILURE_MODES.read(config, CommonSettings.APP_FAILURE_MODE));
  }

  public ValidationMode validationMode() {
    return CommonSettings.VALIDATION_MODES.read(config, CommonSettings.VALIDATION_MODE);
  }

  public KintoneClient openClient(Clock clock) {
    return open(connection, clock);
  }

  /** A client that gives up quickly. */
  public KintoneClient openValidationClient(Clock clock) {
    Duration timeout = Collections.min(List.of(connection.timeout(), VALIDATION_TIMEOUT));
    return open(
        new TenantConnection(
            connection.baseUrl(),
            connection.basicAuth(),
            connection.tls(),
            connection.proxy(),
            timeout),
        clock);
  }

  /** Puts a failed call on the setting that most likely caused it. */
  public SettingException blame(ConfiguredApp app, KintoneException failure) {
    String setting =
        switch (failure.reason()) {
          case CREDENTIALS, OAUTH, PERMISSION, RECORD_OR_APP_PERMISSION, FIELD_PERMISSION ->
              app.credentialsSetting();
          case OAUTH_CLIENT -> OAUTH_CLIENT_SECRET;
          case TWO_FACTOR -> USERNAME;
          case BASIC_AUTH ->
              app.access().credentials() instanceof Credentials.OAuth
                  ? OAUTH_CLIENT_SECRET
                  : firstSet(BASIC_USERNAME, BASIC_PASSWORD);
          case GUEST_SPACE -> app.guestSpaceSetting();
          case PROXY -> firstSet(PROXY_USERNAME, PROXY_PASSWORD);
          case PROXY_DOWN -> PROXY_HOST;
          case UNTRUSTED_SERVER -> firstSet(BASE_URL, TRUSTSTORE_LOCATION);
          case HANDSHAKE_REFUSED -> firstSet(BASE_URL, KEYSTORE_LOCATION);
          case ADDRESS, OUTAGE, BUSY -> BASE_URL;
          default -> app.appSetting();
        };
    return new SettingException(setting, failure.getMessage() + guestSpaceHint(app, failure));
  }

  /** Asked for under the wrong space, an app can look forbidden or missing. */
  private static String guestSpaceHint(ConfiguredApp app, KintoneException failure) {
    Long space = app.access().guestSpace();
    return space != null
            && (failure.reason() == FailureReason.PERMISSION
                || failure.reason() == FailureReason.NO_SUCH_APP)
        ? " Also check that the app is in guest space "
            + space
            + ", as "
            + app.guestSpaceSetting()
            + " says."
        : "";
  }

  private String firstSet(String fallback, String... candidates) {
    return Stream.of(candidates).filter(values::has).findFirst().orElse(fallback);
  }

  private static KintoneClient open(TenantConnection connection, Clock clock) {
    return new KintoneClient(connection, "kafka-connect-kintone/" + PluginVersion.current(), clock);
  }
}
