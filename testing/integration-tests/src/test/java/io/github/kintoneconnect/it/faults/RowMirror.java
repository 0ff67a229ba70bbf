package io.github.kintoneconnect.it.faults;

import io.github.kintoneconnect.cluster.ConnectorDefinition;
import io.github.kintoneconnect.cluster.Topics;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.SimulatedRecord;
import io.github.kintoneconnect.simulator.sample.OrdersApp;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * An app that a sink fills from the row source's two topics: records by their origin's id, and rows
 * by position. Its required column allows no empty row, so rows must also wait for each other.
 */
record RowMirror(SimulatedApp origin, SimulatedApp twin) {
  static final String CONNECTOR = "row-sink";
  private static final String DEAD_LETTERS = "rows-dead-letters";
  private static final String KEY = "origin_id";
  private static final List<String> COLUMNS = List.of("商品名", "単価", "数量");

  static RowMirror create(KintoneSimulator kintone, SimulatedApp origin) {
    return new RowMirror(
        origin,
        kintone.createApp(
            "明細の写し",
            Field.number(KEY).unique(),
            Field.text(OrdersApp.CUSTOMER),
            Field.table(
                OrdersApp.ITEMS,
                Field.text("商品名").required(),
                Field.number("単価"),
                Field.number("数量"))));
  }

  String recordTopic() {
    return RowTopicContent.PREFIX + "." + origin.id();
  }

  /** The mirror sink, with this app and these topics in place of its own. */
  ConnectorDefinition sink(ConnectorDefinition mirrorSink) {
    String rows = RowTopicContent.topic(origin);
    Map<String, String> settings = new HashMap<>(mirrorSink.config());
    settings.keySet().removeIf(name -> name.startsWith("kintone.topic."));
    settings.put("topics", recordTopic() + "," + rows);
    settings.put("kintone.app", Long.toString(twin.id()));
    settings.put("kintone.api.token", twin.token());
    settings.put("kintone.update.key", KEY);
    settings.put("field.renames", "_id:" + KEY);
    settings.put("unknown.fields", "ignore");
    settings.put("kintone.topic." + rows + ".table", OrdersApp.ITEMS);
    settings.put("kintone.topic." + rows + ".table.key", "_row");
    settings.put("reference.wait.ms", "600000");
    settings.put("errors.deadletterqueue.topic.name", DEAD_LETTERS);
    return new ConnectorDefinition(CONNECTOR, settings);
  }

  List<String> differences(MirrorPipeline pipeline) {
    Topics topics = pipeline.topics();
    List<String> differences = new ArrayList<>();
    for (String topic : List.of(recordTopic(), RowTopicContent.topic(origin))) {
      Map<Integer, Long> committed =
          topics.committedOffsets(pipeline.connector(CONNECTOR).consumerGroup(), topic);
      if (topics.readAll(topic).stream()
          .anyMatch(
              message -> message.offset() >= committed.getOrDefault(message.partition(), 0L))) {
        differences.add("The row sink has not committed all of " + topic);
      }
    }
    Map<String, List<?>> wanted = contents(origin, record -> Long.toString(record.id()));
    Map<String, List<?>> found = contents(twin, record -> record.text(KEY));
    Stream.concat(wanted.keySet().stream(), found.keySet().stream())
        .distinct()
        .filter(id -> !Objects.equals(wanted.get(id), found.get(id)))
        .forEach(
            id ->
                differences.add(
                    "Record "
                        + id
                        + " is "
                        + wanted.get(id)
                        + ", but the row sink wrote "
                        + found.get(id)));
    topics
        .readAll(DEAD_LETTERS)
        .forEach(
            letter ->
                differences.add("A dead letter of the row sink: " + BadEvents.reasonOf(letter)));
    return differences;
  }

  private static Map<String, List<?>> contents(
      SimulatedApp app, Function<SimulatedRecord, String> id) {
    return app.records().stream()
        .collect(
            Collectors.toMap(
                id,
                record ->
                    List.of(
                        record.text(OrdersApp.CUSTOMER),
                        record.rows(OrdersApp.ITEMS).stream()
                            .map(row -> COLUMNS.stream().map(row::get).toList())
                            .toList())));
  }
}
