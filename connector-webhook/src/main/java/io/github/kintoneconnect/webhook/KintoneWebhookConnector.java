package io.github.kintoneconnect.webhook;

import io.github.kintoneconnect.common.PluginVersion;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.config.Config;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.connect.connector.Task;
import org.apache.kafka.connect.source.ExactlyOnceSupport;
import org.apache.kafka.connect.source.SourceConnector;

/** Receives Kintone's webhooks, and writes each to a topic. */
public final class KintoneWebhookConnector extends SourceConnector {
  private Map<String, String> settings = Map.of();

  public KintoneWebhookConnector() {}

  @Override
  public String version() {
    return PluginVersion.current();
  }

  @Override
  public ConfigDef config() {
    return WebhookSettings.definition();
  }

  @Override
  public Config validate(Map<String, String> candidate) {
    return WebhookConfigValidator.validate(candidate).logWarnings();
  }

  @Override
  public void start(Map<String, String> given) {
    settings = new HashMap<>(given);
  }

  @Override
  public Class<? extends Task> taskClass() {
    return KintoneWebhookTask.class;
  }

  /** One task, since Kintone is given one address. */
  @Override
  public List<Map<String, String>> taskConfigs(int maxTasks) {
    return List.of(settings);
  }

  /** A call is answered once its transaction is committed, and is never read a second time. */
  @Override
  public ExactlyOnceSupport exactlyOnceSupport(Map<String, String> candidate) {
    return ExactlyOnceSupport.SUPPORTED;
  }

  /** No task reads its offset. */
  @Override
  public boolean alterOffsets(
      Map<String, String> candidate, Map<Map<String, ?>, Map<String, ?>> offsets) {
    return true;
  }

  @Override
  public void stop() {}
}
