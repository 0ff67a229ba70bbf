package io.github.kintoneconnect.sink;

import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.connect.sink.SinkRecord;

/** An app with a table of order lines, and sinks that write its rows. */
abstract class RowTestBase extends SinkTestBase {
  static final String ORDERS = "orders";

  final SimulatedApp app =
      app(
          Field.text("note"),
          Field.table(
                  "items",
                  Field.number("line").label("行番号"),
                  Field.text("item"),
                  Field.number("qty").defaultValue("1"),
                  lookup().copying("name", "customer_name"),
                  Field.text("customer_name"),
                  Field.users("owner"),
                  Field.file("scan"))
              .label("明細"));

  /** A sink whose default topic holds rows, and whose topic {@link #ORDERS} holds records. */
  FakeWorker rows(String rowKey, String... settings) {
    FakeWorker worker = sink(app, settings);
    worker.settings.putIfAbsent("delete.enabled", "true");
    worker.settings.putIfAbsent("kintone.topic.events.table", "items");
    worker.settings.put("kintone.topic.events.table.key", rowKey);
    return worker;
  }

  static FakeWorker sendTo(FakeWorker worker, String topic, String value) {
    return worker.append(topic, null, null, null, value.replace('\'', '"'));
  }

  /** Adds a record whose rows have these items, and the line numbers 1, 2 and so on. */
  long order(String key, String... items) {
    return app.insert(
        Map.of(
            "key",
            key,
            "items",
            IntStream.range(0, items.length)
                .mapToObj(i -> Map.of("line", i + 1, "item", items[i]))
                .toList()));
  }

  List<Object> column(String key, String code) {
    return record(app, key).rows("items").stream().map(row -> row.get(code)).toList();
  }

  /** What a dry run says of events, as text with single quotes. */
  static List<DryRun.Outcome> dryRun(FakeWorker worker, String... events) {
    return DryRun.of(
        worker.settings,
        IntStream.range(0, events.length)
            .mapToObj(
                i ->
                    new SinkRecord(
                        FakeWorker.TOPIC, 0, null, null, null, events[i].replace('\'', '"'), i))
            .toList());
  }
}
