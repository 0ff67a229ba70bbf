package io.github.kintoneconnect.sink;

import io.github.kintoneconnect.common.PluginVersion;
import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.config.SinkSettings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.common.config.Config;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.connect.connector.Task;
import org.apache.kafka.connect.sink.SinkConnector;
import org.apache.kafka.connect.sink.SinkRecord;

/** Writes topics to Kintone apps. */
public final class KintoneSinkConnector extends SinkConnector {
  private Map<String, String> settings = Map.of();

  @Override
  public String version() {
    return PluginVersion.current();
  }

  @Override
  public ConfigDef config() {
    return SinkSettings.definition();
  }

  @Override
  public Config validate(Map<String, String> settings) {
    return SinkConfigValidator.validate(settings).logWarnings();
  }

  @Override
  public void start(Map<String, String> settings) {
    WorkerVersionCheck.requireOriginalOffsets(SinkRecord.class);
    this.settings = new HashMap<>(settings);
  }

  @Override
  public Class<? extends Task> taskClass() {
    return KintoneSinkTask.class;
  }

  @Override
  public List<Map<String, String>> taskConfigs(int maxTasks) {
    return IntStream.range(0, maxTasks)
        .mapToObj(index -> SinkConfig.forTask(settings, index, maxTasks))
        .toList();
  }

  @Override
  public void stop() {}
}
