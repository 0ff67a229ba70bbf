package io.github.kintoneconnect.source.message;

import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;

/**
 * Reads Kintone's dates and times. Its own fixed-width spellings skip the general parsers, which
 * cost more than the rest of a record.
 */
public final class IsoTimes {
  private IsoTimes() {}

  /** Reads a datetime, or throws {@link java.time.DateTimeException}. */
  public static Instant instant(String text) {
    if (!hasShape(text, "0000-00-00T00:00:00Z")) {
      return OffsetDateTime.parse(text).toInstant();
    }
    return leadingDate(text)
        .atTime(digits(text, 11, 13), digits(text, 14, 16), digits(text, 17, 19))
        .toInstant(ZoneOffset.UTC);
  }

  static LocalDate date(String text) {
    return hasShape(text, "0000-00-00") ? leadingDate(text) : LocalDate.parse(text);
  }

  static LocalTime time(String text) {
    return hasShape(text, "00:00")
        ? LocalTime.of(digits(text, 0, 2), digits(text, 3, 5))
        : LocalTime.parse(text);
  }

  private static LocalDate leadingDate(String text) {
    return LocalDate.of(digits(text, 0, 4), digits(text, 5, 7), digits(text, 8, 10));
  }

  private static int digits(String text, int from, int to) {
    return Integer.parseInt(text, from, to, 10);
  }

  private static boolean hasShape(String text, String shape) {
    if (text.length() != shape.length()) {
      return false;
    }
    for (int i = 0; i < shape.length(); i++) {
      char character = text.charAt(i);
      if (shape.charAt(i) == '0'
          ? character < '0' || character > '9'
          : character != shape.charAt(i)) {
        return false;
      }
    }
    return true;
  }
}
