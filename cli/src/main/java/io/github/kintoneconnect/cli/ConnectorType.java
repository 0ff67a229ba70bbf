package io.github.kintoneconnect.cli;

import io.github.kintoneconnect.common.config.EnumSetting;
import io.github.kintoneconnect.common.validation.ValidationReport;
import io.github.kintoneconnect.sink.KintoneSinkConnector;
import io.github.kintoneconnect.sink.SinkConfigValidator;
import io.github.kintoneconnect.source.KintoneSourceConnector;
import io.github.kintoneconnect.source.SourceConfigValidator;
import io.github.kintoneconnect.webhook.KintoneWebhookConnector;
import io.github.kintoneconnect.webhook.WebhookConfigValidator;
import java.util.List;
import java.util.Map;
import org.apache.kafka.connect.connector.Connector;

/** The connectors of the archive. */
enum ConnectorType {
  SOURCE,
  SINK,
  WEBHOOK;

  Connector newConnector() {
    return switch (this) {
      case SOURCE -> new KintoneSourceConnector();
      case SINK -> new KintoneSinkConnector();
      case WEBHOOK -> new KintoneWebhookConnector();
    };
  }

  ValidationReport validate(Map<String, String> settings) {
    return switch (this) {
      case SOURCE -> SourceConfigValidator.validate(settings);
      case SINK -> SinkConfigValidator.validate(settings);
      case WEBHOOK -> WebhookConfigValidator.validate(settings);
    };
  }

  String className() {
    return newConnector().getClass().getName();
  }

  /** Connect also takes a class's simple name, with or without "Connector". */
  boolean isNamedBy(String connectorClass) {
    String simple = newConnector().getClass().getSimpleName();
    return List.of(className(), simple, simple.replace("Connector", ""))
        .contains(connectorClass.strip());
  }

  @Override
  public String toString() {
    return EnumSetting.spelling(this);
  }
}
