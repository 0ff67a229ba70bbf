package io.github.kintoneconnect.it.harness;

import io.github.kintoneconnect.cluster.KafkaVersion;
import io.github.kintoneconnect.cluster.WorkerOptions;
import java.util.Locale;

/** The workers that tests share. Each is a group of its own, and starts when first asked for. */
public enum SharedWorker {
  /** Kafka 4, at least once. */
  DEFAULT,
  /** Kafka 4 with exactly-once source support, which applies to a whole worker. */
  EXACTLY_ONCE,
  /** Kafka 3, at least once. */
  KAFKA_3;

  /** Where it keeps the offsets of source connectors. */
  public String offsetsTopic() {
    return group() + "-offsets";
  }

  String group() {
    return "shared-" + name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  WorkerOptions configure(WorkerOptions options) {
    return switch (this) {
      case DEFAULT -> options;
      case EXACTLY_ONCE -> options.exactlyOnceSource();
      case KAFKA_3 -> options.version(KafkaVersion.KAFKA_3);
    };
  }
}
