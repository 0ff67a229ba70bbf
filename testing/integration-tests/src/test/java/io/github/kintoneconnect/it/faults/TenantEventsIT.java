package io.github.kintoneconnect.it.faults;

import static io.github.kintoneconnect.simulator.sample.OrdersApp.KEY;
import static io.github.kintoneconnect.simulator.sample.OrdersApp.NOTE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.ConnectorDefinition;
import io.github.kintoneconnect.cluster.Message;
import io.github.kintoneconnect.cluster.Worker;
import io.github.kintoneconnect.it.harness.ClusterTest;
import io.github.kintoneconnect.it.harness.SharedWorker;
import io.github.kintoneconnect.it.harness.TestCluster;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.FaultRule;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.Permission;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.sample.OrdersApp;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.IntFunction;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Events that need other settings than {@link FaultRunIT}'s. See docs/fault-testing.md. */
@ClusterTest
@Execution(ExecutionMode.CONCURRENT)
@Timeout(value = 10, unit = TimeUnit.MINUTES)
class TenantEventsIT {
  private static final boolean LONG_FORM = Integer.getInteger("faults.rounds", 1) > 1;
  private static final Duration WAIT_LIMIT = Duration.ofMinutes(LONG_FORM ? 5 : 2);
  private static final IntFunction<Map<String, Object>> ORDERS = OrdersApp.records(1);

  @AutoClose private final KintoneSimulator kintone = KintoneSimulator.start();
  private final List<MirroredApp> mirrors = new ArrayList<>();
  private final TestCluster cluster;

  TenantEventsIT(TestCluster cluster) {
    this.cluster = cluster;
  }

  @ParameterizedTest
  @EnumSource
  void appsThatLoseTheirAccessWaitAloneAndThenCatchUp(DeliveryGuarantee guarantee) {
    MirroredApp unreadable = addMirror(10);
    MirroredApp unwritable = addMirror(10);
    MirroredApp viewOnly = addMirror(10);
    MirroredApp healthy = addMirror(10);
    Map<String, String> isolate = Map.of("app.failure.mode", "isolate", "tasks.max", "1");
    Connector source = deploySource(guarantee, isolate);
    Connector sink = deploySink(guarantee, isolate);
    awaitEqualApps(mirrors);

    unreadable.origin().apiToken().revoke();
    unwritable.twin().apiToken().revoke();
    viewOnly.twin().apiToken().permit(Permission.VIEW);
    mirrors.forEach(mirror -> mirror.origin().update(1, Map.of(NOTE, "失効の後")));
    awaitMetric(guarantee, source, unreadable.origin(), "app-failed", 1);
    awaitMetric(guarantee, sink, unwritable.twin(), "app-failed", 1);
    awaitMetric(guarantee, sink, viewOnly.twin(), "app-failed", 1);
    mirrors.forEach(mirror -> mirror.origin().delete(2));

    awaitEqualApps(List.of(healthy));
    assertThat(source.status().orElseThrow().failure()).isEmpty();
    assertThat(sink.status().orElseThrow().failure()).isEmpty();

    unreadable.origin().apiToken().restore();
    unwritable.twin().apiToken().restore();
    viewOnly.twin().apiToken().permit(Permission.values());
    if (!LONG_FORM) {
      // The connectors' own next try is minutes away.
      source.restart();
      sink.restart();
    }
    awaitEqualApps(mirrors);
    assertThat(deadLetters()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void aNightlyImportCostsTheMirrorOnlyTheRecordsThatAreGone(DeliveryGuarantee guarantee) {
    MirroredApp mirror = addMirror(3_000);
    Connector source = deploySource(guarantee, Map.of("key.takeover.mode", "update"));
    Connector sink = deploySink(guarantee, Map.of());
    awaitEqualApps(mirrors);
    long writtenBefore = mirror.twin().usage().recordsWritten();

    mirror.origin().deleteAll();
    awaitMetric(guarantee, source, mirror.origin(), "deletions-held", 3_000);
    // At four polls for each deletion check, these requests span several checks.
    long requests = mirror.origin().usage().countedRequests();
    awaitThat(
        () -> assertThat(mirror.origin().usage().countedRequests()).isGreaterThan(requests + 18));
    mirror.origin().seed(2_900, ORDERS);

    awaitEqualApps(mirrors);
    awaitThat(
        () -> {
          TopicContent topic = new TopicContent(cluster.topics().readAll(mirror.topic()));
          assertThat(topic.differencesFrom(mirror.origin())).isEmpty();
          assertThat(
                  topic.isCoveredBy(
                      cluster.topics().committedOffsets(sink.consumerGroup(), mirror.topic())))
              .isTrue();
        });
    assertThat(mirror.twin().usage().recordsWritten() - writtenBefore).isEqualTo(100);
    assertThat(deadLetters()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void aHeartbeatKeepsTheStartingPointOfASourceThatHasEmittedNothing(DeliveryGuarantee guarantee) {
    MirroredApp mirror = addMirror(10);
    Connector source =
        deploySource(guarantee, Map.of("snapshot.mode", "never", "heartbeat.interval.ms", "500"));
    deploySink(guarantee, Map.of());
    awaitThat(() -> assertThat(source.offsets()).isNotEmpty());
    assertThat(cluster.topics().readAll(mirror.topicPrefix() + "-heartbeat")).isNotEmpty();

    source.stop();
    mirror.origin().update(3, Map.of(NOTE, "停止中の編集"));
    kintone.clock().advance(Duration.ofHours(1));
    source.resume();

    awaitThat(
        () ->
            assertThat(mirror.twin().records())
                .extracting(record -> record.text(KEY) + " " + record.text(NOTE))
                .containsExactly(OrdersApp.key(2) + " 停止中の編集"));
  }

  @ParameterizedTest
  @EnumSource
  void theExamplesTopicIsCompactedAndStillRebuildsTheApp(DeliveryGuarantee guarantee) {
    MirroredApp mirror = addMirror(100);
    // The example asks for compaction. These settings only make the broker get to it soon.
    deploySource(
        guarantee,
        Map.of(
            "topic.creation.default.segment.ms", "200",
            "topic.creation.default.min.cleanable.dirty.ratio", "0.01"));
    cluster.topics().await(mirror.topic(), 100);
    for (long id = 1; id <= 90; id++) {
      mirror.origin().update(id, Map.of(NOTE, "二度目"));
    }
    mirror.origin().delete(91, 92, 93);
    mirror.origin().update(94, Map.of(KEY, "RENAMED"));

    awaitThat(
        () -> {
          // The broker never compacts the last segment, and only a new message closes that.
          mirror.origin().update(100, Map.of());
          List<Message> messages = cluster.topics().readAll(mirror.topic());
          assertThat(messages).filteredOn(Message::isTombstone).hasSize(4);
          assertThat(messages)
              .filteredOn(
                  message -> !message.keyJson().path(KEY).asText().equals(OrdersApp.key(99)))
              .extracting(Message::keyText)
              .hasSize(100)
              .doesNotHaveDuplicates();
        });
    deploySink(guarantee, Map.of());

    awaitEqualApps(mirrors);
    assertThat(deadLetters()).isEmpty();
  }

  @Test
  void aStandaloneWorkerBootsDuringAnOutageAndCatchesUpAfterIt() {
    addMirror(10);
    Map<String, String> lenient = Map.of("validation.mode", "lenient");
    var connectors = new MirrorConnectors(kintone, mirrors, DeliveryGuarantee.AT_LEAST_ONCE);
    FaultRule outage = kintone.faults().on(call -> true).inject(Fault.html(503));

    Worker worker =
        cluster.startStandaloneWorker(
            List.of(
                ownName(connectors.source()).with(lenient),
                ownName(connectors.sink()).with(lenient)));

    assertThat(worker.connect().connectorNames()).hasSize(2);
    assertThat(outage.hits()).isPositive();
    outage.clear();
    awaitEqualApps(mirrors);
  }

  /** Its records are old enough to have settled. */
  private MirroredApp addMirror(int records) {
    MirroredApp mirror = MirroredApp.create(kintone, "受注" + mirrors.size(), cluster.name("orders"));
    mirror.origin().seed(records, ORDERS);
    kintone.clock().advance(Duration.ofMinutes(10));
    mirrors.add(mirror);
    return mirror;
  }

  private Connector deploySource(DeliveryGuarantee guarantee, Map<String, String> settings) {
    return deploy(
        guarantee, new MirrorConnectors(kintone, mirrors, guarantee).source().with(settings));
  }

  private Connector deploySink(DeliveryGuarantee guarantee, Map<String, String> settings) {
    return deploy(
        guarantee, new MirrorConnectors(kintone, mirrors, guarantee).sink().with(settings));
  }

  private Connector deploy(DeliveryGuarantee guarantee, ConnectorDefinition definition) {
    return worker(guarantee).connect().create(ownName(definition)).awaitRunning();
  }

  private ConnectorDefinition ownName(ConnectorDefinition definition) {
    return definition.named(cluster.name(definition.name()));
  }

  private Worker worker(DeliveryGuarantee guarantee) {
    return cluster.worker(
        switch (guarantee) {
          case EXACTLY_ONCE -> SharedWorker.EXACTLY_ONCE;
          case AT_LEAST_ONCE -> SharedWorker.DEFAULT;
        });
  }

  private List<Message> deadLetters() {
    return cluster.topics().readAll(MirrorConnectors.deadLetterTopic(mirrors.get(0).topicPrefix()));
  }

  private void awaitMetric(
      DeliveryGuarantee guarantee,
      Connector connector,
      SimulatedApp app,
      String metric,
      long value) {
    var jmx = worker(guarantee).jmx();
    String pattern =
        "kafka.connect.kintone:connector=" + connector.name() + ",app=" + app.id() + ",*";
    awaitThat(
        () ->
            assertThat(jmx.names(pattern))
                .as(metric + " of " + app)
                .map(bean -> jmx.attribute(bean, metric))
                .containsExactly(value));
  }

  private static void awaitEqualApps(List<MirroredApp> some) {
    awaitThat(() -> some.forEach(mirror -> assertThat(mirror.twinDifferences()).isEmpty()));
  }

  private static void awaitThat(ThrowingRunnable assertion) {
    await()
        .pollInSameThread()
        .pollInterval(Duration.ofMillis(500))
        .atMost(WAIT_LIMIT)
        .untilAsserted(assertion);
  }
}
