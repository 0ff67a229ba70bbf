package io.github.kintoneconnect.simulator;

import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes the spellings of numbers, dates and times. A parser answers null to anything
 * else.
 */
final class ScalarFormats {
  private static final Pattern NUMBER =
      Pattern.compile("[+-]?(\\d{1,400}(\\.\\d{0,400})?|\\.\\d{1,400})([eE][+-]?\\d{1,3})?");
  private static final Pattern DATE =
      Pattern.compile("([1-9]\\d{3})(?:-(\\d\\d?)(?:-(\\d\\d?))?)?");
  private static final Pattern TIME = Pattern.compile("([01]\\d|2[0-3]):[0-5]\\d");
  private static final Pattern DURATION = Pattern.compile("(-?)(\\d{1,12}):(\\d\\d)");

  private ScalarFormats() {}

  static @Nullable BigDecimal number(String text) {
    return NUMBER.matcher(text).matches() ? new BigDecimal(text) : null;
  }

  static String plain(BigDecimal number) {
    return number.stripTrailingZeros().toPlainString();
  }

  static @Nullable LocalDate date(String text) {
    Matcher date = DATE.matcher(text);
    if (!date.matches()) {
      return null;
    }
    try {
      return LocalDate.of(
          Integer.parseInt(date.group(1)),
          Integer.parseInt(Objects.requireNonNullElse(date.group(2), "1")),
          Integer.parseInt(Objects.requireNonNullElse(date.group(3), "1")));
    } catch (DateTimeException e) {
      return null;
    }
  }

  static boolean isTime(String text) {
    return TIME.matcher(text).matches();
  }

  /** A datetime needs {@code Z} or an offset. A bare date stands for its start in UTC. */
  static @Nullable Long epochSecond(String text) {
    LocalDate date = date(text);
    if (date != null) {
      return date.toEpochDay() * 86_400;
    }
    try {
      OffsetDateTime time = OffsetDateTime.parse(text).withOffsetSameInstant(ZoneOffset.UTC);
      return time.getYear() < 1000 || time.getYear() > 9999 ? null : time.toEpochSecond();
    } catch (DateTimeException e) {
      return null;
    }
  }

  static long startOfMinute(long epochSecond) {
    return Math.floorDiv(epochSecond, 60) * 60;
  }

  static String minute(long epochSecond) {
    return Instant.ofEpochSecond(startOfMinute(epochSecond)).toString();
  }

  /**
   * A number as itself, and a date, time or duration in seconds, as formulas and comparisons see
   * them.
   */
  static @Nullable BigDecimal magnitude(String text) {
    BigDecimal number = number(text);
    if (number != null || text.isEmpty()) {
      return number;
    }
    Matcher duration = DURATION.matcher(text);
    if (duration.matches()) {
      long seconds =
          Long.parseLong(duration.group(2)) * 3600 + Long.parseLong(duration.group(3)) * 60;
      return BigDecimal.valueOf(duration.group(1).isEmpty() ? seconds : -seconds);
    }
    Long second = epochSecond(text);
    return second == null ? null : BigDecimal.valueOf(second);
  }
}
