package io.github.kintoneconnect.source.offset;

import io.github.kintoneconnect.client.text.UserText;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * Reads the values of an offset, which a person may have written. Each mistake is an {@link
 * IllegalArgumentException}.
 */
final class OffsetFields {
  static final Instant LATEST = Instant.parse("9999-12-31T23:59:00Z");

  private static final Pattern WHOLE = Pattern.compile("[0-9]{1,18}");

  private final Map<String, ?> values;

  interface Decoder<T> {
    T unpack(String packed) throws IOException;
  }

  OffsetFields(Map<String, ?> values) {
    this.values = values;
  }

  boolean has(String key) {
    return values.get(key) != null;
  }

  String text(String key) {
    Object value = values.get(key);
    if (value instanceof String || value instanceof Number || value instanceof Boolean) {
      return value.toString();
    }
    throw mistake(key, value == null ? "is missing" : "is not a plain value");
  }

  long number(String key, long max) {
    return number(key, text(key), max);
  }

  static long number(String key, String text, long max) {
    if (!WHOLE.matcher(text).matches() || Long.parseLong(text) > max) {
      throw mistake(key, "holds " + UserText.quote(text) + ", not a whole number from 0 to " + max);
    }
    return Long.parseLong(text);
  }

  /** Whether the value is the first of its two spellings. */
  boolean either(String key, String first, String second) {
    String text = text(key);
    if (!text.equals(first) && !text.equals(second)) {
      throw mistake(key, "holds " + UserText.quote(text) + ", not " + first + " or " + second);
    }
    return text.equals(first);
  }

  Instant time(String key) {
    return time(key, text(key));
  }

  static Instant time(String key, String text) {
    Instant time;
    try {
      time = OffsetDateTime.parse(text.strip()).toInstant();
    } catch (DateTimeException e) {
      throw mistake(
          key,
          "holds "
              + UserText.quote(text)
              + ", not a time with a zone such as 2026-04-01T09:00:00+09:00");
    }
    if (time.isBefore(Instant.EPOCH) || time.isAfter(LATEST)) {
      throw mistake(key, "is not between the years 1970 and 9999");
    }
    return time;
  }

  <T> T packed(String key, Decoder<T> decoder) {
    try {
      return decoder.unpack(text(key));
    } catch (IOException e) {
      throw mistake(key, "is damaged (" + UserText.oneLine(String.valueOf(e.getMessage())) + ")");
    }
  }

  static IllegalArgumentException mistake(String key, String problem) {
    return new IllegalArgumentException(UserText.quote(key) + " " + problem);
  }
}
