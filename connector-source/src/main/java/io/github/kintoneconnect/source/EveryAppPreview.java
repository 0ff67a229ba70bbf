package io.github.kintoneconnect.source;

import io.github.kintoneconnect.client.KintoneClient;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.validation.ConfigWarning;
import io.github.kintoneconnect.source.config.AppConfig;
import io.github.kintoneconnect.source.config.DiscoveryConfig;
import io.github.kintoneconnect.source.config.DiscoverySettings;
import io.github.kintoneconnect.source.config.SourceConfig;
import io.github.kintoneconnect.source.discovery.AppDiscovery;
import io.github.kintoneconnect.source.discovery.DiscoveryValidator;
import io.github.kintoneconnect.source.discovery.ParallelCalls;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.Collectors;

/**
 * The {@link SourcePreview} of each app that {@code kintone.apps=*} stands for now. As in a task,
 * one app's fault does not stop the others.
 *
 * @param settings the given ones, with the apps added
 * @param names each app's name, by its id
 * @param failures why an app has no preview, by its id
 */
public record EveryAppPreview(
    Map<String, String> settings,
    List<SourcePreview.App> apps,
    Map<Long, String> names,
    SortedMap<Long, ConfigWarning> failures) {

  /** Whether these settings ask for every app. */
  public static boolean appliesTo(Map<String, String> settings) {
    return new SourceConfig(settings).discovery().isPresent();
  }

  /** Throws {@link SettingException} if the apps cannot be listed. */
  public static EveryAppPreview of(Map<String, String> given, int maxRecords) {
    SourceConfig unlisted = new SourceConfig(given);
    DiscoveryConfig discovery = unlisted.discovery().orElseThrow();
    try (KintoneClient client = unlisted.common().openClient(Clock.systemUTC())) {
      List<AppDiscovery.VisibleApp> found = new AppDiscovery(discovery, client).refresh();
      Map<String, String> settings =
          DiscoverySettings.withApps(
              given, found.stream().map(AppDiscovery.VisibleApp::app).toList());
      SourceConfig config = new SourceConfig(settings);
      SortedMap<Long, ConfigWarning> failures = new ConcurrentSkipListMap<>();
      List<SourcePreview.App> apps =
          ParallelCalls.map(
                  config.apps(), app -> preview(config, app, client, maxRecords, failures))
              .stream()
              .flatMap(Optional::stream)
              .toList();
      return new EveryAppPreview(
          settings,
          apps,
          found.stream().collect(Collectors.toMap(it -> it.app().id(), it -> it.listed().name())),
          failures);
    } catch (KintoneException e) {
      throw DiscoveryValidator.blame(discovery, unlisted.common(), e);
    }
  }

  private static Optional<SourcePreview.App> preview(
      SourceConfig config,
      AppConfig app,
      KintoneClient client,
      int maxRecords,
      Map<Long, ConfigWarning> failures) {
    SettingException problem;
    try {
      return Optional.of(
          SourcePreview.preview(
              app,
              client.app(app.app().access(), call -> {}),
              maxRecords,
              config.common().dailyBudget()));
    } catch (KintoneException e) {
      problem = config.common().blame(app.app(), e);
    } catch (SettingException e) {
      problem = e;
    }
    failures.put(
        app.id(),
        new ConfigWarning(
            problem.setting(),
            problem.getMessage() + " App " + app.id() + " is not read while this lasts."));
    return Optional.empty();
  }
}
