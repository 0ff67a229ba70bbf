package io.github.kintoneconnect.it.faults;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.cluster.Message;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.SimulatedRecord;
import io.github.kintoneconnect.simulator.sample.OrdersApp;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** The committed messages in the topic of an app's table, as far as they have been read. */
final class RowTopicContent {
  static final String PREFIX = "rows";

  private final Map<String, JsonNode> compacted = new TreeMap<>();
  private final List<String> repeats = new ArrayList<>();
  private boolean keyedById;

  RowTopicContent(List<Message> messages) {
    Set<String> versions = new HashSet<>();
    for (Message message : messages) {
      JsonNode key = message.keyJson();
      String row =
          key.path(key.has("_id") ? "_id" : OrdersApp.KEY).asText() + "/" + key.path("_row");
      keyedById |= key.has("_id");
      if (message.isTombstone()) {
        if (compacted.remove(row) == null) {
          repeats.add("A needless tombstone of the row " + row);
        }
      } else {
        JsonNode value = message.valueJson();
        compacted.put(row, value);
        String version =
            "row "
                + row
                + " of record "
                + value.path("_id")
                + " revision "
                + value.path("_revision");
        if (!versions.add(version)) {
          repeats.add("A second " + version);
        }
      }
    }
  }

  static String topic(SimulatedApp app) {
    return PREFIX + "." + app.id() + ".lines";
  }

  List<String> repeats() {
    return repeats;
  }

  List<String> differencesFrom(SimulatedApp app) {
    List<String> differences = new ArrayList<>();
    Map<String, JsonNode> left = new TreeMap<>(compacted);
    for (SimulatedRecord record : app.records()) {
      List<?> rows = (List<?>) record.writableValues().get(OrdersApp.ITEMS);
      for (int at = 0; at < rows.size(); at++) {
        String key =
            (keyedById ? Long.toString(record.id()) : record.text(OrdersApp.KEY)) + "/" + (at + 1);
        JsonNode row = left.remove(key);
        if (row == null
            || row.path("_id").asLong() != record.id()
            || row.path("_revision").asLong() != record.revision()
            || !TopicContent.holds(row, rows.get(at))) {
          differences.add(
              app + " has the row " + key + " " + rows.get(at) + ", but its topic has " + row);
        }
      }
    }
    left.keySet()
        .forEach(key -> differences.add(app + " has no row " + key + ", but its topic does"));
    return differences;
  }
}
