package io.github.kintoneconnect.sink.event;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.node.POJONode;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.temporal.Temporal;

/** Trees from and to JSON text. */
public final class EventJson {
  static final int MAX_DEPTH = 32;
  private static final int MAX_TOKENS = 1_000_000;
  private static final String BYTE_ORDER_MARK = "\uFEFF";

  private static final ObjectMapper MAPPER =
      JsonMapper.builder(
              JsonFactory.builder()
                  .streamReadConstraints(
                      StreamReadConstraints.builder()
                          .maxNestingDepth(MAX_DEPTH)
                          .maxTokenCount(MAX_TOKENS)
                          .maxStringLength(Integer.MAX_VALUE)
                          .build())
                  .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                  .build())
          .enable(
              DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS,
              DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .addModule(new SimpleModule().addSerializer(Temporal.class, ToStringSerializer.instance))
          .build();

  private EventJson() {}

  /** Parses one JSON value, with or without a byte-order mark. */
  public static JsonNode parse(String text) {
    String json = text.startsWith(BYTE_ORDER_MARK) ? text.substring(1) : text;
    try {
      return MAPPER.readTree(json);
    } catch (IOException | NumberFormatException | ArithmeticException e) {
      throw notJson(json, e);
    }
  }

  /** Whether the text opens with these characters, white space and a byte-order mark aside. */
  public static boolean startsWith(String text, String opening) {
    int matched = 0;
    for (int i = 0; i < text.length() && matched < opening.length(); i++) {
      char next = text.charAt(i);
      if (next == opening.charAt(matched)) {
        matched++;
      } else if (!Character.isWhitespace(next) && next != BYTE_ORDER_MARK.charAt(0)) {
        return false;
      }
    }
    return matched == opening.length();
  }

  /** Text as it is, a date or a time in ISO form, and anything else as JSON. */
  public static String show(JsonNode value) {
    if (value instanceof POJONode temporal) {
      return temporal.getPojo().toString();
    }
    try {
      return value.isContainerNode() ? MAPPER.writeValueAsString(value) : value.asText();
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static BadEventException notJson(String text, Exception failure) {
    if (failure instanceof NumberFormatException
        || failure.getCause() instanceof NumberFormatException) {
      return new BadEventException(
          "The value holds a number whose exponent is too large to read. Correct that number.");
    }
    return new BadEventException(
        JsonMistake.inOneValue(text)
            .map(
                mistake ->
                    "The value is not readable JSON "
                        + (text.lines().count() > 1
                            ? mistake.describe()
                            : mistake.describeInLine()))
            .orElse("The value has over a million parts, or a very long name. Split it."));
  }
}
