package io.github.kintoneconnect.common.config;

import static org.apache.kafka.common.config.ConfigDef.Importance.HIGH;
import static org.apache.kafka.common.config.ConfigDef.Importance.LOW;
import static org.apache.kafka.common.config.ConfigDef.Importance.MEDIUM;
import static org.apache.kafka.common.config.ConfigDef.Type.INT;
import static org.apache.kafka.common.config.ConfigDef.Type.LIST;
import static org.apache.kafka.common.config.ConfigDef.Type.LONG;
import static org.apache.kafka.common.config.ConfigDef.Type.STRING;

import io.github.kintoneconnect.client.connection.BaseUrl;
import io.github.kintoneconnect.client.connection.Credentials;
import io.github.kintoneconnect.client.connection.TenantConnection;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigDef.Range;
import org.apache.kafka.common.config.types.Password;
import org.jspecify.annotations.Nullable;

/** The names and definitions of the settings that both connectors have. */
public final class CommonSettings {
  public static final String BASE_URL = "kintone.base.url";
  public static final String API_TOKEN = "kintone.api.token";
  public static final String GUEST_SPACE_ID = "kintone.guest.space.id";
  public static final String USERNAME = "kintone.username";
  public static final String PASSWORD = "kintone.password";
  public static final String OAUTH_CLIENT_ID = "kintone.oauth.client.id";
  public static final String OAUTH_CLIENT_SECRET = "kintone.oauth.client.secret";
  public static final String OAUTH_REFRESH_TOKEN = "kintone.oauth.refresh.token";
  public static final String BASIC_USERNAME = "kintone.basic.auth.username";
  public static final String BASIC_PASSWORD = "kintone.basic.auth.password";
  public static final String KEYSTORE_LOCATION = "kintone.ssl.keystore.location";
  public static final String KEYSTORE_PASSWORD = "kintone.ssl.keystore.password";
  public static final String TRUSTSTORE_LOCATION = "kintone.ssl.truststore.location";
  public static final String TRUSTSTORE_PASSWORD = "kintone.ssl.truststore.password";
  public static final String PROXY_HOST = "kintone.proxy.host";
  public static final String PROXY_PORT = "kintone.proxy.port";
  public static final String PROXY_USERNAME = "kintone.proxy.username";
  public static final String PROXY_PASSWORD = "kintone.proxy.password";
  public static final String REQUEST_TIMEOUT_MS = "kintone.request.timeout.ms";
  public static final String DAILY_REQUEST_BUDGET = "kintone.daily.request.budget";
  public static final String RETRY_TIMEOUT_MS = "retry.timeout.ms";
  public static final String APP_FAILURE_MODE = "app.failure.mode";
  public static final String VALIDATION_MODE = "validation.mode";
  public static final String FIELD_RENAMES = "field.renames";

  static final EnumSetting<AppFailureMode> APP_FAILURE_MODES =
      new EnumSetting<>(AppFailureMode.class);
  static final EnumSetting<ValidationMode> VALIDATION_MODES =
      new EnumSetting<>(ValidationMode.class);

  private CommonSettings() {}

  /** The shared settings, with those that a connector defines placed after the connection's. */
  public static ConfigDef with(Consumer<ConfigDef> connectorSettings) {
    ConfigDef definition = new ConfigDef();
    connection(new SettingGroup(definition, "Connection"));
    connectorSettings.accept(definition);
    new SettingGroup(definition, "Renaming")
        .add(
            FIELD_RENAMES,
            "Field renames",
            LIST,
            "",
            parsedBy(
                "from:to, ...",
                (name, value) ->
                    FieldRenames.parse(
                        name, ((List<?>) value).stream().map(String::valueOf).toList())),
            MEDIUM,
            "Pairs such as `氏名:customer_name`, in the direction that the data flows. They apply to table columns too.");
    limits(new SettingGroup(definition, "Requests"));
    failures(new SettingGroup(definition, "Failures"));
    otherAuthentication(new SettingGroup(definition, "Other authentication"));
    network(new SettingGroup(definition, "TLS and proxy"));
    return definition;
  }

  private static void connection(SettingGroup group) {
    group
        .add(
            BASE_URL,
            "Base URL",
            STRING,
            ConfigDef.NO_DEFAULT_VALUE,
            parsedBy("", (name, value) -> BaseUrl.parse(value.toString())),
            HIGH,
            "The tenant's address, such as `https://example.cybozu.com`. Plain HTTP is allowed to loopback only. A path prefix is kept.")
        .add(
            API_TOKEN,
            "API tokens",
            ConfigDef.Type.PASSWORD,
            null,
            parsedBy("", (name, value) -> checkTokens(((Password) value).value())),
            HIGH,
            "Up to 9 comma-separated tokens: the app's, and those of the apps that it looks up. Set this, or a user name and password, or OAuth.")
        .add(
            GUEST_SPACE_ID,
            "Guest space id",
            STRING,
            null,
            parsedBy("", (name, value) -> IdSettings.parse(name, value.toString())),
            MEDIUM,
            "The id of the guest space that holds the app, if it is in one.");
  }

  private static void limits(SettingGroup group) {
    group
        .add(
            DAILY_REQUEST_BUDGET,
            "Daily request budget",
            INT,
            5000,
            Range.atLeast(0),
            MEDIUM,
            "The requests that this connector may make per app and UTC day. The default lets a source and a sink share the standard plan's 10,000. 0 means no budget.")
        .add(
            RETRY_TIMEOUT_MS,
            "Retry timeout (ms)",
            LONG,
            -1L,
            Range.atLeast(-1),
            LOW,
            "How long an outage is waited out before the task fails. -1 means for ever, since maintenance takes hours.")
        .add(
            REQUEST_TIMEOUT_MS,
            "Request timeout (ms)",
            INT,
            (int) TenantConnection.DEFAULT_TIMEOUT.toMillis(),
            Range.atLeast(1),
            LOW,
            "The limit on one call. A bulkRequest of 2,000 updates takes about 48 s. For a sink, keep it under half of the consumer's `max.poll.interval.ms`.");
  }

  private static void failures(SettingGroup group) {
    group
        .add(
            APP_FAILURE_MODE,
            "When one app fails",
            STRING,
            "fail",
            APP_FAILURE_MODES,
            MEDIUM,
            "What happens when one app's set-up is wrong, such as a revoked token. `fail` fails the task. With `isolate`, that app waits and is tried again every 3 minutes while the others go on, and the metric `app-failed` is 1. The task still fails when all of its apps have.")
        .add(
            VALIDATION_MODE,
            "Validation during an outage",
            STRING,
            "online",
            VALIDATION_MODES,
            LOW,
            "`online` refuses a config that could not be checked against Kintone. `lenient` accepts it during an outage, with a warning in the log, so that a standalone worker can boot. A wrong setting fails in both.");
  }

  private static void otherAuthentication(SettingGroup group) {
    group
        .add(
            USERNAME,
            "User name",
            STRING,
            null,
            null,
            MEDIUM,
            "A login name, in place of API tokens. The account must not use two-factor authentication.")
        .add(
            PASSWORD,
            "Password",
            ConfigDef.Type.PASSWORD,
            null,
            null,
            MEDIUM,
            "That user's password.")
        .add(
            OAUTH_CLIENT_ID,
            "OAuth client id",
            STRING,
            null,
            null,
            LOW,
            "The id of an OAuth 2 client, in place of API tokens.")
        .add(
            OAUTH_CLIENT_SECRET,
            "OAuth client secret",
            ConfigDef.Type.PASSWORD,
            null,
            null,
            LOW,
            "That client's secret.")
        .add(
            OAUTH_REFRESH_TOKEN,
            "OAuth refresh token",
            ConfigDef.Type.PASSWORD,
            null,
            null,
            LOW,
            "A refresh token that a user granted to that client.")
        .add(
            BASIC_USERNAME,
            "Basic auth user name",
            STRING,
            null,
            null,
            LOW,
            "For a domain that asks for Basic authentication first. It goes with tokens or a password, not with OAuth.")
        .add(
            BASIC_PASSWORD,
            "Basic auth password",
            ConfigDef.Type.PASSWORD,
            null,
            null,
            LOW,
            "The Basic authentication password.");
  }

  private static void network(SettingGroup group) {
    group
        .add(
            KEYSTORE_LOCATION,
            "Client certificate file",
            STRING,
            null,
            null,
            LOW,
            "A PKCS#12 client certificate on every worker. The base URL is then `https://SUBDOMAIN.s.cybozu.com`.")
        .add(
            KEYSTORE_PASSWORD,
            "Client certificate password",
            ConfigDef.Type.PASSWORD,
            null,
            null,
            LOW,
            "The client certificate's password.")
        .add(
            TRUSTSTORE_LOCATION,
            "Trust store file",
            STRING,
            null,
            null,
            LOW,
            "A PEM, PKCS#12 or JKS file on every worker, with the certificates to trust in place of the JVM's.")
        .add(
            TRUSTSTORE_PASSWORD,
            "Trust store password",
            ConfigDef.Type.PASSWORD,
            null,
            null,
            LOW,
            "The trust store's password, if it has one.")
        .add(PROXY_HOST, "Proxy host", STRING, null, null, LOW, "The host name of an HTTP proxy.")
        .add(PROXY_PORT, "Proxy port", INT, 8080, Range.between(1, 65535), LOW, "The proxy's port.")
        .add(
            PROXY_USERNAME,
            "Proxy user name",
            STRING,
            null,
            null,
            LOW,
            "For a proxy that asks for Basic authentication.")
        .add(
            PROXY_PASSWORD,
            "Proxy password",
            ConfigDef.Type.PASSWORD,
            null,
            null,
            LOW,
            "The proxy password.");
  }

  private static void checkTokens(String tokens) {
    if (!tokens.isBlank()) {
      Credentials.ApiTokens.parse(tokens);
    }
  }

  /** Validates a setting by parsing it. A blank value counts as unset, as UIs send those. */
  public static ConfigDef.Validator parsedBy(
      String description, BiConsumer<String, Object> parser) {
    return new ConfigDef.Validator() {
      @Override
      public void ensureValid(String name, @Nullable Object value) {
        if (value != null && !value.toString().isBlank()) {
          SettingException.blaming(
              name,
              () -> {
                parser.accept(name, value);
                return value;
              });
        }
      }

      @Override
      public String toString() {
        return description;
      }
    };
  }
}
