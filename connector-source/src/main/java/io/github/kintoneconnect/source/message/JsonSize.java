package io.github.kintoneconnect.source.message;

import java.math.BigDecimal;
import java.util.Collection;
import java.util.Map;
import java.util.function.ToLongFunction;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.Struct;
import org.jspecify.annotations.Nullable;

/**
 * How many bytes a value takes when JsonConverter writes it, or slightly more. That is the largest
 * of the usual formats, and the task cannot ask the worker's own converter.
 */
final class JsonSize {
  /** The longest escape of one UTF-16 unit. */
  private static final int MAX_CHAR_BYTES = 6;

  private static final int MAX_NUMBER_BYTES = 24;

  /** The member names and punctuation that describe one schema. */
  private static final int SCHEMA_OVERHEAD = 80;

  private JsonSize() {}

  static long of(@Nullable Object value) {
    return of(value, JsonSize::ofText);
  }

  /** A bound that is quick to work out, because it reads no text. */
  static long atMost(@Nullable Object value) {
    return of(value, text -> 2 + (long) MAX_CHAR_BYTES * text.length());
  }

  static long ofSchema(Schema schema) {
    long bytes = SCHEMA_OVERHEAD + of(schema.name()) + of(schema.parameters());
    if (schema.type() == Schema.Type.ARRAY) {
      bytes += ofSchema(schema.valueSchema());
    } else if (schema.type() == Schema.Type.STRUCT) {
      for (Field field : schema.fields()) {
        bytes += ofText(field.name()) + ofSchema(field.schema());
      }
    }
    return bytes;
  }

  private static long of(@Nullable Object value, ToLongFunction<String> textSize) {
    if (value == null) {
      return "null".length();
    }
    if (value instanceof String text) {
      return textSize.applyAsLong(text);
    }
    long bytes = 2;
    if (value instanceof Struct struct) {
      for (Field field : struct.schema().fields()) {
        bytes += textSize.applyAsLong(field.name()) + 2 + of(struct.get(field), textSize);
      }
    } else if (value instanceof Collection<?> items) {
      for (Object item : items) {
        bytes += 1 + of(item, textSize);
      }
    } else if (value instanceof Map<?, ?> members) {
      bytes += of(members.keySet(), textSize) + of(members.values(), textSize);
    } else if (value instanceof byte[] content) {
      bytes += (content.length + 2L) / 3 * 4;
    } else if (value instanceof BigDecimal number) {
      // Enough for the digits with a sign, point and exponent, and for base64.
      bytes += number.precision() + 6;
    } else if (value instanceof Long number) {
      bytes += Long.SIZE / 3 - Long.numberOfLeadingZeros(Math.abs(number)) / 3;
    } else {
      bytes = MAX_NUMBER_BYTES;
    }
    return bytes;
  }

  private static long ofText(String text) {
    long bytes = 2;
    for (int index = 0; index < text.length(); index++) {
      bytes += ofChar(text.charAt(index));
    }
    return bytes;
  }

  private static int ofChar(char c) {
    if (c == '"' || c == '\\' || c == '\n' || c == '\r' || c == '\t') {
      return 2;
    }
    if (c < ' ' || Character.isSurrogate(c)) {
      return MAX_CHAR_BYTES;
    }
    return c < 0x80 ? 1 : c < 0x800 ? 2 : 3;
  }
}
