package io.github.kintoneconnect.sink.event;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.sink.SinkRecord;
import org.jspecify.annotations.Nullable;

/** Takes a message out of its envelopes. Any message gives an event, if only an unreadable one. */
public final class EventDecoder {
  private static final Set<String> DEBEZIUM_OPERATIONS = Set.of("c", "r", "u", "d", "t", "m");
  private static final JsonNode NOTHING = NullNode.getInstance();
  private static final int OVERHEAD_BYTES = 256;

  /** By partition, a delete event that nothing has followed yet. */
  private final Map<TopicPartition, DeleteEvent> justDeleted = new HashMap<>();

  /** Transaction markers take up offsets, so its tombstone need not have the next one. */
  private record DeleteEvent(JsonNode key, JsonNode flags, long offset) {}

  private record Content(SinkEvent.Kind kind, JsonNode fields, String note) {}

  public SinkEvent decode(SinkRecord record, Instant now) {
    TopicPartition partition = SinkEvent.partitionOf(record);
    DeleteEvent deletedBefore = justDeleted.remove(partition);
    ConnectValueReader data = new ConnectValueReader();
    JsonNode key = key(data, record.keySchema(), record.key());
    long replayOffset = record.originalKafkaOffset();
    Content content;
    List<String> warnings = List.of();
    try {
      JsonNode value = value(data, record.valueSchema(), record.value());
      if (value.isNull() && deletedBefore != null && key.equals(deletedBefore.key())) {
        content = new Content(SinkEvent.Kind.REPEATED_DELETION, deletedBefore.flags(), "");
        replayOffset = deletedBefore.offset();
      } else if (value.isNull()) {
        content = new Content(SinkEvent.Kind.DELETION, NOTHING, "");
      } else {
        content = content(value);
        if (content.kind() == SinkEvent.Kind.ROW && content.fields() instanceof ObjectNode row) {
          warnings = UnavailableFields.mark(record.headers(), row);
        }
        JsonNode flags =
            content.kind() == SinkEvent.Kind.ROW ? raisedFlags(content.fields()) : NOTHING;
        if (content.kind() == SinkEvent.Kind.DELETION || !flags.isEmpty()) {
          justDeleted.put(partition, new DeleteEvent(key, flags, record.originalKafkaOffset()));
        }
      }
    } catch (BadEventException e) {
      content = new Content(SinkEvent.Kind.UNREADABLE, NOTHING, e.problem());
    }
    return new SinkEvent(
        record,
        content.kind(),
        key,
        content.fields(),
        content.note(),
        warnings,
        replayOffset,
        OVERHEAD_BYTES + data.bytes(),
        now);
  }

  /** Another task may read on, so what comes next need not follow what came last. */
  public void forget(Collection<TopicPartition> partitions) {
    partitions.forEach(justDeleted::remove);
  }

  private static JsonNode raisedFlags(JsonNode row) {
    ObjectNode flags = JsonNodeFactory.instance.objectNode();
    for (String flag : SinkEvent.DELETION_FLAGS) {
      if (row.path(flag).asText().strip().equalsIgnoreCase("true")) {
        flags.put(flag, true);
      }
    }
    return flags;
  }

  private static JsonNode value(
      ConnectValueReader data, @Nullable Schema schema, @Nullable Object value) {
    JsonNode tree = parsed(data, data.tree(schema, value));
    JsonNode payload = LogicalTypes.unwrap(tree);
    return tree.isObject() ? parsed(data, payload) : payload;
  }

  private static JsonNode parsed(ConnectValueReader data, JsonNode tree) {
    if (tree.isTextual()) {
      if (tree.asText().indexOf('\uFFFD') >= 0) {
        throw new BadEventException(
            "The value holds U+FFFD, which stands for bytes in another encoding. Produce UTF-8, or set the converter's encoding.");
      }
      return data.count(EventJson.parse(tree.asText()));
    }
    return tree.isBinary() ? data.count(EventJson.parse(LogicalTypes.bytes(tree))) : tree;
  }

  /** Most events never need their message key, so one that cannot be read counts as none. */
  private static JsonNode key(
      ConnectValueReader data, @Nullable Schema schema, @Nullable Object key) {
    try {
      JsonNode tree = data.tree(schema, key);
      if (tree.isBinary()) {
        tree =
            TextNode.valueOf(
                UTF_8.newDecoder().decode(ByteBuffer.wrap(LogicalTypes.bytes(tree))).toString());
      }
      return parsedIfObject(LogicalTypes.unwrap(parsedIfObject(tree)));
    } catch (BadEventException | CharacterCodingException e) {
      return NOTHING;
    }
  }

  private static JsonNode parsedIfObject(JsonNode key) {
    return key.isTextual() && EventJson.startsWith(key.asText(), "{\"")
        ? EventJson.parse(key.asText())
        : key;
  }

  private static Content content(JsonNode value) {
    if (!isDebezium(value)) {
      return row(value);
    }
    String operation = value.path("op").asText();
    return switch (operation) {
      case "d" -> new Content(SinkEvent.Kind.DELETION, value.path("before"), "");
      case "t", "m" ->
          new Content(
              SinkEvent.Kind.IGNORED,
              NOTHING,
              "Debezium's "
                  + (operation.equals("t") ? "truncate" : "message")
                  + " events are skipped, and delete nothing.");
      // Debezium's MongoDB connector gives the document as text.
      default ->
          row(
              value.path("after").isTextual()
                  ? EventJson.parse(value.path("after").asText())
                  : value.path("after"));
    };
  }

  private static Content row(JsonNode value) {
    if (!value.isObject()) {
      throw BadEventException.of(
          value, "is not an object of field codes and values. Send one object in each message.");
    }
    return new Content(SinkEvent.Kind.ROW, value, "");
  }

  private static boolean isDebezium(JsonNode value) {
    String operation = value.path("op").asText();
    boolean rows = value.path("after").isObject() || value.path("before").isObject();
    boolean bare =
        (operation.equals("t") || operation.equals("m"))
            && (value.has("ts_ms") || value.has("after") || value.size() == 1);
    return DEBEZIUM_OPERATIONS.contains(operation)
        && (rows || bare || value.path("source").isObject());
  }
}
