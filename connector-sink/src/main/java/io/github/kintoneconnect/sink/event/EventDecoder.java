package io.github.kintoneconnect.sink.event;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.header.Headers;
import org.apache.kafka.connect.sink.SinkRecord;
import org.jspecify.annotations.Nullable;

/** Takes a message out of its envelopes. Any message gives an event, if only an unreadable one. */
public final class EventDecoder {
  private static final JsonNode NOTHING = NullNode.getInstance();
  private static final int OVERHEAD_BYTES = 256;
  private static final String GARBLED_TEXT =
      "Some text holds U+FFFD, which stands for bytes that were read in the wrong encoding, such as Shift_JIS as UTF-8. It is written as it is. Check the encoding at the producer.";

  /** By partition, a delete event that nothing has followed yet. */
  private final Map<TopicPartition, DeleteEvent> justDeleted = new HashMap<>();

  /** Transaction markers take up offsets, so its tombstone need not have the next one. */
  private record DeleteEvent(JsonNode key, List<ChangeMarker> markers, long offset) {}

  private record Content(
      SinkEvent.Kind kind, JsonNode fields, List<ChangeMarker> markers, String note) {
    Content(SinkEvent.Kind kind, JsonNode fields, String note) {
      this(kind, fields, List.of(), note);
    }

    /** Whether it is a deletion, or is one unless the form has fields for its markers. */
    boolean mayDelete() {
      return kind == SinkEvent.Kind.DELETION || ChangeMarkers.anyDeletes(markers);
    }
  }

  public SinkEvent decode(SinkRecord record, Instant now) {
    TopicPartition partition = SinkEvent.partitionOf(record);
    DeleteEvent deletedBefore = justDeleted.remove(partition);
    ConnectValueReader reader = new ConnectValueReader();
    JsonNode key = key(reader, record.keySchema(), record.key());
    // A message key in a binary format does no harm while nothing needs it.
    reader.takeGarbledText();
    long replayOffset = record.originalKafkaOffset();
    Content content;
    List<String> warnings = List.of();
    try {
      JsonNode value = value(reader, record.valueSchema(), record.value());
      if (value.isNull() && deletedBefore != null && key.equals(deletedBefore.key())) {
        content =
            new Content(SinkEvent.Kind.REPEATED_DELETION, NOTHING, deletedBefore.markers(), "");
        replayOffset = deletedBefore.offset();
      } else if (value.isNull()) {
        content = new Content(SinkEvent.Kind.DELETION, NOTHING, "");
      } else {
        content = content(value, record.headers());
        if (content.kind() == SinkEvent.Kind.ROW && content.fields() instanceof ObjectNode row) {
          warnings = UnavailableFields.mark(record.headers(), row);
        }
        if (reader.takeGarbledText()) {
          warnings = new ArrayList<>(warnings);
          warnings.add(GARBLED_TEXT);
        }
        if (content.mayDelete()) {
          justDeleted.put(
              partition, new DeleteEvent(key, content.markers(), record.originalKafkaOffset()));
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
        content.markers(),
        content.note(),
        warnings,
        replayOffset,
        OVERHEAD_BYTES + reader.bytes(),
        now);
  }

  /** Another task may read on, so what comes next need not follow what came last. */
  public void forget(Collection<TopicPartition> partitions) {
    partitions.forEach(justDeleted::remove);
  }

  private static JsonNode value(
      ConnectValueReader reader, @Nullable Schema schema, @Nullable Object value) {
    JsonNode tree = parsed(reader, reader.tree(schema, value));
    JsonNode payload = LogicalTypes.unwrap(tree);
    return tree.isObject() ? parsed(reader, payload) : payload;
  }

  private static JsonNode parsed(ConnectValueReader reader, JsonNode tree) {
    if (tree.isTextual()) {
      return reader.count(MessageText.parse(tree.asText()));
    }
    return tree.isBinary() ? reader.count(MessageText.parse(LogicalTypes.bytes(tree))) : tree;
  }

  /** Most events never need their message key, so one that cannot be read counts as none. */
  private static JsonNode key(
      ConnectValueReader reader, @Nullable Schema schema, @Nullable Object key) {
    try {
      JsonNode tree = reader.tree(schema, key);
      if (tree.isBinary()) {
        // Not UnicodeText: it would take the bytes of a number for UTF-16 or UTF-32.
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

  private static Content content(JsonNode value, Headers headers) {
    if (!value.isObject()) {
      throw BadEventException.of(
          value, "is not an object of field codes and values. Send one object in each message.");
    }
    Optional<ChangeMarker> debezium = ChangeEnvelopes.exactDebezium(value);
    if (debezium.isEmpty()) {
      return new Content(SinkEvent.Kind.ROW, value, ChangeMarkers.inMessage(value, headers), "");
    }
    ChangeMarker envelope = debezium.get();
    JsonNode row = envelope.row();
    return switch (envelope.operation()) {
      case WRITE -> new Content(SinkEvent.Kind.ROW, row, ChangeMarkers.inUnwrappedRow(row), "");
      case DELETE -> new Content(SinkEvent.Kind.DELETION, row, "");
      case SKIP -> new Content(SinkEvent.Kind.IGNORED, NOTHING, envelope.note());
      case REJECT -> new Content(SinkEvent.Kind.UNREADABLE, NOTHING, envelope.note());
    };
  }
}
