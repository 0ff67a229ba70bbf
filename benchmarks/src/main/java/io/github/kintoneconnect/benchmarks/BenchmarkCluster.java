package io.github.kintoneconnect.benchmarks;

import io.github.kintoneconnect.cluster.Broker;
import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.ConnectorDefinition;
import io.github.kintoneconnect.cluster.FolderCleanup;
import io.github.kintoneconnect.cluster.JvmTuning;
import io.github.kintoneconnect.cluster.PluginArchive;
import io.github.kintoneconnect.cluster.ProjectCheckout;
import io.github.kintoneconnect.cluster.Topics;
import io.github.kintoneconnect.cluster.Worker;
import io.github.kintoneconnect.cluster.WorkerOptions;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;

/** A broker and one worker, which benchmarks share. */
final class BenchmarkCluster implements AutoCloseable {
  /** The largest heap that Kafka's own start script gives a worker. */
  private static final int HEAP_MEGABYTES = 2048;

  private static final Duration TIMEOUT = Duration.ofMinutes(5);
  private static final long FIRST_PAUSE_MILLIS = 20;
  private static final long LONGEST_PAUSE_MILLIS = 500;

  private final Path folder;
  private final boolean exactlyOnce;
  private final PluginArchive plugin = PluginArchive.unzip(PluginArchive.built());
  private final Broker broker;
  private final Worker worker;
  private final Topics topics;
  private final Admin admin;
  private final ConnectorDefinition sourceConfig;
  private int names;

  BenchmarkCluster(Path folder, boolean profile, boolean exactlyOnce)
      throws IOException, InterruptedException {
    this.folder = folder;
    this.sourceConfig = InitCommandRun.sourceConfig(plugin, folder);
    this.exactlyOnce = exactlyOnce;
    broker = Broker.start(folder.resolve("broker"), JvmTuning.THROUGHPUT);
    WorkerOptions options =
        WorkerOptions.forBroker(broker.bootstrapServers())
            .pluginPath(plugin.pluginPath())
            .tuning(JvmTuning.THROUGHPUT)
            .heapMegabytes(HEAP_MEGABYTES);
    if (profile) {
      options.jvmFlag("-XX:StartFlightRecording=settings=profile,filename=worker.jfr");
    }
    if (exactlyOnce) {
      options.exactlyOnceSource();
    }
    worker = options.start(folder.resolve("worker"));
    topics = new Topics(broker.bootstrapServers());
    admin = Admin.create(Map.of("bootstrap.servers", broker.bootstrapServers()));
  }

  boolean isExactlyOnce() {
    return exactlyOnce;
  }

  /** What {@code kintone-connect init source} writes for an app of benchmark records. */
  ConnectorDefinition sourceConfig() {
    return sourceConfig;
  }

  static ConnectorDefinition example(String file) {
    return ConnectorDefinition.read(
        ProjectCheckout.root().resolve("config-examples").resolve(file));
  }

  Topics topics() {
    return topics;
  }

  String bootstrapServers() {
    return broker.bootstrapServers();
  }

  /** Runs a connector that the caller stops. */
  Connector start(ConnectorDefinition config) {
    return worker.connect().create(config.named("connector-" + ++names)).awaitRunning();
  }

  long liveHeapBytes() {
    return worker.jmx().liveHeapBytes();
  }

  /** A topic of one partition, whose messages carry the time at which the broker stored them. */
  String newTopic() {
    String topic = "topic-" + ++names;
    topics.create(topic, 1, Map.of("message.timestamp.type", "LogAppendTime"));
    return topic;
  }

  /** Under exactly-once, the marker that ends each transaction counts too. */
  long messagesIn(List<String> topicNames) {
    Map<TopicPartition, OffsetSpec> ends = new HashMap<>();
    topicNames.forEach(topic -> ends.put(new TopicPartition(topic, 0), OffsetSpec.latest()));
    return answer(admin.listOffsets(ends).all()).values().stream()
        .mapToLong(end -> end.offset())
        .sum();
  }

  long committedBy(Connector sink) {
    return answer(
            admin.listConsumerGroupOffsets(sink.consumerGroup()).partitionsToOffsetAndMetadata())
        .values()
        .stream()
        .filter(Objects::nonNull)
        .mapToLong(OffsetAndMetadata::offset)
        .sum();
  }

  private static <T> T answer(KafkaFuture<T> call) {
    return call.toCompletionStage().toCompletableFuture().join();
  }

  /** Runs a config, from the call that creates the connector until it is done. */
  RunTimer run(
      KintoneSimulator kintone,
      ConnectorDefinition config,
      Map<String, String> settings,
      Predicate<Connector> done)
      throws InterruptedException {
    ConnectorDefinition definition =
        config
            .named("connector-" + ++names)
            .with(Map.of("kintone.base.url", kintone.baseUrl()))
            .with(settings);
    RunTimer timer = new RunTimer(kintone, worker.process(), broker.process());
    Connector connector = worker.connect().create(definition);
    Instant deadline = Instant.now().plus(TIMEOUT);
    // Looking costs CPU, and timings end at a recorded moment, so the looks can grow rare.
    long pause = FIRST_PAUSE_MILLIS;
    while (!done.test(connector)) {
      if (Instant.now().isAfter(deadline)) {
        throw new IllegalStateException(
            "The connector did not finish: " + connector.status() + ". See " + worker.log().file());
      }
      Thread.sleep(pause);
      pause = Math.min(pause + pause / 10, LONGEST_PAUSE_MILLIS);
    }
    timer.stop();
    // Unlike deleting, stopping waits for the task, which would otherwise end in the next timing.
    connector.stop();
    connector.delete();
    return timer;
  }

  @Override
  public void close() {
    admin.close();
    topics.close();
    // An orderly stop writes the profile.
    worker.stop();
    broker.close();
    plugin.close();
    FolderCleanup.delete(folder.resolve("broker/data"));
  }
}
