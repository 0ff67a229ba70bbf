package io.github.kintoneconnect.it.upgrade;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.kintoneconnect.cluster.ConnectorDefinition;
import io.github.kintoneconnect.cluster.ProjectCheckout;
import io.github.kintoneconnect.cluster.Worker;
import io.github.kintoneconnect.it.harness.TestCluster;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.sample.OrdersApp;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.awaitility.core.ThrowingRunnable;

/** A plain source, a mirror and a two-way pair, from the example configs of release 0.1.0. */
final class ReleasedPipelines {
  private static final String SYNC = "同期";

  final SimulatedApp origin;
  final SimulatedApp twin;
  final SimulatedApp first;
  final SimulatedApp second;

  /** Of {@link #origin}: keyed by id, as JSON with schemas. */
  final SourceTopic plain;

  /** Of {@link #origin}: keyed by order number, and read by the sink of {@link #twin}. */
  final SourceTopic mirrored;

  private final SourceTopic ofFirst;
  private final SourceTopic ofSecond;
  private final KintoneSimulator kintone;
  private final TestCluster cluster;
  private final Map<String, SourceTopic> topicsBySink = new LinkedHashMap<>();

  ReleasedPipelines(KintoneSimulator kintone, TestCluster cluster) {
    this.kintone = kintone;
    this.cluster = cluster;
    first = kintone.createApp(OrdersApp.spec("本社").id(1).fields(Field.text(SYNC)));
    second = kintone.createApp(OrdersApp.spec("支社").id(2).fields(Field.text(SYNC)));
    origin = kintone.createApp(OrdersApp.spec("受注").id(3));
    twin = kintone.createApp(OrdersApp.spec("受注の写し").id(4));
    plain = topic("plain", origin);
    mirrored = topic("mirrored", origin);
    ofFirst = topic("first", first);
    ofSecond = topic("second", second);
  }

  void deploy(Worker worker) {
    source(worker, "source-exactly-once", plain, Map.of("exactly.once.support", "requested"));
    source(worker, "mirror-source", mirrored, Map.of());
    source(worker, "two-way-source-1", ofFirst, Map.of());
    source(worker, "two-way-source-2", ofSecond, Map.of());
    sink(worker, "mirror-sink", mirrored, twin);
    sink(worker, "two-way-sink-1", ofSecond, first);
    sink(worker, "two-way-sink-2", ofFirst, second);
  }

  List<SourceTopic> topics() {
    return List.of(plain, mirrored, ofFirst, ofSecond);
  }

  List<String> sourcesWithKeys() {
    return Stream.of("mirror-source", "two-way-source-1", "two-way-source-2")
        .map(cluster::name)
        .toList();
  }

  List<String> sinks() {
    return List.copyOf(topicsBySink.keySet());
  }

  /** The records that sinks have written to the twin, the first app and the second. */
  List<Long> writes() {
    return Stream.of(twin, first, second).map(app -> app.usage().recordsWritten()).toList();
  }

  void awaitTopics() {
    eventually(() -> topics().forEach(SourceTopic::assertEqualsApp));
  }

  /** Each topic equals its app, each sink has committed its whole topic, and the apps agree. */
  void awaitSettled() {
    eventually(
        () -> {
          assertThat(origin.differencesFrom(twin, OrdersApp.KEY)).isEmpty();
          assertThat(first.differencesFrom(second, OrdersApp.KEY, SYNC)).isEmpty();
          topics().forEach(SourceTopic::assertEqualsApp);
          topicsBySink.forEach(
              (sink, topic) ->
                  assertThat(cluster.topics().committedOffsets("connect-" + sink, topic.name()))
                      .as(sink)
                      .containsEntry(
                          0,
                          topic.messages().stream()
                              .mapToLong(it -> it.offset() + 1)
                              .max()
                              .orElseThrow()));
        });
    assertThat(cluster.topics().readAll(cluster.name("dead-letters"))).isEmpty();
  }

  static void eventually(ThrowingRunnable assertion) {
    await()
        .atMost(Duration.ofMinutes(2))
        .pollInterval(Duration.ofMillis(500))
        .untilAsserted(assertion);
  }

  private SourceTopic topic(String role, SimulatedApp app) {
    return new SourceTopic(cluster.topics(), cluster.createTopic(role, 1), app);
  }

  private void source(Worker worker, String file, SourceTopic topic, Map<String, String> changes) {
    long app = topic.app().id();
    Map<String, String> local =
        Map.of(
            "kintone.apps",
            Long.toString(app),
            "kintone.app." + app + ".topic",
            topic.name(),
            "poll.interval.ms",
            "300",
            "deletes.interval.ms",
            "600");
    worker.connect().create(released(file, topic.app()).with(local).with(changes));
  }

  private void sink(Worker worker, String file, SourceTopic topic, SimulatedApp app) {
    Map<String, String> local =
        Map.of(
            "kintone.app", Long.toString(app.id()),
            "topics", topic.name(),
            "linger.ms", "100",
            "consumer.override.isolation.level", "read_committed",
            "errors.deadletterqueue.topic.name", cluster.name("dead-letters"));
    topicsBySink.put(worker.connect().create(released(file, app).with(local)).name(), topic);
  }

  private ConnectorDefinition released(String file, SimulatedApp app) {
    return ConnectorDefinition.read(
            ProjectCheckout.root().resolve("testing/compatibility/0.1.0/configs/" + file + ".json"))
        .named(cluster.name(file))
        .with(
            Map.of(
                "kintone.base.url", kintone.baseUrl(),
                "kintone.api.token", app.token(),
                "kintone.daily.request.budget", "0"));
  }
}
