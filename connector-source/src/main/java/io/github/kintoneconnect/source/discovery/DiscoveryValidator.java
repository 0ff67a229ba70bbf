package io.github.kintoneconnect.source.discovery;

import io.github.kintoneconnect.client.KintoneClient;
import io.github.kintoneconnect.client.error.FailureKind;
import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.listing.ListedApp;
import io.github.kintoneconnect.common.config.CommonConfig;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.config.ValidationMode;
import io.github.kintoneconnect.common.validation.ConfigWarning;
import io.github.kintoneconnect.source.config.DiscoveredApp;
import io.github.kintoneconnect.source.config.DiscoveryConfig;
import io.github.kintoneconnect.source.config.DiscoverySettings;
import io.github.kintoneconnect.source.config.SourceSettings;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** Lists the apps for a validation, and chooses those on which the config is tried. */
public final class DiscoveryValidator {
  /** A worker gives a validation 90 s, which is too little to try a whole domain. */
  private static final int MAX_TRIED_APPS = 50;

  private DiscoveryValidator() {}

  /**
   * What the listing showed.
   *
   * @param appsToTry those with settings of their own come first
   * @param triesEveryApp whether no app that would be read is left out
   */
  public record ListingResult(
      List<DiscoveredApp> appsToTry, boolean triesEveryApp, List<ConfigWarning> warnings) {}

  /** Throws {@link SettingException} if the apps cannot be listed. */
  public static ListingResult validate(DiscoveryConfig config, CommonConfig common) {
    try (KintoneClient client = common.openValidationClient(Clock.systemUTC())) {
      AppDiscovery discovery = new AppDiscovery(config, client);
      SortedMap<Long, ListedApp> listed = discovery.list();
      List<ListedApp> selected = listed.values().stream().filter(config::selects).toList();
      Set<Long> withOwnSettings = Set.copyOf(config.appsWithOwnSettings());
      List<DiscoveredApp> tried =
          discovery
              .visible(
                  selected.stream()
                      .sorted(Comparator.comparing(app -> !withOwnSettings.contains(app.id())))
                      .limit(MAX_TRIED_APPS)
                      .toList())
              .stream()
              .map(AppDiscovery.VisibleApp::app)
              .toList();
      boolean all = selected.size() <= MAX_TRIED_APPS;
      return new ListingResult(tried, all, warnings(config, listed, all && tried.isEmpty()));
    } catch (KintoneException e) {
      SettingException problem = blame(config, common, e);
      if (e.kind() != FailureKind.RETRIABLE || common.validationMode() != ValidationMode.LENIENT) {
        throw problem;
      }
      return new ListingResult(
          List.of(),
          false,
          List.of(
              new ConfigWarning(
                  problem.setting(),
                  problem.getMessage()
                      + " No app was checked against Kintone, and the config passes only because of validation.mode=lenient.")));
    }
  }

  /** Puts a failed listing on the setting that most likely caused it. */
  public static SettingException blame(
      DiscoveryConfig config, CommonConfig common, KintoneException failure) {
    if (failure.reason() == FailureReason.PERMISSION) {
      return new SettingException(
          SourceSettings.APPS,
          failure.getMessage() + " With OAuth, listing apps needs the scope k:app_settings:read.");
    }

    return common.blame(config.access(new DiscoveredApp(DiscoveryConfig.ANY_APP, null)), failure);
  }

  /** None of these is an error, since an app or a space may appear later. */
  private static List<ConfigWarning> warnings(
      DiscoveryConfig config, SortedMap<Long, ListedApp> listed, boolean nothingToRead) {
    List<ConfigWarning> warnings = new ArrayList<>();
    Set<Long> spaces =
        listed.values().stream()
            .map(ListedApp::space)
            .filter(Objects::nonNull)
            .collect(Collectors.toCollection(TreeSet::new));
    for (long space : config.spaces()) {
      if (!spaces.contains(space)) {
        warnings.add(
            ConfigWarning.of(
                DiscoverySettings.SPACES,
                "The user can view no app in space "
                    + space
                    + ". The spaces with such apps are "
                    + spaces
                    + "."));
      }
    }
    for (long app : config.excluded()) {
      if (!listed.containsKey(app)) {
        warnings.add(
            ConfigWarning.of(
                DiscoverySettings.EXCLUDE,
                "The user can view no app " + app + ", so excluding it has no effect now."));
      }
    }
    for (long app : config.appsWithOwnSettings()) {
      ListedApp found = listed.get(app);
      if (found == null || !config.selects(found)) {
        warnings.add(
            ConfigWarning.of(
                "kintone.app." + app + ".*",
                "App "
                    + app
                    + " is not among the apps to read, so its settings have no effect now."));
      }
    }
    if (nothingToRead) {
      warnings.add(
          ConfigWarning.of(
              SourceSettings.APPS,
              "There is no app to read. The connector runs without tasks until the user can view one."));
    }
    return warnings;
  }
}
