package io.github.kintoneconnect.sink.event;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.BinaryNode;
import com.fasterxml.jackson.databind.node.DecimalNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.POJONode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.time.temporal.Temporal;
import java.util.Base64;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What Connect's and Debezium's schema names make of plain numbers, text and bytes. */
public final class LogicalTypes {
  private static final int MAX_DECIMAL_BYTES = 256;

  /** Avro converters give a union as a struct with a field for each branch. */
  private static final List<String> AVRO_UNIONS =
      List.of("io.confluent.connect.avro.Union", "connect_union_");

  /** With time.precision.mode=isostring, Debezium appends a Z to values that have no zone. */
  private static final List<String> WALL_CLOCK_TEXTS =
      List.of("io.debezium.time.IsoTime", "io.debezium.time.IsoTimestamp");

  private LogicalTypes() {}

  /** The payload of JsonConverter's envelope, read by its schema. Any other tree stays as it is. */
  static JsonNode unwrap(JsonNode tree) {
    boolean envelope =
        tree.size() == 2
            && tree.has("payload")
            && (tree.path("schema").has("type")
                || tree.path("schema").isNull()
                || (tree.path("schema").isObject() && tree.path("payload").isObject()));
    return envelope ? typed(tree.path("schema"), tree.path("payload")) : tree;
  }

  private static JsonNode typed(JsonNode schema, JsonNode value) {
    if (value instanceof ObjectNode object) {
      for (JsonNode field : schema.path("fields")) {
        String name = field.path("field").asText();
        if (object.has(name)) {
          object.set(name, typed(field, object.path(name)));
        }
      }
    } else if (value instanceof ArrayNode array) {
      for (int i = 0; i < array.size(); i++) {
        array.set(i, typed(schema.path("items"), array.path(i)));
      }
    }
    boolean base64 = value.isTextual() && schema.path("type").asText().equals("bytes");
    return apply(
        schema.path("name").asText(),
        schema.path("parameters").path("scale").asInt(),
        base64 ? BinaryNode.valueOf(bytes(value)) : value);
  }

  static JsonNode apply(String name, int scale, JsonNode value) {
    if (name.isEmpty() || value.isNull()) {
      return value;
    } else if (name.equals("org.apache.kafka.connect.data.Decimal") && !value.isNumber()) {
      return decimal(value, scale);
    } else if (name.equals("io.debezium.data.VariableScaleDecimal")) {
      return variableScale(value);
    } else if (AVRO_UNIONS.stream().anyMatch(name::startsWith)) {
      return value
          .valueStream()
          .filter(branch -> !branch.isNull())
          .findFirst()
          .orElse(NullNode.getInstance());
    } else if (WALL_CLOCK_TEXTS.contains(name) && value.asText().endsWith("Z")) {
      return TextNode.valueOf(value.asText().substring(0, value.asText().length() - 1));
    }
    try {
      Temporal temporal =
          value.isIntegralNumber() && value.canConvertToLong()
              ? temporal(name, value.longValue())
              : null;
      return temporal == null ? value : JsonNodeFactory.instance.pojoNode(temporal);
    } catch (DateTimeException | ArithmeticException e) {
      // Only a field that is written may reject the event, and none takes this text as a date.
      return new POJONode(value + " as " + name);
    }
  }

  /** Debezium's {@code {scale, value}}, which is plain to see without its schema too. */
  public static JsonNode variableScale(JsonNode value) {
    boolean fits =
        value.size() == 2 && value.path("scale").canConvertToInt() && value.hasNonNull("value");
    return fits ? decimal(value.path("value"), value.path("scale").intValue()) : value;
  }

  /** Bytes, or the base64 text that JSON makes of them. */
  public static byte[] bytes(JsonNode value) {
    if (value instanceof BinaryNode binary) {
      return binary.binaryValue();
    }
    try {
      if (value.isTextual()) {
        return Base64.getDecoder().decode(value.asText().replace("\n", "").replace("\r", ""));
      }
    } catch (IllegalArgumentException e) {
      throw BadEventException.of(value, "is not base64.");
    }
    throw BadEventException.of(value, "is neither bytes nor base64 text.");
  }

  private static JsonNode decimal(JsonNode unscaled, int scale) {
    if (DebeziumUnavailableValue.is(unscaled)) {
      return unscaled;
    }
    byte[] bytes = bytes(unscaled);
    if (bytes.length == 0 || bytes.length > MAX_DECIMAL_BYTES) {
      throw BadEventException.of(
          unscaled, "is not a Decimal of 1 to " + MAX_DECIMAL_BYTES + " bytes.");
    }
    return DecimalNode.valueOf(new BigDecimal(new BigInteger(bytes), scale));
  }

  private static @Nullable Temporal temporal(String name, long count) {
    return switch (name) {
      case "org.apache.kafka.connect.data.Date", "io.debezium.time.Date" ->
          LocalDate.ofEpochDay(count);
      case "org.apache.kafka.connect.data.Time", "io.debezium.time.Time" ->
          LocalTime.ofNanoOfDay(Math.multiplyExact(count, 1_000_000));
      case "io.debezium.time.MicroTime" -> LocalTime.ofNanoOfDay(Math.multiplyExact(count, 1_000));
      case "io.debezium.time.NanoTime" -> LocalTime.ofNanoOfDay(count);
      case "org.apache.kafka.connect.data.Timestamp" -> Instant.ofEpochMilli(count);
      case "io.debezium.time.Timestamp" -> wallClock(count, ChronoUnit.MILLIS);
      case "io.debezium.time.MicroTimestamp" -> wallClock(count, ChronoUnit.MICROS);
      case "io.debezium.time.NanoTimestamp" -> wallClock(count, ChronoUnit.NANOS);
      default -> null;
    };
  }

  /** Debezium encodes a timestamp without a zone as if it were in UTC. */
  private static LocalDateTime wallClock(long count, ChronoUnit unit) {
    return LocalDateTime.ofInstant(Instant.EPOCH.plus(count, unit), ZoneOffset.UTC);
  }
}
