package io.github.kintoneconnect.sink;

import java.util.Arrays;
import org.apache.kafka.connect.errors.ConnectException;

/** Refuses a worker on which the task would fail with a NoSuchMethodError at its first event. */
final class WorkerVersionCheck {
  private WorkerVersionCheck() {}

  /**
   * Takes the worker's {@code SinkRecord} class. Vendors number their workers in their own ways.
   */
  static void requireOriginalOffsets(Class<?> sinkRecord) {
    if (Arrays.stream(sinkRecord.getMethods())
        .noneMatch(method -> method.getName().equals("originalKafkaOffset"))) {
      throw new ConnectException(
          "The Kintone sink needs Kafka Connect 3.6 or later, and this worker is older. Upgrade the workers. The brokers can stay as they are.");
    }
  }
}
