package io.github.kintoneconnect.source;

import io.github.kintoneconnect.common.PluginVersion;
import io.github.kintoneconnect.source.config.DiscoveredApp;
import io.github.kintoneconnect.source.config.DiscoverySettings;
import io.github.kintoneconnect.source.config.SourceConfig;
import io.github.kintoneconnect.source.config.SourceSettings;
import io.github.kintoneconnect.source.discovery.AppListMonitor;
import io.github.kintoneconnect.source.offset.AlteredOffsets;
import java.time.Clock;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.config.Config;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.connect.connector.Task;
import org.apache.kafka.connect.source.ExactlyOnceSupport;
import org.apache.kafka.connect.source.SourceConnector;
import org.jspecify.annotations.Nullable;

/** Streams the records of Kintone apps, and their changes and deletions, into topics. */
public final class KintoneSourceConnector extends SourceConnector {
  private Map<String, String> settings = Map.of();
  private int apps;
  private volatile @Nullable AppListMonitor monitor;

  public KintoneSourceConnector() {}

  @Override
  public String version() {
    return PluginVersion.current();
  }

  @Override
  public ConfigDef config() {
    return SourceSettings.definition();
  }

  @Override
  public Config validate(Map<String, String> candidate) {
    return SourceConfigValidator.validate(candidate).logWarnings();
  }

  @Override
  public void start(Map<String, String> given) {
    SourceConfig config = new SourceConfig(given);
    apps = config.apps().size();
    settings = new HashMap<>(given);
    config
        .discovery()
        .ifPresent(
            discovery -> {
              AppListMonitor started =
                  new AppListMonitor(
                      given.getOrDefault("name", "kintone-source"),
                      discovery,
                      config.common(),
                      context,
                      Clock.systemUTC());
              monitor = started;
              started.start();
            });
  }

  @Override
  public Class<? extends Task> taskClass() {
    return KintoneSourceTask.class;
  }

  @Override
  public List<Map<String, String>> taskConfigs(int maxTasks) {
    AppListMonitor current = monitor;
    if (current == null) {
      return taskConfigs(settings, Math.min(maxTasks, apps));
    }
    List<DiscoveredApp> discovered = current.apps();
    return taskConfigs(
        DiscoverySettings.withApps(settings, discovered), Math.min(maxTasks, discovered.size()));
  }

  private static List<Map<String, String>> taskConfigs(Map<String, String> settings, int tasks) {
    List<Map<String, String>> configs = new ArrayList<>();
    for (int task = 0; task < tasks; task++) {
      Map<String, String> config = new HashMap<>(settings);
      config.put(KintoneSourceTask.TASK_ID, Integer.toString(task));
      config.put(KintoneSourceTask.TASK_COUNT, Integer.toString(tasks));
      configs.add(config);
    }
    return configs;
  }

  /** One task reads each app, and its offsets are all of its state. */
  @Override
  public ExactlyOnceSupport exactlyOnceSupport(Map<String, String> candidate) {
    return ExactlyOnceSupport.SUPPORTED;
  }

  /**
   * Refuses what a task could not start from. Any partition may be reset, so that a wrong one can
   * be removed.
   */
  @Override
  public boolean alterOffsets(
      Map<String, String> candidate, Map<Map<String, ?>, Map<String, ?>> offsets) {
    offsets.forEach(
        (partition, offset) -> {
          if (offset != null) {
            AlteredOffsets.check(partition, offset);
          }
        });
    return true;
  }

  @Override
  public void stop() {
    AppListMonitor current = monitor;
    if (current != null) {
      current.close();
    }
  }
}
