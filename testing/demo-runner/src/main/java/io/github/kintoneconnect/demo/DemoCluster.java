package io.github.kintoneconnect.demo;

import io.github.kintoneconnect.cluster.Broker;
import io.github.kintoneconnect.cluster.ClusterException;
import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.ConnectorDefinition;
import io.github.kintoneconnect.cluster.ConnectorStatus;
import io.github.kintoneconnect.cluster.FolderCleanup;
import io.github.kintoneconnect.cluster.PluginArchive;
import io.github.kintoneconnect.cluster.ProjectCheckout;
import io.github.kintoneconnect.cluster.Topics;
import io.github.kintoneconnect.cluster.Worker;
import io.github.kintoneconnect.cluster.WorkerOptions;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * The broker and the worker, with the built archive on its plugin path. Only their logs outlive the
 * demo.
 */
final class DemoCluster implements AutoCloseable {
  /** The demo follows its topic from the start, so it creates it before the source would. */
  static final Map<String, String> COMPACTED = Map.of("cleanup.policy", "compact");

  private static final int CONNECT_PORT = 8083;
  private static volatile boolean ending;

  private final Path folder;
  private final DemoOutput output;
  private final Deque<Runnable> cleanUps = new ArrayDeque<>();

  /** A running cluster. */
  record Cluster(Broker broker, Worker worker, Topics topics) {
    /** Posts a file of config-examples/ to the REST API, once Connect has found it valid. */
    Connector deploy(String example, Map<String, String> overrides) {
      ConnectorDefinition definition =
          ConnectorDefinition.read(
                  ProjectCheckout.root().resolve("config-examples").resolve(example))
              .with(overrides);
      List<String> mistakes =
          worker.connect().validate(definition).values().stream().flatMap(List::stream).toList();
      if (!mistakes.isEmpty()) {
        throw new ClusterException(String.join("\n", mistakes));
      }
      return worker.connect().create(definition).awaitRunning();
    }
  }

  DemoCluster(Path folder, DemoOutput output) {
    this.folder = folder;
    this.output = output;
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () -> {
                  ending = true;
                  close();
                },
                "end-demo"));
  }

  /** Whether Ctrl-C was pressed, which makes every wait fail. */
  static boolean isEnding() {
    return ending;
  }

  /**
   * Starts the cluster. The variables are there for {@code ${env:NAME}}, so that no token is stored
   * in Kafka.
   */
  Cluster start(Map<String, String> environment) {
    output.step("Starting a Kafka broker and a Connect worker");
    PluginArchive plugin = PluginArchive.unzip(PluginArchive.built());
    atEnd(plugin::close);
    atEnd(() -> FolderCleanup.delete(folder.resolve("broker/data")));
    Broker broker = Broker.start(folder.resolve("broker"));
    atEnd(broker::close);
    output.detail("Broker at " + broker.bootstrapServers());

    WorkerOptions options =
        WorkerOptions.forBroker(broker.bootstrapServers())
            .pluginPath(plugin.pluginPath())
            .preferredPort(CONNECT_PORT);
    environment.forEach(options::environment);
    Worker worker = options.start(folder.resolve("worker"));
    atEnd(worker::close);
    output.detail("Worker at " + worker.url() + " with " + PluginArchive.built().getFileName());

    Topics topics = new Topics(broker.bootstrapServers());
    return new Cluster(broker, worker, topics);
  }

  private synchronized void atEnd(Runnable cleanUp) {
    cleanUps.push(cleanUp);
  }

  /** Throws if the connector or one of its tasks has failed. */
  static void requireHealthy(Connector connector) {
    Optional<String> trace = connector.status().flatMap(ConnectorStatus::failure);
    if (trace.isPresent()) {
      throw new ClusterException(
          connector.name()
              + " failed:\n"
              + trace
                  .get()
                  .lines()
                  .filter(line -> !line.startsWith("\t"))
                  .collect(Collectors.joining("\n")));
    }
  }

  @Override
  public synchronized void close() {
    while (!cleanUps.isEmpty()) {
      cleanUps.pop().run();
    }
  }
}
