package io.github.kintoneconnect.it.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.Message;
import io.github.kintoneconnect.cluster.TopicReader;
import io.github.kintoneconnect.cluster.Worker;
import io.github.kintoneconnect.it.harness.ClusterTest;
import io.github.kintoneconnect.it.harness.SharedWorker;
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
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.generic.GenericRecord;
import org.assertj.core.groups.Tuple;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Tables as topics, labels as names, and a state of several offsets, on a real worker. */
@ClusterTest
class TableTopicsIT {
  private static final int DEVICES = 8_000;
  private static final String LINES_IN_AVRO = "f_x8603cfaab3";
  private static final String ITEM_IN_AVRO = "f_x7d432cf386";

  @AutoClose private final KintoneSimulator kintone = KintoneSimulator.start();

  private static List<Map<String, Object>> lines(String... items) {
    return Stream.of(items)
        .map(item -> Map.<String, Object>of("item", item, "qty", "2.5"))
        .toList();
  }

  private SimulatedApp orders() {
    SimulatedApp app =
        kintone.createApp(
            "受注",
            Field.text("no").label("受注番号").unique(),
            Field.table(
                    "lines",
                    Field.text("item").label("品名"),
                    Field.number("qty").label("数量"),
                    Field.users("staff"))
                .label("明細"));
    app.insert(Map.of("no", "A", "lines", lines("ボルト", "ナット", "座金")));
    app.insert(Map.of("no", "B", "lines", lines("ねじ")));
    return app;
  }

  @Test
  void rowsAreAvroUnderTheirLabelsThroughAFormChange(TestCluster cluster) {
    SimulatedApp app = orders();
    Map<String, String> settings = Sources.settings(cluster, kintone, app);
    settings.putAll(cluster.avro().settings());
    settings.putAll(
        Map.of(
            "table.topics",
            "true",
            "field.names",
            "label",
            "field.name.adjustment.mode",
            "avro",
            "key.field",
            "no",
            "field.renames",
            "no:order_no"));
    cluster.deploy("source", settings).awaitRunning();
    String topic = Sources.topic(cluster, app) + "." + LINES_IN_AVRO;
    cluster.topics().await(topic, 4);

    app.form().addColumn("lines", Field.text("note").label("memo"));
    app.update(1, Map.of("lines", List.of(Map.of("item", "ナット", "note", "至急"))));
    List<Message> messages = cluster.topics().await(topic, 7);

    assertThat(messages.subList(4, 7))
        .extracting(
            message -> cluster.avro().decode(message.key()).toString(), Message::isTombstone)
        .containsExactly(
            Tuple.tuple("{\"order_no\": \"A\", \"_row\": 1}", false),
            Tuple.tuple("{\"order_no\": \"A\", \"_row\": 3}", true),
            Tuple.tuple("{\"order_no\": \"A\", \"_row\": 2}", true));
    assertThat(messages.get(5).key())
        .as("compaction compares bytes")
        .isEqualTo(messages.get(2).key());
    GenericRecord row = cluster.avro().decode(messages.get(4).value());
    assertThat(
            Stream.of("_id", "_row", "_revision", "order_no", ITEM_IN_AVRO, "memo")
                .map(name -> row.get(name).toString()))
        .containsExactly("1", "1", "2", "A", "ナット", "至急");
    assertThat(cluster.avro().schemas(topic + "-key")).hasSize(1);
    assertThat(cluster.avro().schemas(topic + "-value")).hasSize(2);
  }

  @Test
  void theExampleKeepsItsTopicEqualToTheTableThoughTheWorkerIsKilledBeforeItCommits(
      TestCluster cluster) {
    SimulatedApp app = kintone.createApp(OrdersApp.spec("受注"));
    app.seed(1, OrdersApp.records(1));
    Worker worker =
        cluster.startWorker(options -> options.offsetFlushInterval(Duration.ofHours(1)));
    Map<String, String> settings =
        new HashMap<>(cluster.example("source-table-topics.json").config());
    settings.putAll(Sources.settings(cluster, kintone, app));
    settings.put("kintone.api.token", app.token());
    String topic = Sources.topic(cluster, app) + ".lines";
    Connector connector = cluster.deploy(worker, "source", settings);
    awaitRows(cluster, topic, app);
    connector.stop();
    await("the orderly stop's commit")
        .atMost(Duration.ofMinutes(1))
        .until(() -> !connector.offsets().isEmpty());
    connector.resume();

    for (int added = 0; added < 5; added++) {
      app.table(1, OrdersApp.ITEMS).add(Map.of("商品名", "追加", "単価", 1, "数量", 1));
    }
    awaitRows(cluster, topic, app);
    worker.kill();
    for (int removed = 0; removed < 4; removed++) {
      app.table(1, OrdersApp.ITEMS).remove(0);
    }
    worker.restart();

    awaitRows(cluster, topic, app);
  }

  /**
   * Until the compacted topic has each position of the app's one record, at its revision, and no
   * other.
   */
  private static void awaitRows(TestCluster cluster, String topic, SimulatedApp app) {
    SimulatedRecord record = app.record(1);
    Map<Integer, Long> expected = new HashMap<>();
    IntStream.rangeClosed(1, record.rows(OrdersApp.ITEMS).size())
        .forEach(row -> expected.put(row, record.revision()));
    try (TopicReader reader = cluster.topics().follow(topic)) {
      reader.await(
          "the rows " + expected,
          messages -> {
            Map<Integer, Long> rows = new HashMap<>();
            messages.forEach(
                message ->
                    rows.compute(
                        message.keyJson().path("_row").asInt(),
                        (row, old) ->
                            message.isTombstone()
                                ? null
                                : message.valueJson().path("_revision").asLong()));
            return rows.equals(expected);
          });
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"DEFAULT", "EXACTLY_ONCE"})
  void aStateOfSeveralOffsetsCanBeCopiedAlteredAndReset(SharedWorker kind, TestCluster cluster) {
    SimulatedApp app = kintone.createApp("Devices", Field.text("uuid").unique());
    app.seed(DEVICES, index -> Map.of("uuid", LargeStateIT.uuid(index + 1)));
    kintone.clock().advance(Duration.ofMinutes(10));
    Map<String, String> settings = Sources.settings(cluster, kintone, app);
    settings.put("key.field", "uuid");
    if (kind == SharedWorker.DEFAULT) {
      // With any transform, the source follows which offsets the worker really takes.
      settings.putAll(
          Map.of(
              "transforms",
              "tag",
              "transforms.tag.type",
              "org.apache.kafka.connect.transforms.InsertHeader",
              "transforms.tag.header",
              "site",
              "transforms.tag.value.literal",
              "tokyo"));
    }
    String topic = Sources.topic(cluster, app);
    Connector connector = cluster.deploy(cluster.worker(kind), "source", settings);
    cluster.topics().await(topic, DEVICES);
    connector.stop();
    List<Connector.Offset> offsets =
        await("the last commit")
            .atMost(Duration.ofMinutes(1))
            .until(connector::offsets, all -> LargeStateIT.cover(all, DEVICES));
    assertThat(offsets).hasSizeGreaterThan(2);

    connector.resetOffsets();
    assertThat(connector.offsets()).isEmpty();
    connector.alterOffsets(offsets);
    app.delete(1, DEVICES);
    connector.resume();
    assertThat(cluster.topics().await(topic, DEVICES + 2).subList(DEVICES, DEVICES + 2))
        .allMatch(Message::isTombstone)
        .extracting(message -> message.keyJson().at("/payload/uuid").asText())
        .containsExactly(LargeStateIT.uuid(1), LargeStateIT.uuid(DEVICES));

    connector.stop();
    connector.alterOffsets(
        List.of(
            new Connector.Offset(
                Map.of("app", "" + app.id()), Map.of("since", "2020-01-01T00:00:00Z"))));
    connector.resume();
    assertThat(cluster.topics().await(topic, 2 * DEVICES)).hasSize(2 * DEVICES);
  }
}
