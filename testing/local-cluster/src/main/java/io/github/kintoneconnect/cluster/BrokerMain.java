package io.github.kintoneconnect.cluster;

import java.io.PrintStream;

/** Formats the storage and runs the broker in one child JVM, which saves starting a second. */
final class BrokerMain {
  private static final String CLUSTER_ID = "bG9jYWwtY2x1c3Rlci0wMQ";

  private BrokerMain() {}

  /**
   * Takes the settings file. Kafka's server is on the child's class path only, hence reflection.
   */
  public static void main(String[] args) throws ReflectiveOperationException {
    String[] format = {
      "format", "--ignore-formatted", "--cluster-id", CLUSTER_ID, "--config", args[0]
    };
    Object status =
        Class.forName("kafka.tools.StorageTool")
            .getMethod("execute", String[].class, PrintStream.class)
            .invoke(null, format, System.out);
    if (!Integer.valueOf(0).equals(status)) {
      throw new IllegalStateException("Formatting the storage ended with status " + status);
    }
    Class.forName("kafka.Kafka").getMethod("main", String[].class).invoke(null, (Object) args);
  }
}
