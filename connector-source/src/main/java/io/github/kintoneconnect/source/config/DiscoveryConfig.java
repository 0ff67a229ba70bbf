package io.github.kintoneconnect.source.config;

import io.github.kintoneconnect.client.AppAccess;
import io.github.kintoneconnect.client.connection.Credentials;
import io.github.kintoneconnect.client.listing.ListedApp;
import io.github.kintoneconnect.common.config.AppFailureMode;
import io.github.kintoneconnect.common.config.CommonConfig;
import io.github.kintoneconnect.common.config.CommonSettings;
import io.github.kintoneconnect.common.config.ConfiguredApp;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.config.SettingValues;
import io.github.kintoneconnect.common.validation.ConfigWarning;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.common.config.AbstractConfig;

/** The parsed values of {@link DiscoverySettings}, in a config with {@code kintone.apps=*}. */
public final class DiscoveryConfig {
  /** An id that no app has, so that its settings are the shared ones. */
  public static final long ANY_APP = 0;

  private static final Pattern DEFAULT_TOPIC = Pattern.compile(".*\\.([1-9][0-9]{0,17})");

  private final SettingValues values;
  private final CommonConfig common;
  private final Credentials credentials;
  private final Set<Long> spaces;
  private final Set<Long> excluded;
  private final Duration interval;
  private final boolean asksToFail;
  private final List<Long> appsWithOwnSettings;
  private final Map<Long, DiscoveredApp> discovered = new TreeMap<>();

  /** Empty for a config that lists its apps. */
  static Optional<DiscoveryConfig> of(
      AbstractConfig config, SettingValues values, CommonConfig common) {
    if (DiscoverySettings.isEveryApp(list(config, SourceSettings.APPS))) {
      return Optional.of(new DiscoveryConfig(config, values, common));
    }
    for (String setting : List.of(DiscoverySettings.SPACES, DiscoverySettings.EXCLUDE)) {
      if (!ids(config, setting).isEmpty()) {
        throw new SettingException(
            setting,
            "This narrows kintone.apps=*, and has no effect on a list of ids. Set kintone.apps to *, or remove this setting.");
      }
    }
    return Optional.empty();
  }

  private DiscoveryConfig(AbstractConfig config, SettingValues values, CommonConfig common) {
    this.values = values;
    this.common = common;
    this.credentials =
        common
            .sharedCredentials()
            .filter(shared -> !(shared instanceof Credentials.ApiTokens))
            .orElseThrow(
                () ->
                    new SettingException(
                        SourceSettings.APPS,
                        "* needs a password or OAuth. An API token belongs to one app, and Kintone does not let it list apps. Set kintone.username and kintone.password, or kintone.oauth.*, in place of kintone.api.token; or list the apps' ids here."));
    if (values.has(CommonSettings.GUEST_SPACE_ID)) {
      throw new SettingException(
          CommonSettings.GUEST_SPACE_ID,
          "With kintone.apps=*, each app's guest space is found by the connector. Remove this setting. To read only one space, put its id in kintone.spaces.");
    }
    this.spaces = ids(config, DiscoverySettings.SPACES);
    this.excluded = ids(config, DiscoverySettings.EXCLUDE);
    this.interval = Duration.ofMillis(config.getLong(DiscoverySettings.INTERVAL_MS));
    this.asksToFail =
        String.valueOf(config.originals().get(CommonSettings.APP_FAILURE_MODE))
            .strip()
            .equalsIgnoreCase("fail");
    this.appsWithOwnSettings =
        AppSettings.idsIn(config.originals().keySet().stream().filter(values::has).toList());
    AppSettings.items(values.text(DiscoverySettings.DISCOVERED_APPS).orElse("")).stream()
        .map(DiscoveredApp::parse)
        .forEach(app -> discovered.put(app.id(), app));
  }

  /** The user who lists the apps. */
  public Credentials credentials() {
    return credentials;
  }

  /** Empty for the whole domain. */
  public Set<Long> spaces() {
    return spaces;
  }

  public Set<Long> excluded() {
    return excluded;
  }

  public Duration interval() {
    return interval;
  }

  /** Whether {@code kintone.spaces} and {@code kintone.apps.exclude} let an app through. */
  public boolean selects(ListedApp app) {
    return !excluded.contains(app.id())
        && (spaces.isEmpty() || (app.space() != null && spaces.contains(app.space())));
  }

  /** The apps that a {@code kintone.app.ID.*} setting names, whether or not they exist. */
  public List<Long> appsWithOwnSettings() {
    return appsWithOwnSettings;
  }

  /** What is doubtful without asking Kintone. */
  public List<ConfigWarning> warnings() {
    return asksToFail
        ? List.of(
            ConfigWarning.of(
                CommonSettings.APP_FAILURE_MODE,
                "kintone.apps=* isolates a failing app, whatever this says. To fail the task for one app, set kintone.app.ID.app.failure.mode."))
        : List.of();
  }

  /** The apps that may have a topic of this name, now or when they appear. */
  List<Long> appsThatCouldUse(String topic) {
    Matcher named = DEFAULT_TOPIC.matcher(topic);
    return Stream.concat(
            appsWithOwnSettings.stream(),
            named.matches() ? Stream.of(Long.parseLong(named.group(1))) : Stream.empty())
        .filter(app -> !excluded.contains(app))
        .toList();
  }

  /** How to call an app. It is isolated, unless its own setting says otherwise. */
  public ConfiguredApp access(DiscoveredApp app) {
    String prefix = AppSettings.prefix(app.id());
    ConfiguredApp configured = common.app(app.id(), SourceSettings.APPS, prefix);
    AppAccess given = configured.access();
    return new ConfiguredApp(
        given.guestSpace() != null
            ? given
            : new AppAccess(app.id(), app.guestSpace(), given.credentials()),
        configured.appSetting(),
        configured.credentialsSetting(),
        given.guestSpace() != null ? configured.guestSpaceSetting() : SourceSettings.APPS,
        values.has(prefix + CommonSettings.APP_FAILURE_MODE)
            ? configured.failureMode()
            : AppFailureMode.ISOLATE);
  }

  ConfiguredApp access(long app) {
    return access(discovered.getOrDefault(app, new DiscoveredApp(app, null)));
  }

  /** In ascending order. None until {@link DiscoverySettings#withApps} has added them. */
  List<Long> discoveredIds() {
    return List.copyOf(discovered.keySet());
  }

  private static Set<Long> ids(AbstractConfig config, String setting) {
    return DiscoverySettings.ids(setting, list(config, setting));
  }

  private static List<String> list(AbstractConfig config, String setting) {
    return Objects.requireNonNullElse(config.getList(setting), List.of());
  }
}
