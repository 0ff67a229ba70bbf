package io.github.kintoneconnect.benchmarks;

import static io.github.kintoneconnect.benchmarks.BenchmarkReport.format;

import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.ConnectorDefinition;
import io.github.kintoneconnect.cluster.LoopbackPorts;
import io.github.kintoneconnect.cluster.Message;
import io.github.kintoneconnect.cluster.TopicReader;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.Latency;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.SimulatedRecord;
import io.github.kintoneconnect.simulator.WebhookCounts;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.LongStream;

/** The webhook connector and a source that listens to it, both on the worker. */
final class WebhookBenchmark {
  private static final String SECRET = "secret-of-the-benchmarks";
  private static final String AMOUNT = "金額1";
  private static final int RECORDS = 10_000;
  private static final int TIMED_CHANGES = 100;
  private static final int LOSSY_CHANGES = 1_000;
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  private final BenchmarkCluster cluster;
  private final BenchmarkReport report;
  private final BenchmarkRecords records = new BenchmarkRecords(RECORDS);

  private interface Scenario {
    void run(SimulatedApp app, TopicReader topic, List<Message> snapshot)
        throws InterruptedException;
  }

  WebhookBenchmark(BenchmarkCluster cluster, BenchmarkReport report) {
    this.cluster = cluster;
    this.report = report;
  }

  void latency() throws InterruptedException {
    try (KintoneSimulator kintone = KintoneSimulator.start().latency(Latency.slept(1))) {
      withConnectors(kintone, Map.of(), (app, topic, snapshot) -> timeChanges(app, topic));
    }
  }

  /** Polls are 10 s apart here, only so that the run need not wait 20 minutes for its last. */
  void losses() throws InterruptedException {
    try (KintoneSimulator kintone = KintoneSimulator.start()) {
      kintone.webhooks().limitPerMinute(LOSSY_CHANGES).lose(0.5, 1).repeat(1, 2).shuffle(16, 3);
      withConnectors(
          kintone,
          Map.of("poll.interval.ms", "10000", "deletes.interval.ms", "20000"),
          (app, topic, snapshot) -> compareAfterChanges(kintone, app, topic, snapshot));
    }
  }

  private void timeChanges(SimulatedApp app, TopicReader topic) throws InterruptedException {
    Random random = new Random(1);
    List<Long> ids = new ArrayList<>(LongStream.rangeClosed(1, RECORDS).boxed().toList());
    Collections.shuffle(ids, random);
    Map<Long, Instant> changedAt = new HashMap<>();
    app.resetUsage();
    for (int change = 0; change < TIMED_CHANGES; change++) {
      // On average below Kintone's 60 webhooks a minute, and often close together.
      Thread.sleep(random.nextInt(2_600));
      long id = ids.get(change);
      changedAt.put(id, Instant.now());
      if (change % 10 < 3) {
        app.delete(id);
      } else {
        app.update(id, Map.of(AMOUNT, "-1"));
      }
    }
    Map<Long, Long> delays = new HashMap<>();
    Instant deadline = Instant.now().plus(PATIENCE);
    while (delays.size() < TIMED_CHANGES && Instant.now().isBefore(deadline)) {
      for (Message message : topic.poll(Duration.ofMillis(200))) {
        Instant changed = changedAt.get(id(message));
        if (changed == null
            || delays.put(id(message), Duration.between(changed, message.timestamp()).toMillis())
                != null) {
          throw new IllegalStateException("No change accounts for " + message);
        }
      }
    }
    List<Long> sorted = delays.values().stream().sorted().toList();
    long inTime = sorted.stream().filter(millis -> millis <= 2_000).count();
    report.goal(
        "Edit or deletion to topic, with webhooks and 10-minute polls",
        format(
            "%d of %d within 2 s, for %d requests. %s",
            inTime, TIMED_CHANGES, app.usage().countedRequests(), percentiles(sorted)),
        "95% within 2 s",
        inTime * 100 >= 95L * TIMED_CHANGES);
  }

  private static String percentiles(List<Long> sorted) {
    if (sorted.size() < TIMED_CHANGES) {
      return format("%d did not arrive", TIMED_CHANGES - sorted.size());
    }
    return format(
        "Median %,d ms, 95th percentile %,d ms, slowest %,d ms",
        sorted.get(TIMED_CHANGES / 2 - 1),
        sorted.get(TIMED_CHANGES * 95 / 100 - 1),
        sorted.get(TIMED_CHANGES - 1));
  }

  private void compareAfterChanges(
      KintoneSimulator kintone, SimulatedApp app, TopicReader topic, List<Message> snapshot)
      throws InterruptedException {
    Random random = new Random(1);
    // Few records, so that a record's webhooks overtake each other.
    List<Long> ids = new ArrayList<>(LongStream.rangeClosed(1, 100).boxed().toList());
    for (int change = 0; change < LOSSY_CHANGES; change++) {
      int place = random.nextInt(ids.size());
      switch (change % 5) {
        case 0 -> ids.add(app.insert(records.values(RECORDS + change)));
        case 1 -> app.delete(ids.remove(place));
        default -> app.update(ids.get(place), Map.of(AMOUNT, Integer.toString(change)));
      }
      Thread.sleep(20);
    }
    WebhookCounts webhooks = kintone.webhooks().flush();
    Map<Long, String> expected =
        app.records().stream()
            .collect(
                Collectors.toMap(SimulatedRecord::id, it -> it.revision() + " " + it.text(AMOUNT)));
    Map<Long, String> compacted = new HashMap<>();
    snapshot.forEach(message -> apply(message, compacted));
    Instant deadline = Instant.now().plus(PATIENCE);
    while (!compacted.equals(expected) && Instant.now().isBefore(deadline)) {
      topic.poll(Duration.ofMillis(200)).forEach(message -> apply(message, compacted));
    }
    boolean equal = compacted.equals(expected);
    report.goal(
        "Half of the webhooks lost, the rest repeated and shuffled",
        format(
            "%s after %,d changes, with %,d webhooks lost and %,d calls accepted",
            equal ? "Equal" : "Different", LOSSY_CHANGES, webhooks.lost(), webhooks.accepted()),
        "The topic equals the app",
        equal);
  }

  private static void apply(Message message, Map<Long, String> compacted) {
    if (message.isTombstone()) {
      compacted.remove(id(message));
    } else {
      compacted.put(
          id(message),
          message.valueJson().path("_revision") + " " + message.valueJson().path(AMOUNT).asText());
    }
  }

  private static long id(Message message) {
    return message.keyJson().path("_id").asLong();
  }

  /** Runs the two examples, and the scenario once the snapshot is in the topic. */
  private void withConnectors(
      KintoneSimulator kintone, Map<String, String> overrides, Scenario scenario)
      throws InterruptedException {
    SimulatedApp app = records.seededApp(kintone);
    String events = cluster.newTopic();
    String topic = cluster.newTopic();
    int port = LoopbackPorts.startOnFree(LoopbackPorts.ANY, free -> free);
    Connector webhooks =
        cluster.start(
            BenchmarkCluster.example("webhook.json")
                .with(
                    Map.of(
                        "webhook.secret", SECRET,
                        "webhook.port", Integer.toString(port),
                        "webhook.topic", events)));
    app.addWebhook(URI.create("http://127.0.0.1:" + port + "/kintone/" + SECRET));
    Connector source =
        cluster.start(
            source(cluster, kintone, app, events)
                .with(Map.of("kintone.app." + app.id() + ".topic", topic))
                .with(overrides));
    try (TopicReader reader = cluster.topics().follow(topic)) {
      scenario.run(app, reader, reader.await(RECORDS));
    } finally {
      for (Connector connector : List.of(source, webhooks)) {
        connector.stop();
        connector.delete();
      }
    }
  }

  /** The example with 10-minute polls, pointed at a simulated app. */
  static ConnectorDefinition source(
      BenchmarkCluster cluster, KintoneSimulator kintone, SimulatedApp app, String events) {
    return BenchmarkCluster.example("source-signals.json")
        .with(
            Map.of(
                "kintone.base.url", kintone.baseUrl(),
                "kintone.api.token", app.token(),
                "kintone.apps", Long.toString(app.id()),
                "signal.topics", events,
                "signal.kafka.bootstrap.servers", cluster.bootstrapServers()));
  }
}
