package io.github.kintoneconnect.cluster;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A single-node KRaft broker in a child JVM, on free loopback ports. */
public final class Broker implements AutoCloseable {
  private final JvmCommand command;
  private final int port;
  private final int controllerPort;
  private volatile ChildJvm jvm;

  private Broker(JvmCommand command, int port) {
    this.command = command;
    this.port = port;
    int other = LoopbackPorts.free();
    while (other == port) {
      other = LoopbackPorts.free();
    }
    this.controllerPort = other;
    this.jvm = launch(command, port, controllerPort);
  }

  /** Starts a broker that keeps its data and log in the directory, and waits until it serves. */
  public static Broker start(Path directory) {
    return start(directory, JvmTuning.QUICK_START);
  }

  public static Broker start(Path directory, JvmTuning tuning) {
    List<String> flags = new ArrayList<>(tuning.flags());
    flags.addAll(List.of("-Xms256m", "-Xmx512m"));
    JvmCommand command =
        new JvmCommand(
            "broker",
            directory,
            KafkaVersion.KAFKA_4.classPath(),
            flags,
            Map.of(),
            BrokerMain.class.getName());
    return LoopbackPorts.startOnFree(LoopbackPorts.ANY, port -> new Broker(command, port));
  }

  public String bootstrapServers() {
    return LoopbackPorts.HOST + ":" + port;
  }

  public ProcessLog log() {
    return command.log();
  }

  public ProcessHandle process() {
    return jvm.handle();
  }

  /** Shuts down in order, as on SIGTERM. */
  public void stop() {
    jvm.stop();
  }

  /** Ends the process at once, as {@code kill -9} does. */
  public void kill() {
    jvm.kill();
  }

  /** Stops the broker if it runs, and starts it on the same ports and data. */
  public void restart() {
    stop();
    ConditionPolling.until(
        () -> LoopbackPorts.isFree(port) && LoopbackPorts.isFree(controllerPort),
        () -> "the broker's ports " + port + " and " + controllerPort + " to be free again");
    jvm = launch(command, port, controllerPort);
  }

  /** Kills the broker; its directory stays. */
  @Override
  public void close() {
    kill();
  }

  private static ChildJvm launch(JvmCommand command, int port, int controllerPort) {
    ChildJvm jvm = command.start(settings(port, controllerPort));
    jvm.awaitReady("Kafka Server started", () -> true);
    return jvm;
  }

  private static Map<String, String> settings(int port, int controllerPort) {
    String clients = "PLAINTEXT://" + LoopbackPorts.HOST + ":" + port;
    String controller = LoopbackPorts.HOST + ":" + controllerPort;
    Map<String, String> settings = new HashMap<>();
    settings.put("process.roles", "broker,controller");
    settings.put("node.id", "1");
    settings.put("controller.quorum.voters", "1@" + controller);
    settings.put("controller.listener.names", "CONTROLLER");
    settings.put("listeners", clients + ",CONTROLLER://" + controller);
    settings.put("advertised.listeners", clients);
    // Relative to the child's working directory, so that a comma in that path does not split it.
    settings.put("log.dirs", "data");
    settings.put("log.retention.ms", "-1");
    for (String topic :
        List.of("offsets.topic", "transaction.state.log", "share.coordinator.state.topic")) {
      settings.put(topic + ".num.partitions", "1");
      settings.put(topic + ".replication.factor", "1");
    }
    settings.put("transaction.state.log.min.isr", "1");
    settings.put("share.coordinator.state.topic.min.isr", "1");
    settings.put("group.initial.rebalance.delay.ms", "0");
    settings.put("group.min.session.timeout.ms", "1000");
    settings.put("num.network.threads", "2");
    settings.put("num.io.threads", "4");
    settings.put("background.threads", "2");
    settings.put("log.cleaner.backoff.ms", "1000");
    settings.put("log.cleaner.dedupe.buffer.size", Integer.toString(16 << 20));
    return settings;
  }
}
