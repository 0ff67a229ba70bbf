package io.github.kintoneconnect.sink.event;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.TextNode;
import org.apache.kafka.connect.header.Header;

/** Reads a header whichever header converters wrote and read it. */
final class HeaderValues {
  /** JsonConverter can put a schema around the quoted text of a JSON array. */
  private static final int MAX_WRAPPINGS = 3;

  private HeaderValues() {}

  /**
   * The header's value, with JSON in text or bytes parsed.
   *
   * @throws BadEventException if it starts as JSON and is not
   */
  static JsonNode read(Header header) {
    JsonNode value = new ConnectValueReader().tree(header.schema(), header.value());
    if (value.isBinary()) {
      value = TextNode.valueOf(new String(LogicalTypes.bytes(value), UTF_8));
    }
    for (int i = 0; i < MAX_WRAPPINGS; i++) {
      value = LogicalTypes.unwrap(isJsonText(value) ? EventJson.parse(value.asText()) : value);
    }
    return value;
  }

  /** The same, where a header that cannot be read counts as none. */
  static JsonNode readOrMissing(Header header) {
    try {
      return read(header);
    } catch (BadEventException unreadable) {
      return MissingNode.getInstance();
    }
  }

  private static boolean isJsonText(JsonNode value) {
    return value.isTextual()
        && (EventJson.startsWith(value.asText(), "[")
            || EventJson.startsWith(value.asText(), "{")
            || EventJson.startsWith(value.asText(), "\""));
  }
}
