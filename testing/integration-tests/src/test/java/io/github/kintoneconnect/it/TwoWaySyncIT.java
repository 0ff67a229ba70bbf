package io.github.kintoneconnect.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.kintoneconnect.cluster.ConnectClient;
import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.Message;
import io.github.kintoneconnect.it.harness.ClusterTest;
import io.github.kintoneconnect.it.harness.TestCluster;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.SimulatedRecord;
import io.github.kintoneconnect.simulator.sample.OrdersApp;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** The four two-way examples on a real worker. */
@ClusterTest
class TwoWaySyncIT {
  private static final String SYNC = "同期";
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  @AutoClose private final KintoneSimulator kintone = KintoneSimulator.start();
  private final SimulatedApp first =
      kintone.createApp(OrdersApp.spec("本社").id(1).fields(Field.text(SYNC)));
  private final SimulatedApp second =
      kintone.createApp(OrdersApp.spec("支社").id(2).fields(Field.text(SYNC)));
  private final Map<SimulatedApp, Connector> sinks = new HashMap<>();

  @Test
  void editsConflictsAndDeletionsSettleWithOneWriteEach(TestCluster cluster) {
    first.seed(20, OrdersApp.records(1));
    second.seed(5, index -> OrdersApp.records(1).apply(100 + index));
    List.of(first, second).forEach(app -> cluster.createTopic("app-" + app.id(), 2));
    deploy(cluster, first, second);
    deploy(cluster, second, first);
    awaitSilence(cluster);
    assertThat(writes()).containsExactly(5L, 20L);

    note(second, 0, "支社から");
    awaitSilence(cluster);
    assertThat(writes()).containsExactly(6L, 20L);

    sinks.values().forEach(Connector::stop);
    note(first, 1, "本社が勝つ");
    note(second, 1, "支社が負ける");
    first.delete(id(first, 2));
    note(second, 2, "削除済み");
    second.delete(id(second, 3));
    sinks.values().forEach(Connector::resume);
    awaitSilence(cluster);

    assertThat(first.size()).isEqualTo(23);
    assertThat(Stream.of(0, 1).map(order -> first.record(id(first, order)).text(OrdersApp.NOTE)))
        .containsExactly("支社から", "本社が勝つ");
    assertThat(writes()).containsExactly(7L, 22L);
    assertThat(cluster.topics().readAll(cluster.name("dead-letters"))).isEmpty();
  }

  private List<Long> writes() {
    return List.of(first.usage().recordsWritten(), second.usage().recordsWritten());
  }

  private static long id(SimulatedApp app, int order) {
    return app.find(OrdersApp.KEY, OrdersApp.key(order)).orElseThrow().id();
  }

  private static void note(SimulatedApp app, int order, String text) {
    app.update(id(app, order), Map.of(OrdersApp.NOTE, text));
  }

  /**
   * The apps are equal, each topic holds its app's last word, and the sinks have dealt with it all.
   */
  private void awaitSilence(TestCluster cluster) {
    await()
        .atMost(PATIENCE)
        .untilAsserted(
            () -> {
              assertThat(first.differencesFrom(second, OrdersApp.KEY, SYNC)).isEmpty();
              for (SimulatedApp app : List.of(first, second)) {
                String topic = cluster.name("app-" + app.id());
                List<Message> messages = cluster.topics().readAll(topic);
                Map<String, Long> revisions = new HashMap<>();
                messages.forEach(
                    message ->
                        revisions.compute(
                            message.keyJson().path(OrdersApp.KEY).asText(),
                            (key, old) ->
                                message.isTombstone()
                                    ? null
                                    : message.valueJson().path("_revision").asLong()));
                assertThat(revisions)
                    .isEqualTo(
                        app.records().stream()
                            .collect(
                                Collectors.toMap(
                                    record -> record.text(OrdersApp.KEY),
                                    SimulatedRecord::revision)));
                Connector reader = sinks.get(app == first ? second : first);
                assertThat(
                        cluster
                            .topics()
                            .committedOffsets(reader.consumerGroup(), topic)
                            .values()
                            .stream()
                            .mapToLong(Long::longValue)
                            .sum())
                    .isEqualTo(messages.size());
              }
            });
  }

  private void deploy(TestCluster cluster, SimulatedApp app, SimulatedApp other) {
    Map<String, String> local =
        Map.of(
            "kintone.base.url",
            kintone.baseUrl(),
            "kintone.api.token",
            app.token(),
            "kintone.daily.request.budget",
            "0");
    ConnectClient connect = cluster.worker().connect();
    connect.create(
        cluster
            .example("two-way-source-" + app.id() + ".json")
            .with(local)
            .with(
                Map.of(
                    "kintone.app." + app.id() + ".topic",
                    cluster.name("app-" + app.id()),
                    "poll.interval.ms",
                    "200",
                    "deletes.interval.ms",
                    "500")));
    sinks.put(
        app,
        connect.create(
            cluster
                .example("two-way-sink-" + app.id() + ".json")
                .with(local)
                .with(
                    Map.of(
                        "topics",
                        cluster.name("app-" + other.id()),
                        "linger.ms",
                        "100",
                        "errors.deadletterqueue.topic.name",
                        cluster.name("dead-letters")))));
  }
}
