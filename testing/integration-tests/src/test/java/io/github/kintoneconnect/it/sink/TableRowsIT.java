package io.github.kintoneconnect.it.sink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.Topics;
import io.github.kintoneconnect.it.harness.ClusterTest;
import io.github.kintoneconnect.it.harness.TestCluster;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.TableRowEditor;
import io.github.kintoneconnect.simulator.sample.OrdersApp;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;

/** {@code kintone.table} and {@code reference.wait.ms} on a real worker. */
@ClusterTest
class TableRowsIT {
  private static final Duration LIMIT = Duration.ofMinutes(2);

  @Test
  void linesWaitForTheirOrdersOnlyInTheirOwnPartitionAndTakeFewRequests(TestCluster cluster) {
    try (SinkFixture sink = new SinkFixture(cluster, 1)) {
      String lines = cluster.createTopic("lines", 2);
      Topics topics = cluster.topics();
      long old = sink.app.insert(Map.of("key", "old"));
      topics.send(
          IntStream.range(0, 600)
              .mapToObj(i -> line(lines, 0, "K" + i % 200, "item " + i / 200, "1"))
              .toList());
      Connector connector =
          sink.withDeadLetters("all")
              .with(
                  "topics",
                  sink.topic + "," + lines,
                  "kintone.topic." + lines + ".table",
                  "items",
                  "kintone.topic." + lines + ".table.key",
                  "item",
                  "reference.wait.ms",
                  "600000",
                  "delete.enabled",
                  "true")
              .deploy()
              .awaitRunning();
      await()
          .atMost(LIMIT)
          .ignoreExceptions()
          .until(
              () ->
                  cluster
                      .worker()
                      .jmx()
                      .attribute(sink.metricsOf(connector), "waiting-events")
                      .equals(600L));

      topics.send(
          List.of(
              line(lines, 1, "old", "a", "1"),
              line(lines, 1, "old", "b", "\"many\""),
              line(lines, 1, "old", "c", "3"),
              line(lines, 1, "old", "a", null)));
      await()
          .atMost(LIMIT)
          .until(
              () ->
                  topics.committedOffsets(connector.consumerGroup(), lines).getOrDefault(1, 0L)
                      == 4);
      assertThat(topics.committedOffsets(connector.consumerGroup(), lines).getOrDefault(0, 0L))
          .isZero();
      assertThat(sink.app.record(old).rows("items"))
          .map(row -> row.get("item"))
          .containsExactly("c");

      sink.sendNumbered(200, -1);
      topics.awaitCommitted(connector.consumerGroup(), lines, 604);
      assertThat(sink.app.records())
          .filteredOn(record -> record.id() != old)
          .hasSize(200)
          .allMatch(record -> record.rows("items").size() == 3);
      assertThat(sink.app.usage().countedRequests()).isLessThanOrEqualTo(80);

      connector.update(Map.of("reference.wait.ms", "1500"));
      topics.send(List.of(line(lines, 0, "none", "a", "1")));
      assertThat(topics.await(sink.deadLetters, 2))
          .map(letter -> letter.headers().get("__connect.errors.exception.message"))
          .satisfiesExactly(
              reason -> assertThat(reason).contains("\"qty\"", "many"),
              reason ->
                  assertThat(reason).contains("No record has this key", "after a wait of 1500 ms"));
    }
  }

  @Test
  void aSourceWithTableTopicsIntoTheSinkReproducesTheApp(TestCluster cluster) {
    try (KintoneSimulator kintone = KintoneSimulator.start()) {
      SimulatedApp origin = kintone.createApp(OrdersApp.spec("受注管理").id(1));
      SimulatedApp twin = kintone.createApp(OrdersApp.spec("写し").id(2));
      origin.seed(200, OrdersApp.records(1));
      String orders = cluster.createTopic("orders", 3);
      String lines = cluster.createTopic("orders.lines", 3);
      String deadLetters = cluster.createTopic("dead-letters", 1);
      Map<String, String> both =
          Map.of("kintone.base.url", kintone.baseUrl(), "kintone.daily.request.budget", "0");
      cluster.deploy(
          "source",
          cluster
              .example("mirror-source.json")
              .with(both)
              .with(
                  Map.of(
                      "kintone.api.token",
                      origin.token(),
                      "kintone.app.1.topic",
                      orders,
                      "table.topics",
                      "true",
                      "field.renames",
                      "明細:lines",
                      "poll.interval.ms",
                      "200",
                      "deletes.interval.ms",
                      "500"))
              .config());
      Map<String, String> settings = new HashMap<>();
      cluster
          .example("sink-table-rows.json")
          .with(both)
          .with(
              Map.of(
                  "kintone.api.token",
                  twin.token(),
                  "errors.deadletterqueue.topic.name",
                  deadLetters,
                  "tasks.max",
                  "2"))
          .config()
          .forEach(
              (name, value) ->
                  settings.put(
                      name.replace("kintone.1", orders), value.replace("kintone.1", orders)));
      Connector sink = cluster.deploy("sink", settings);

      Random random = new Random(1);
      for (int round = 0; round < 3; round++) {
        for (int edit = 0; round > 0 && edit < 100; edit++) {
          edit(origin, random, 1_000 * round + edit);
        }
        await()
            .atMost(LIMIT)
            .untilAsserted(() -> assertThat(origin.differencesFrom(twin, OrdersApp.KEY)).isEmpty());
      }

      cluster
          .topics()
          .awaitCommitted(sink.consumerGroup(), lines, cluster.topics().readAll(lines).size());
      assertThat(origin.differencesFrom(twin, OrdersApp.KEY)).isEmpty();
      assertThat(cluster.topics().readAll(deadLetters)).isEmpty();
    }
  }

  private static void edit(SimulatedApp origin, Random random, int number) {
    long id = origin.ids().get(random.nextInt(30));
    int rows = origin.record(id).rows(OrdersApp.ITEMS).size();
    TableRowEditor table = origin.table(id, OrdersApp.ITEMS);
    switch (random.nextInt(rows == 0 ? 3 : 8)) {
      case 0 -> origin.insert(OrdersApp.records(1).apply(number));
      case 1 -> origin.delete(id);
      case 2 -> table.insert(random.nextInt(rows + 1), Map.of("商品名", "追加 " + number));
      case 3 -> table.move(0, rows - 1);
      case 4 -> table.remove(random.nextInt(rows));
      case 5 -> origin.update(id, Map.of(OrdersApp.ITEMS, List.of()));
      case 6 -> origin.update(id, Map.of(OrdersApp.KEY, OrdersApp.key(number)));
      default -> table.update(random.nextInt(rows), Map.of("数量", number));
    }
  }

  /** A row's message, or without a quantity its tombstone. */
  private static ProducerRecord<byte[], byte[]> line(
      String topic, int partition, String order, String item, String quantity) {
    ProducerRecord<byte[], byte[]> message =
        Topics.message(
            topic,
            "{\"key\": \"" + order + "\", \"item\": \"" + item + "\"}",
            quantity == null ? null : "{\"qty\": " + quantity + "}");
    return new ProducerRecord<>(topic, partition, message.key(), message.value());
  }
}
