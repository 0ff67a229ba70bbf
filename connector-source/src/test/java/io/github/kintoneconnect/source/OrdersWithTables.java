package io.github.kintoneconnect.source;

import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.source.SourceRecord;

/** An app of orders with the tables "lines" and "notes", and what their topics hold. */
final class OrdersWithTables {
  final SimulatedApp app;
  private final Pipeline pipeline;

  OrdersWithTables(Pipeline pipeline) {
    this.pipeline = pipeline;
    this.app =
        pipeline.app(
            AppSpec.named("Orders")
                .fields(
                    Field.text("no").unique(),
                    Field.number("serial").unique(),
                    Field.text("state"),
                    Field.table("lines", Field.text("item"), Field.number("qty")),
                    Field.table("notes", Field.text("note"))));
    pipeline.set("table.topics", true).set("kintone.daily.request.budget", 0);
  }

  long add(String no, String... items) {
    return app.insert(Map.of("no", no, "lines", lines(items), "notes", List.of()));
  }

  void set(long id, String... items) {
    app.update(id, Map.of("lines", lines(items)));
  }

  static List<Map<String, String>> lines(String... items) {
    return Stream.of(items).map(item -> Map.of("item", item)).toList();
  }

  String topic(String table) {
    return "kintone." + app.id() + "." + table;
  }

  /** Each message as in {@code 1}, {@code 1/2=bolt} or {@code -1/2}. */
  static List<String> story(List<SourceRecord> messages) {
    return messages.stream()
        .map(
            message ->
                message.value() == null
                    ? "-" + key(message)
                    : key(message)
                        + (message.valueSchema().field("item") == null
                            ? ""
                            : "=" + Pipeline.value(message).get("item")))
        .toList();
  }

  static String key(SourceRecord message) {
    return message.keySchema().fields().stream()
        .map(field -> String.valueOf(((Struct) message.key()).get(field)))
        .collect(Collectors.joining("/"));
  }

  /** One column of a table's topic, after compaction. */
  Map<String, Object> compacted(String table, String column) {
    Map<List<Object>, SourceRecord> last = new HashMap<>();
    pipeline.topic.stream()
        .filter(message -> message.topic().equals(topic(table)))
        .forEach(message -> last.put(List.of(message.keySchema(), key(message)), message));
    return last.values().stream()
        .filter(message -> message.value() != null)
        .collect(
            Collectors.toMap(
                OrdersWithTables::key, message -> Pipeline.value(message).get(column)));
  }
}
