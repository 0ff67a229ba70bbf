package io.github.kintoneconnect.it.faults;

import static org.awaitility.Awaitility.await;

import io.github.kintoneconnect.cluster.Broker;
import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.ConnectorDefinition;
import io.github.kintoneconnect.cluster.ConnectorStatus;
import io.github.kintoneconnect.cluster.FolderCleanup;
import io.github.kintoneconnect.cluster.Message;
import io.github.kintoneconnect.cluster.PluginArchive;
import io.github.kintoneconnect.cluster.Topics;
import io.github.kintoneconnect.cluster.Worker;
import io.github.kintoneconnect.cluster.WorkerOptions;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A broker and two workers of the run's own, with the mirror examples deployed on them. */
final class MirrorPipeline implements AutoCloseable {
  static final String TOPIC_PREFIX = "kintone";
  static final String OFFSETS = "connect-offsets";

  private static final Logger LOG = LoggerFactory.getLogger(MirrorPipeline.class);
  private static final Duration WAIT_LIMIT = Duration.ofMinutes(3);
  private static final int PARTITIONS = 3;

  private final List<Worker> workers = new ArrayList<>();
  private final PluginArchive archive = PluginArchive.unzip(PluginArchive.built());
  private final Path directory;
  private final Broker broker;
  private final Topics topics;

  MirrorPipeline(Path directory) {
    FolderCleanup.delete(directory);
    this.directory = directory;
    this.broker = Broker.start(directory.resolve("broker"));
    this.topics = new Topics(broker.bootstrapServers());
  }

  void startWorkers(DeliveryGuarantee guarantee) {
    WorkerOptions options =
        WorkerOptions.forBroker(broker.bootstrapServers())
            .pluginPath(archive.pluginPath())
            // Long enough that a kill always finds messages that no commit covers.
            .offsetFlushInterval(Duration.ofSeconds(3))
            // A killed sink task holds its partitions this long; the default is 45 s.
            .setting("consumer.session.timeout.ms", "10000");
    if (guarantee == DeliveryGuarantee.EXACTLY_ONCE) {
      options.exactlyOnceSource();
    }
    CompletableFuture<Worker> other =
        CompletableFuture.supplyAsync(() -> options.start(directory.resolve("worker-2")));
    try {
      workers.add(options.start(directory.resolve("worker-1")));
    } finally {
      workers.add(other.join());
    }
  }

  void deploy(
      MirrorConnectors connectors,
      ConnectorDefinition webhooks,
      CommentedApp commented,
      RowMirror rows) {
    topics.create(rows.recordTopic(), PARTITIONS, Map.of("cleanup.policy", "compact"));
    topics.create(SignalTraffic.TOPIC, PARTITIONS);
    // No segment closes during a run, so every message stays for the checks at its end.
    connectors
        .mirrors()
        .forEach(it -> topics.create(it.topic(), PARTITIONS, Map.of("cleanup.policy", "compact")));
    topics.create(commented.topic(), PARTITIONS, Map.of("cleanup.policy", "compact"));
    Map<String, String> both = Map.of("tasks.max", "2", "validation.mode", "lenient");
    Map<String, String> source =
        Map.of(
            "oversized.record.mode",
            "trim",
            "heartbeat.interval.ms",
            "1000",
            "signal.topics",
            SignalTraffic.TOPIC,
            "signal.kafka.bootstrap.servers",
            broker.bootstrapServers());
    Map<String, String> comments = commented.settingsAfter(connectors.source().config());
    workers.get(0).connect().create(connectors.source().with(both).with(source).with(comments));
    connectors
        .mirrors()
        .forEach(
            it ->
                topics.create(
                    RowTopicContent.topic(it.origin()),
                    PARTITIONS,
                    Map.of("cleanup.policy", "compact")));
    workers
        .get(0)
        .connect()
        .create(connectors.rowSource().with(both).with(Map.of("oversized.record.mode", "trim")));
    workers.get(0).connect().create(connectors.sink().with(both));
    workers.get(0).connect().create(rows.sink(connectors.sink()).with(both));
    workers.get(0).connect().create(webhooks);
  }

  List<Message> deadLetters() {
    return topics.readAll(MirrorConnectors.deadLetterTopic(TOPIC_PREFIX));
  }

  Topics topics() {
    return topics;
  }

  Broker broker() {
    return broker;
  }

  Connector connector(String name) {
    return workers.get(0).connect().connector(name);
  }

  /** The worker that last reported the connector's first task. */
  Worker workerOf(String connector) {
    String id = connector(connector).status().orElseThrow().tasks().get(0).workerId();
    return workers.stream()
        .filter(worker -> id.endsWith(":" + worker.url().getPort()))
        .findFirst()
        .orElse(workers.get(0));
  }

  /** Waits for a condition, and restarts failed tasks meanwhile. */
  void awaitThat(String description, Callable<Boolean> condition) {
    await(description)
        .pollInSameThread()
        .pollInterval(Duration.ofMillis(500))
        .atMost(WAIT_LIMIT)
        .until(
            () -> {
              List.of(
                      MirrorConnectors.SOURCE,
                      MirrorConnectors.ROW_SOURCE,
                      MirrorConnectors.SINK,
                      RowMirror.CONNECTOR,
                      SignalTraffic.CONNECTOR)
                  .forEach(this::restartIfConnectFailedIt);
              return condition.call();
            });
  }

  /**
   * Connect itself fails a task whose transaction or fencing meets a lost broker or worker, and
   * leaves the restart to an operator. No fault here is a reason for the connectors' code to fail.
   */
  private void restartIfConnectFailedIt(String name) {
    Optional<String> failure = connector(name).status().flatMap(ConnectorStatus::failure);
    if (failure.isPresent()) {
      if (failure.get().contains("at io.github.kintoneconnect.")) {
        throw new AssertionError(name + " failed in its own code: " + failure.get());
      }
      LOG.info("Restarting {}, which Connect failed: {}", name, failure.get().lines().findFirst());
      connector(name).restartFailed();
    }
  }

  @Override
  public void close() {
    workers.forEach(Worker::close);
    topics.close();
    broker.close();
    archive.close();
  }
}
