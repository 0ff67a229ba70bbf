package io.github.kintoneconnect.it.systems;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.KafkaVersion;
import io.github.kintoneconnect.cluster.Worker;
import io.github.kintoneconnect.it.harness.ClusterTest;
import io.github.kintoneconnect.it.harness.TestCluster;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.SimulatedRecord;
import io.github.kintoneconnect.simulator.sample.EveryFieldApp;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import org.apache.iceberg.Schema;
import org.apache.iceberg.types.Types;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** The simulator, the source and Iceberg's sink, as in docs/recipe-iceberg.md. */
@ClusterTest
class IcebergRecipeIT {
  private static final int RECORDS = 100;
  private static final Set<String> PEOPLE = Set.of("Created_by", "Updated_by");

  @AutoClose private final KintoneSimulator kintone = KintoneSimulator.start();
  private final SimulatedApp app = kintone.createApp(EveryFieldApp.spec("全項目"));

  private record Pipeline(Connector source, Connector sink, IcebergTable table, boolean flat) {}

  @Test
  void aNestedAndAFlatTableFollowTheApp(TestCluster cluster) throws IOException {
    app.seed(RECORDS, EveryFieldApp.withFiles(EveryFieldApp.records(1)));
    kintone.clock().advance(Duration.ofMinutes(10));
    Worker worker =
        cluster.startWorker(
            options ->
                options
                    // This sink needs the AppInfoParser class, which Kafka 4.4 has in another
                    // package.
                    .version(KafkaVersion.KAFKA_3)
                    .pluginPath(Recipes.pluginPath("iceberg-sink"))
                    .environment("KINTONE_API_TOKEN", app.token()));
    Pipeline nested = deploy(cluster, worker, "connect");
    Pipeline flat = deploy(cluster, worker, "json");
    awaitEqual(nested, flat);

    IntFunction<Map<String, Object>> edits = EveryFieldApp.records(2);
    for (int index = 0; index < 20; index++) {
      app.update(index + 1, edits.apply(index));
    }
    app.insert(edits.apply(RECORDS));
    app.delete(30, 31);
    app.hide(40);
    awaitEqual(nested, flat);

    // This one comes back with the revision that it had, so only the offset orders its rows.
    app.unhide(40);
    app.form().add(Field.number("追加・金額")).addColumn("table", Field.date("納期"));
    app.update(1, Map.of("追加・金額", "1234.5", "table", List.of(Map.of("納期", "2026-04-01"))));
    awaitEqual(nested, flat);

    for (Pipeline pipeline : List.of(nested, flat)) {
      assertThat(pipeline.table().history())
          .hasSize(RECORDS + 20 + 1 + 3 + 2)
          .filteredOn(row -> row.get("_deleted").equals(true))
          .extracting(row -> row.get("_id"))
          .containsExactlyInAnyOrder(30L, 31L, 40L);
      assertTyped(pipeline.table().schema());
    }
    assertThat(nested.table().schema().findType("table.element.納期"))
        .isEqualTo(Types.DateType.get());
    assertThat(flat.table().schema().columns()).allMatch(column -> column.type().isPrimitiveType());
  }

  private static void assertTyped(Schema schema) {
    assertThat(List.of("数値", "追加・金額", "date", "time", "datetime"))
        .map(column -> schema.findType(column).toString())
        .containsExactly("decimal(38, 10)", "decimal(38, 10)", "date", "time", "timestamptz");
  }

  private Pipeline deploy(TestCluster cluster, Worker worker, String nestedMode) {
    String topic = cluster.createTopic(nestedMode + "." + app.id(), 2);
    Path warehouse = cluster.directory(nestedMode + "-warehouse");
    Connector source =
        cluster.deploy(
            worker,
            nestedMode + "-source",
            Recipes.connector("iceberg-kintone-source.json")
                .with(
                    Map.of(
                        "kintone.base.url",
                        kintone.baseUrl(),
                        "topic.prefix",
                        cluster.name(nestedMode),
                        "nested.handling.mode",
                        nestedMode,
                        "kintone.daily.request.budget",
                        "0",
                        "poll.interval.ms",
                        "300",
                        "deletes.interval.ms",
                        "500"))
                .config());
    Connector sink =
        cluster.deploy(
            worker,
            nestedMode + "-sink",
            Recipes.connector("iceberg-sink.json")
                .with(
                    Map.of(
                        "topics",
                        topic,
                        "iceberg.catalog.warehouse",
                        warehouse.toUri().toString(),
                        "iceberg.control.topic",
                        cluster.createTopic(nestedMode + "-control", 1),
                        "iceberg.control.commit.interval-ms",
                        "1000",
                        // The first commit can start before the task listens for it.
                        "iceberg.control.commit.timeout-ms",
                        "3000",
                        // The sink finds these by itself only under Kafka's own start script.
                        "iceberg.kafka.bootstrap.servers",
                        cluster.bootstrapServers()))
                .config());
    return new Pipeline(source, sink, new IcebergTable(warehouse), nestedMode.equals("json"));
  }

  private void awaitEqual(Pipeline... pipelines) {
    for (Pipeline pipeline : pipelines) {
      Recipes.awaitThrough(pipeline.source(), pipeline.sink())
          .untilAsserted(() -> assertEqual(pipeline));
    }
  }

  private void assertEqual(Pipeline pipeline) throws IOException, SQLException {
    List<Map<String, Object>> rows = pipeline.table().currentRows();
    assertThat(rows)
        .extracting(row -> row.get("_id"))
        .containsExactlyInAnyOrderElementsOf(app.ids());
    for (Map<String, Object> row : rows) {
      SimulatedRecord record = app.record((Long) row.get("_id"));
      Map<String, Object> fields = new HashMap<>(record.values());
      fields.put("$revision", record.revision());
      fields.forEach(
          (code, value) -> {
            if (pipeline.flat() && (value instanceof List || PEOPLE.contains(code))) {
              row.computeIfPresent(code, (name, json) -> Values.parse((String) json));
            }
          });
      Values.assertSame(row, fields, pipeline.sink().name() + " record " + record.id());
    }
  }
}
