package io.github.kintoneconnect.sink.event;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.Collection;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.connect.data.Date;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.data.Time;
import org.jspecify.annotations.Nullable;

/** Copies one message's Connect values into trees, within the limits of size and nesting. */
final class ConnectValueReader {
  private static final long MAX_BYTES = 64L << 20;
  private static final int NODE_BYTES = 64;
  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

  private long bytes;
  private boolean garbledText;

  long bytes() {
    return bytes;
  }

  /** Whether text since the last call had U+FFFD, which decoders put in place of bad bytes. */
  boolean takeGarbledText() {
    boolean seen = garbledText;
    garbledText = false;
    return seen;
  }

  JsonNode tree(@Nullable Schema schema, @Nullable Object value) {
    return tree(schema, value, 0);
  }

  /** Adds a tree that was parsed from the message's text to its size. */
  JsonNode count(JsonNode parsed) {
    grow(NODE_BYTES);
    garbledText |= parsed.isTextual() && parsed.textValue().indexOf('\uFFFD') >= 0;
    parsed.forEach(this::count);
    return parsed;
  }

  private JsonNode tree(@Nullable Schema schema, @Nullable Object value, int depth) {
    if (depth > EventJson.MAX_DEPTH) {
      throw new BadEventException(
          "The event is nested more than " + EventJson.MAX_DEPTH + " levels deep. Flatten it.");
    }
    grow(NODE_BYTES);
    String logicalType = schema == null ? "" : Objects.requireNonNullElse(schema.name(), "");
    if (value instanceof Struct struct) {
      ObjectNode object = NODES.objectNode();
      for (Field field : struct.schema().fields()) {
        // Struct.get would turn an explicit null into the schema's default.
        object.set(
            field.name(), tree(field.schema(), struct.getWithoutDefault(field.name()), depth + 1));
      }
      return LogicalTypes.apply(logicalType, 0, object);
    }
    if (value instanceof Map<?, ?> map) {
      Schema values =
          schema != null && schema.type() == Schema.Type.MAP ? schema.valueSchema() : null;
      ObjectNode object = NODES.objectNode();
      map.forEach(
          (name, item) -> {
            grow(String.valueOf(name).length());
            object.set(String.valueOf(name), tree(values, item, depth + 1));
          });
      return object;
    }
    if (value instanceof Collection<?> list) {
      Schema items =
          schema != null && schema.type() == Schema.Type.ARRAY ? schema.valueSchema() : null;
      ArrayNode array = NODES.arrayNode();
      list.forEach(item -> array.add(tree(items, item, depth + 1)));
      return array;
    }
    if (value instanceof java.util.Date date) {
      return temporal(logicalType, date);
    }
    return value instanceof BigDecimal decimal
        ? NODES.numberNode(decimal)
        : LogicalTypes.apply(logicalType, 0, scalar(value));
  }

  @SuppressWarnings("JavaUtilDate") // Connect's dates and times are of this type.
  private static JsonNode temporal(String logicalType, java.util.Date date) {
    Instant instant = Instant.ofEpochMilli(date.getTime());
    return NODES.pojoNode(
        switch (logicalType) {
          case Date.LOGICAL_NAME -> LocalDate.ofInstant(instant, ZoneOffset.UTC);
          case Time.LOGICAL_NAME -> LocalTime.ofInstant(instant, ZoneOffset.UTC);
          default -> instant;
        });
  }

  private JsonNode scalar(@Nullable Object value) {
    if (value == null) {
      return NODES.nullNode();
    } else if (value instanceof CharSequence text) {
      grow(2L * text.length());
      String string = text.toString();
      garbledText |= string.indexOf('\uFFFD') >= 0;
      return NODES.textNode(string);
    } else if (value instanceof Boolean flag) {
      return NODES.booleanNode(flag);
    } else if (value instanceof Double number) {
      return NODES.numberNode(number);
    } else if (value instanceof Float number) {
      // Widening would turn 0.1 into 0.10000000149.
      return NODES.numberNode(Double.parseDouble(number.toString()));
    } else if (value instanceof BigInteger number) {
      return NODES.numberNode(number);
    } else if (value instanceof Number number) {
      return NODES.numberNode(number.longValue());
    } else if (value instanceof byte[] content) {
      grow(content.length);
      return NODES.binaryNode(content);
    } else if (value instanceof ByteBuffer buffer) {
      byte[] content = new byte[buffer.remaining()];
      buffer.duplicate().get(content);
      return scalar(content);
    }
    throw new BadEventException(
        "The event holds a value that is not Connect data, such as text, a number, a list or a struct. Check the converter and the transforms.");
  }

  private void grow(long more) {
    bytes += more;
    if (bytes > MAX_BYTES) {
      throw new BadEventException(
          "The event takes more than " + (MAX_BYTES >> 20) + " MiB of memory. Split it.");
    }
  }
}
