package io.github.kintoneconnect.cluster;

import java.io.File;

/** The Kafka releases that a worker can run. The broker always runs {@link #KAFKA_4}. */
public enum KafkaVersion {
  KAFKA_4("kafka-4"),
  /**
   * Its jars are fetched only by a build that includes the module testing/local-cluster/kafka-3.
   */
  KAFKA_3("kafka-3"),
  /** The oldest that the plugin supports, from the module testing/local-cluster/kafka-oldest. */
  OLDEST("kafka-oldest");

  private final String module;

  KafkaVersion(String module) {
    this.module = module;
  }

  /** The exact release, as the root pom.xml names it. */
  public String release() {
    return ProjectCheckout.version(module);
  }

  String classPath() {
    return ProjectCheckout.built("testing/local-cluster/" + module, release())
        + File.separator
        + "*";
  }
}
