package io.github.kintoneconnect.sink.event;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BinaryNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Set;
import java.util.UUID;
import java.util.stream.IntStream;

/**
 * What Debezium puts in place of a large value that did not change. Each column type has its own.
 */
public final class DebeziumUnavailableValue {
  private static final String TEXT = "__debezium_unavailable_value";
  static final JsonNode PLACEHOLDER = TextNode.valueOf(TEXT);
  private static final byte[] BYTES = TEXT.getBytes(UTF_8);

  /** For text, for bytes in each binary.handling.mode, for an hstore, and for an array of uuid. */
  private static final Set<String> TEXTS =
      Set.of(
          TEXT,
          Base64.getEncoder().encodeToString(BYTES),
          HexFormat.of().formatHex(BYTES),
          "{\"" + TEXT + "\":\"" + TEXT + "\"}",
          UUID.nameUUIDFromBytes(BYTES).toString());

  private DebeziumUnavailableValue() {}

  /** Whether a value is the placeholder. */
  public static boolean is(JsonNode value) {
    JsonNode item = value.isArray() && value.size() == 1 ? value.path(0) : value;
    if (item.isTextual()) {
      return TEXTS.contains(item.textValue());
    } else if (item instanceof BinaryNode binary) {
      return Arrays.equals(binary.binaryValue(), BYTES);
    }
    return value.has(TEXT)
        || (value.size() == BYTES.length
            && IntStream.range(0, BYTES.length)
                .allMatch(i -> value.path(i).intValue() == BYTES[i]));
  }
}
