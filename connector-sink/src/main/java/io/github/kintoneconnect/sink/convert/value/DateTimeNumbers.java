package io.github.kintoneconnect.sink.convert.value;

import static io.github.kintoneconnect.sink.convert.value.DateTimeValues.FIRST_DAY;
import static io.github.kintoneconnect.sink.convert.value.DateTimeValues.LAST_DAY;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.sink.event.BadEventException;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.temporal.Temporal;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads a number that no date or time schema explains. It is in Connect's units (days, milliseconds
 * of the day, epoch milliseconds), unless it looks like another unit and is rejected.
 */
final class DateTimeNumbers {
  private static final long DAY_SECONDS = Duration.ofDays(1).toSeconds();
  private static final long DAY_MILLIS = Duration.ofDays(1).toMillis();

  /** Epoch seconds, read as milliseconds, fall within a year of 1970. */
  private static final long YEAR_MILLIS = 365 * DAY_MILLIS;

  /** A spreadsheet's day number for any day since 2000 gives a later day than this. */
  private static final long LAST_LIKELY_DAY = LocalDate.of(2069, 12, 31).toEpochDay();

  private static final LocalDate SPREADSHEET_DAY_ZERO = LocalDate.of(1899, 12, 30);
  private static final long LAST_LIKELY_SPREADSHEET_DAY = 99_999;

  /** As epoch seconds, the days that mean "never" and "for ever" would be read as 1968 and 1978. */
  private static final long NEVER_SECONDS = LocalDate.of(1, 1, 1).toEpochDay() * DAY_SECONDS;

  private static final long FOR_EVER_SECONDS = LAST_DAY.plusDays(1).toEpochDay() * DAY_SECONDS;

  /** As epoch milliseconds, 202407050930 is in 1976 and 20240705093000 in 2611. */
  private static final Pattern PACKED_DATE =
      Pattern.compile(
          "((?:19|20)\\d\\d|9999)(0[1-9]|1[0-2])([0-3]\\d)(?:[0-2]\\d(?:[0-5]\\d){1,2})?");

  private static final Pattern PACKED_TIME =
      Pattern.compile("([01]?\\d|2[0-3])([0-5]\\d)(?:[0-5]\\d)?");
  private static final long LAST_PACKED_TIME = 235_959;

  private DateTimeNumbers() {}

  /**
   * A LocalDate, a LocalTime or an Instant.
   *
   * @param fromSource whether the source connector wrote the event, whose units are Connect's
   */
  static Temporal read(JsonNode value, DateTimeKind kind, ZoneId zone, boolean fromSource) {
    long count = whole(value, kind);
    boolean days =
        kind == DateTimeKind.DATE
            && count >= FIRST_DAY.toEpochDay()
            && count <= LAST_DAY.toEpochDay();
    if (kind == DateTimeKind.TIME) {
      if (isMillisOfDay(count, fromSource)) {
        return LocalTime.ofNanoOfDay(count * 1_000_000);
      }
    } else if (days) {
      if (fromSource || count <= LAST_LIKELY_DAY || count == LAST_DAY.toEpochDay()) {
        return LocalDate.ofEpochDay(count);
      }
    } else if (isEpochMillis(count, kind, zone, fromSource)) {
      return Instant.ofEpochMilli(count);
    }
    throw unknownUnit(value, BigDecimal.valueOf(count), kind);
  }

  /** Names what the number is likely to be, and what Connect would take it for. */
  static BadEventException unknownUnit(JsonNode value, BigDecimal number, DateTimeKind kind) {
    String connectUnit =
        switch (kind) {
          case DATE -> "days since 1970";
          case TIME -> "milliseconds since midnight";
          case DATETIME -> "milliseconds since 1970";
        };
    return kind.rejection(
        value,
        "is a number whose unit is not known: it could be "
            + (kind == DateTimeKind.TIME ? likelyTimeUnit(number) : likelyDateUnit(number))
            + ", or "
            + connectUnit
            + " as Connect counts");
  }

  private static long whole(JsonNode value, DateTimeKind kind) {
    BigDecimal number = NumberValues.read(value);
    try {
      return number.longValueExact();
    } catch (ArithmeticException fractionOrTooLarge) {
      throw unknownUnit(value, number, kind);
    }
  }

  /** 930, 34200 and 93000 are 09:30 in other units, and 120000 is noon as well as 00:02. */
  private static boolean isMillisOfDay(long count, boolean fromSource) {
    return count == 0
        || (count > LAST_PACKED_TIME && count < DAY_MILLIS)
        || (fromSource && count > 0 && count < DAY_MILLIS && count % 60_000 == 0);
  }

  private static boolean isEpochMillis(
      long count, DateTimeKind kind, ZoneId zone, boolean fromSource) {
    long day = Math.floorDiv(count, DAY_MILLIS);
    if (day < FIRST_DAY.toEpochDay() || day > LAST_DAY.toEpochDay()) {
      return false;
    } else if (fromSource && kind == DateTimeKind.DATETIME) {
      return true;
    }
    boolean likelyDay =
        day <= LAST_LIKELY_DAY
            || fromSource
            || day == LAST_DAY.toEpochDay()
            || LocalDate.ofInstant(Instant.ofEpochMilli(count), zone).equals(LAST_DAY);
    return likelyDay
        && Math.abs(count) >= YEAR_MILLIS
        && Math.abs(count - NEVER_SECONDS) > 2 * DAY_SECONDS
        && Math.abs(count - FOR_EVER_SECONDS) > 2 * DAY_SECONDS
        && !PACKED_DATE.matcher(Long.toString(count)).matches();
  }

  private static String likelyDateUnit(BigDecimal number) {
    String digits = number.abs().toBigInteger().toString();
    Matcher packed = PACKED_DATE.matcher(digits);
    if (number.signum() > 0 && packed.matches()) {
      return "the digits of " + packed.replaceFirst("$1-$2-$3");
    } else if (digits.length() == 4 && number.signum() > 0) {
      return "a year";
    } else if (number.signum() > 0 && number.doubleValue() <= LAST_LIKELY_SPREADSHEET_DAY) {
      return "a spreadsheet's day number for " + SPREADSHEET_DAY_ZERO.plusDays(number.longValue());
    } else if (digits.length() <= 8) {
      return "the digits of a date";
    } else if (digits.length() <= 12) {
      return "seconds since 1970";
    }
    return (digits.length() <= 17 ? "microseconds" : "nanoseconds") + " since 1970";
  }

  private static String likelyTimeUnit(BigDecimal number) {
    Matcher packed = PACKED_TIME.matcher(number.toPlainString());
    if (packed.matches()) {
      return "the digits of " + packed.replaceFirst("$1:$2") + ", a count of minutes or seconds";
    } else if (number.stripTrailingZeros().scale() > 0) {
      return "a spreadsheet's fraction of a day, a count of hours";
    }
    return number.doubleValue() < DAY_SECONDS
        ? "a count of hours, minutes or seconds"
        : "microseconds, nanoseconds, a time since 1970";
  }
}
