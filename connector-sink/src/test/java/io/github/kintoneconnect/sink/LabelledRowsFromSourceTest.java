package io.github.kintoneconnect.sink;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The source's labelled records and rows, into an app with the same labels and other codes. */
class LabelledRowsFromSourceTest extends SinkTestBase {
  private static final String ROWS = "rows";

  @AutoClose private final SyncedApp origin = new SyncedApp(kintone, true, true);
  private final SimulatedApp copy = app(Field.text("sync"), Field.text("memo").label("ステータス"));

  private static Field table(String code, String item, String price, boolean required) {
    return Field.table(
            code,
            Field.text(item).label("品名 (正式)").required(required),
            Field.number(price).label("単価").defaultValue("1"))
        .label("明細");
  }

  @ParameterizedTest
  @CsvSource({"none,tombstone,false", "avro,tombstone,true", "none,flag,true"})
  void theCopyEqualsTheOriginAfterEachRoundOfEdits(
      String adjustment, String deletes, boolean required) {
    origin.app.form().add(table("t1", "c1", "c2", required)).relabel("note", "ステータス");
    copy.form().add(table("t2", "c2", "c1", required));
    Stream.of(origin.app, copy).forEach(app -> app.form().relabel("key", "受注番号"));
    origin.setOnSource("sync.field", "");
    origin.setOnSource("field.names", "label");
    origin.setOnSource("table.topics", "true");
    origin.setOnSource("field.name.adjustment.mode", adjustment);
    origin.setOnSource("deletes.handling.mode", deletes);
    FakeWorker sink =
        sink(copy, "field.names", "label", "kintone.update.key", "受注番号", "delete.enabled", "true");
    sink.settings.putAll(
        Map.of(
            "unknown.fields", "reject",
            "kintone.topic.rows.table", "明細",
            "kintone.topic.rows.table.key", "_row"));
    Random random = new Random(1);

    for (int round = 0; round < 15; round++) {
      for (String key : List.of("A", "B", "C")) {
        edit(key, random, required);
      }
      origin.poll();
      origin.poll();
      origin.outbox.forEach(message -> deliver(message, sink));
      origin.outbox.clear();

      assertThat(sink.drain().letters).isEmpty();
      assertThat(contents(copy, "memo", "t2", "c2", "c1"))
          .isEqualTo(contents(origin.app, "note", "t1", "c1", "c2"));
    }
  }

  private void edit(String key, Random random, boolean required) {
    if (random.nextInt(4) == 0) {
      origin.delete(key);
    }
    if (random.nextInt(4) > 0) {
      origin.save(key, "n" + random.nextInt(3));
      List<Map<String, String>> rows =
          random
              .ints(random.nextInt(5), required ? 1 : 0, 3)
              .mapToObj(n -> Map.of("c1", "品".repeat(n), "c2", "7".repeat(n)))
              .toList();
      origin.app.update(record(origin.app, key).id(), Map.of("t1", rows));
    }
  }

  private void deliver(SourceRecord message, FakeWorker sink) {
    String records = "kintone." + origin.app.id();
    if (message.topic().startsWith(records)) {
      sink.append(
          message.topic().equals(records) ? FakeWorker.TOPIC : ROWS,
          message.keySchema(),
          message.key(),
          message.valueSchema(),
          message.value(),
          message.headers());
    }
  }

  private static Map<String, String> contents(
      SimulatedApp app, String note, String table, String item, String price) {
    return app.records().stream()
        .collect(
            Collectors.toMap(
                record -> record.text("key"),
                record ->
                    record.text(note)
                        + record.rows(table).stream()
                            .map(row -> row.get(item) + " at " + row.get(price))
                            .toList()));
  }
}
