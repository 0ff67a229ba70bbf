package io.github.kintoneconnect.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.Worker;
import io.github.kintoneconnect.it.harness.ClusterTest;
import io.github.kintoneconnect.it.harness.SharedWorker;
import io.github.kintoneconnect.it.harness.TestCluster;
import io.github.kintoneconnect.simulator.ApiCall;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.FaultRule;
import io.github.kintoneconnect.simulator.Gate;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.sample.EveryFieldApp;
import io.github.kintoneconnect.simulator.sample.OrdersApp;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The main job: one app into another, through the example configs and the built archive. */
@ClusterTest
class MirrorIT {
  private static final Duration PATIENCE = Duration.ofMinutes(3);

  @AutoClose private final KintoneSimulator kintone = KintoneSimulator.start();
  private SimulatedApp origin;
  private SimulatedApp twin;
  private Connector source;
  private Connector sink;

  @Test
  void tenThousandRecordsOfEveryFieldTypeArriveEqualAcrossRestartsOfBothConnectors(
      TestCluster cluster) {
    SimulatedApp customers = EveryFieldApp.createCustomers(kintone);
    origin = kintone.createApp(EveryFieldApp.spec("Origin", customers));
    twin = kintone.createApp(EveryFieldApp.spec("Twin", customers));
    origin.seed(
        10_000, EveryFieldApp.withFiles(EveryFieldApp.withLookups(EveryFieldApp.records(1))));
    Gate fifthPage = new Gate();
    kintone
        .faults()
        .on(call -> call.touches(origin) && call.api().startsWith("records"))
        .skipping(4)
        .once()
        .inject(Fault.holdRequest(fifthPage));
    Map<String, String> typed =
        Map.of("value.converter.schemas.enable", "true", "attachments.enabled", "true");

    deploy(
        cluster,
        cluster.worker(),
        EveryFieldApp.KEY,
        typed,
        Map.of("decimal.handling.mode", "precise", "temporal.handling.mode", "connect"),
        Map.of("kintone.api.token", twin.token() + "," + customers.token()));

    await().atMost(PATIENCE).until(() -> twin.size() > 0);
    Gate nextAnswer = new Gate();
    FaultRule heldWrite =
        kintone.faults().on(ApiCall::isWrite).once().inject(Fault.holdResponse(nextAnswer));
    assertThat(twin.size()).as("records before the source's restart").isLessThan(10_000);
    source.restart();
    fifthPage.open();
    await().atMost(PATIENCE).until(() -> heldWrite.hits() == 1);
    assertThat(twin.size()).as("records before the sink's restart").isLessThan(10_000);
    sink.restart();
    nextAnswer.open();

    await().atMost(PATIENCE).until(() -> twin.size() == 10_000);
    assertThat(origin.differencesFrom(twin, EveryFieldApp.KEY)).isEmpty();
    assertThat(cluster.topics().readAll(cluster.name("dead-letters"))).isEmpty();
  }

  @ParameterizedTest
  @EnumSource(names = {"DEFAULT", "KAFKA_3"})
  void editsMadeWhileEitherConnectorIsStoppedArriveOnEachSupportedWorker(
      SharedWorker kind, TestCluster cluster) {
    origin = kintone.createApp(OrdersApp.spec("Origin"));
    twin = kintone.createApp(OrdersApp.spec("Twin"));
    origin.seed(300, OrdersApp.records(1));
    Worker worker = cluster.worker(kind);
    deploy(cluster, worker, OrdersApp.KEY, Map.of(), Map.of(), Map.of());
    awaitEqualOrders();

    for (Connector stopped : List.of(source, sink)) {
      stopped.stop();
      origin.update(origin.ids().get(7), Map.of(OrdersApp.NOTE, stopped.name()));
      origin.insert(OrdersApp.records(1).apply(stopped == source ? 300 : 301));
      origin.delete(origin.ids().get(0));
      stopped.resume();
      awaitEqualOrders();
    }

    String metrics = "kafka.connect.kintone:type=%s-metrics,connector=%s,task=0,app=%d";
    assertThat(
            (Long)
                worker
                    .jmx()
                    .attribute(
                        metrics.formatted("source", source.name(), origin.id()), "requests-total"))
        .isPositive();
    assertThat(
            (Long)
                worker
                    .jmx()
                    .attribute(metrics.formatted("sink", sink.name(), twin.id()), "requests-total"))
        .isPositive();
  }

  private void awaitEqualOrders() {
    await()
        .atMost(PATIENCE)
        .untilAsserted(() -> assertThat(origin.differencesFrom(twin, OrdersApp.KEY)).isEmpty());
  }

  private void deploy(
      TestCluster cluster,
      Worker worker,
      String key,
      Map<String, String> both,
      Map<String, String> sourceOnly,
      Map<String, String> sinkOnly) {
    String topic = cluster.createTopic("records", 2);
    Map<String, String> local =
        Map.of("kintone.base.url", kintone.baseUrl(), "kintone.daily.request.budget", "0");
    source =
        worker
            .connect()
            .create(
                cluster
                    .example("mirror-source.json")
                    .with(local)
                    .with(
                        Map.of(
                            "kintone.apps",
                            Long.toString(origin.id()),
                            "kintone.api.token",
                            origin.token(),
                            "kintone.app." + origin.id() + ".topic",
                            topic,
                            "key.field",
                            key,
                            "poll.interval.ms",
                            "200",
                            "deletes.interval.ms",
                            "500"))
                    .with(both)
                    .with(sourceOnly));
    sink =
        worker
            .connect()
            .create(
                cluster
                    .example("mirror-sink.json")
                    .with(local)
                    .with(
                        Map.of(
                            "kintone.app",
                            Long.toString(twin.id()),
                            "kintone.api.token",
                            twin.token(),
                            "kintone.update.key",
                            key,
                            "topics",
                            topic,
                            "errors.deadletterqueue.topic.name",
                            cluster.name("dead-letters")))
                    .with(both)
                    .with(sinkOnly));
  }
}
