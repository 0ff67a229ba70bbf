package io.github.kintoneconnect.common.validation;

import io.github.kintoneconnect.common.config.EnumSetting;
import java.util.Set;
import org.apache.kafka.connect.connector.Connector;

/** Which of the two connectors a config is for. */
public enum ConnectorRole {
  SOURCE("io.github.kintoneconnect.source.KintoneSourceConnector", "kintone.app."),
  SINK("io.github.kintoneconnect.sink.KintoneSinkConnector", "kintone.topic.");

  private final String connectorClass;
  private final String overridePrefix;

  ConnectorRole(String connectorClass, String overridePrefix) {
    this.connectorClass = connectorClass;
    this.overridePrefix = overridePrefix;
  }

  ConnectorRole other() {
    return this == SOURCE ? SINK : SOURCE;
  }

  /** What the settings of one app, or of one topic, start with. */
  String overridePrefix() {
    return overridePrefix;
  }

  /**
   * The names that this connector defines. The connectors share an archive but do not depend on
   * each other, so each finds the other by its class name, and does without it where it is absent.
   */
  Set<String> definedNames() {
    try {
      return Class.forName(connectorClass)
          .asSubclass(Connector.class)
          .getConstructor()
          .newInstance()
          .config()
          .names();
    } catch (ReflectiveOperationException e) {
      return Set.of();
    }
  }

  @Override
  public String toString() {
    return EnumSetting.spelling(this);
  }
}
