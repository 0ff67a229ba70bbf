package io.github.kintoneconnect.simulator;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.kintoneconnect.simulator.http.RawResponse;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * JSON as plain maps and lists. A value of the wrong shape is a {@code CB_IJ01}, and null is empty.
 */
final class PlainJson {
  /** Writes a response as it is sent. */
  interface Writer {
    void write(JsonGenerator json) throws IOException;
  }

  private static final ObjectMapper MAPPER =
      new ObjectMapper()
          .enable(
              DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS,
              DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .disable(JsonGenerator.Feature.AUTO_CLOSE_TARGET);

  private PlainJson() {}

  static Map<?, ?> parse(byte[] body) {
    try {
      return object(MAPPER.readValue(body, Object.class));
    } catch (IOException e) {
      throw ErrorCode.CB_IJ01.refusal();
    }
  }

  static RawResponse response(int status, Object body) {
    return streamed(status, json -> json.writeObject(body));
  }

  static RawResponse streamed(int status, Writer writer) {
    return new RawResponse(
        status,
        "application/json; charset=utf-8",
        out -> {
          try (JsonGenerator json = MAPPER.createGenerator(out)) {
            writer.write(json);
          }
        });
  }

  static String write(Writer writer) {
    var text = new StringWriter();
    try (JsonGenerator json = MAPPER.createGenerator(text)) {
      writer.write(json);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  static Map<?, ?> object(@Nullable Object value) {
    if (value == null) {
      return Map.of();
    }
    if (value instanceof Map<?, ?> map) {
      return map;
    }
    throw ErrorCode.CB_IJ01.refusal();
  }

  static List<?> array(@Nullable Object value) {
    if (value == null) {
      return List.of();
    }
    if (value instanceof List<?> list) {
      return list;
    }
    throw ErrorCode.CB_IJ01.refusal();
  }

  static String text(@Nullable Object value) {
    if (value instanceof String text) {
      return text;
    }
    if (value instanceof Map || value instanceof Collection) {
      throw ErrorCode.CB_IJ01.refusal();
    }
    return value == null ? "" : value.toString();
  }
}
