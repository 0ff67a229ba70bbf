package io.github.kintoneconnect.it.faults;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.cluster.Message;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.SimulatedRecord;
import io.github.kintoneconnect.simulator.sample.OrdersApp;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** The source's committed messages in one topic, as far as they have been read. */
final class TopicContent {
  private final Map<String, JsonNode> compacted = new TreeMap<>();
  private final Set<String> versions = new HashSet<>();
  private final Map<String, Long> lastRevisions = new HashMap<>();
  private final Map<Integer, Long> ends = new HashMap<>();
  private final List<String> repeats = new ArrayList<>();

  TopicContent(List<Message> messages) {
    for (Message message : messages) {
      ends.put(message.partition(), message.offset() + 1);
      if (!message.headers().containsKey(BadEvents.HEADER)) {
        add(message.keyJson().path(OrdersApp.KEY).asText(), message);
      }
    }
  }

  /** The messages that repeat a revision, go back to an older one, or delete a key twice. */
  List<String> repeats() {
    return repeats;
  }

  boolean isCoveredBy(Map<Integer, Long> committedOffsets) {
    return ends.entrySet().stream()
        .allMatch(end -> committedOffsets.getOrDefault(end.getKey(), 0L) >= end.getValue());
  }

  List<String> differencesFrom(SimulatedApp app) {
    List<String> differences = new ArrayList<>();
    Map<String, JsonNode> left = new TreeMap<>(compacted);
    for (SimulatedRecord record : app.records()) {
      JsonNode row = left.remove(record.text(OrdersApp.KEY));
      if (row == null
          || row.path("_id").asLong() != record.id()
          || row.path("_revision").asLong() != record.revision()
          || !holds(row, record.writableValues())) {
        differences.add(app + " has " + record + ", but its topic has " + row);
      }
    }
    left.keySet().forEach(key -> differences.add(app + " has no " + key + ", but its topic does"));
    return differences;
  }

  private void add(String key, Message message) {
    String place = " at partition " + message.partition() + " offset " + message.offset();
    if (message.isTombstone()) {
      if (compacted.remove(key) == null) {
        repeats.add("A second tombstone of " + key + place);
      }
      return;
    }
    JsonNode row = message.valueJson();
    compacted.put(key, row);
    long revision = row.path("_revision").asLong();
    String version = "record " + row.path("_id") + " revision " + revision;
    // Kafka orders messages within a key, and a record may have had several.
    Long last = lastRevisions.put(key + " " + row.path("_id"), revision);
    // A snapshot command repeats revisions on purpose. SignalTraffic counts those.
    boolean snapshot = "snapshot".equals(message.headers().get("kintone.op"));
    if (!versions.add(version) && !snapshot) {
      repeats.add("A second " + version + place);
    } else if (last != null && last > revision) {
      repeats.add("After revision " + last + " comes " + version + place);
    }
  }

  /** A message from before a field was added lacks it, which is the same as empty. */
  static boolean holds(JsonNode json, Object value) {
    if (value instanceof Map<?, ?> fields) {
      return fields.entrySet().stream()
          .allMatch(field -> holds(json.path((String) field.getKey()), field.getValue()));
    }
    if (!(value instanceof List<?> items)) {
      return text(json).equals(value);
    }
    if (items.stream().allMatch(String.class::isInstance)) {
      return json.valueStream().map(TopicContent::text).sorted().toList().equals(items);
    }
    return json.size() == items.size()
        && IntStream.range(0, items.size()).allMatch(i -> holds(json.path(i), items.get(i)));
  }

  private static String text(JsonNode json) {
    return (json.isObject() ? json.path("code") : json).asText("");
  }
}
