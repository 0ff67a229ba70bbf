package io.github.kintoneconnect.sink.convert.value;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.POJONode;
import io.github.kintoneconnect.sink.event.BadEventException;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Date, time and datetime fields. Only spellings that begin with the year are unambiguous. */
public final class DateTimeValues {
  private static final String TIME =
      "(?<hour>\\d\\d?)[:時](?<minute>\\d\\d?)(?:分|[:分](?<second>\\d\\d?)(?:[.,]\\d{1,9})?秒?)?";
  private static final String OFFSET = " ?(?<offset>[Zz]|UTC|GMT|JST|[+-]\\d\\d(?::?\\d\\d)?)?";
  private static final Pattern TIME_ONLY = Pattern.compile(TIME + OFFSET);
  private static final Pattern DATE_AND_TIME =
      Pattern.compile(
          "(?<year>\\d{4})(?:[-/.年](?<month>\\d\\d?)[-/.月](?<day>\\d\\d?)日?|(?<packed>\\d{4}))(?:(?:[Tt]| +|(?<=日))"
              + TIME
              + ")?"
              + OFFSET
              // A zone's name is passed over, so an offset must stand before it.
              + "(?:(?<=Z|[+-]\\d\\d:\\d\\d)\\[[\\w/+-]+])?");

  /** Without seconds or ISO's T, 9:30-11:00 is far more often a meeting than an offset. */
  private static final Pattern RANGE =
      Pattern.compile("(.*[ 日])?\\d\\d?[:時]\\d\\d?分? ?-\\d\\d(:?\\d\\d)?");

  /** As epoch milliseconds, 202407050930 is in 1976 and 20240705093000 in 2611. */
  private static final Pattern PACKED =
      Pattern.compile("(19|20)\\d\\d(0[1-9]|1[0-2])[0-3]\\d[0-2]\\d([0-5]\\d){1,2}");

  private static final long LAST_PACKED_TIME = 235_959;

  private static final LocalDate FIRST_DAY = LocalDate.of(1000, 1, 1);
  private static final LocalDate LAST_DAY = LocalDate.of(9999, 12, 31);
  private static final long DAY_MILLIS = Duration.ofDays(1).toMillis();

  /** Epoch seconds, read as milliseconds, fall within a year of 1970. */
  private static final long YEAR_MILLIS = 365 * DAY_MILLIS;

  /**
   * A date with a negative offset. It is no datetime, as 2024-07-05-09:30 may mean half past nine.
   */
  private record OffsetDate(LocalDate day) {}

  private DateTimeValues() {}

  public static String date(JsonNode value, ZoneId zone) {
    Object read = value.isNumber() ? daysOrMillis(value) : read(value);
    if (read instanceof OffsetDate zoned) {
      read = zoned.day();
    }
    LocalDate date =
        read instanceof LocalDate day
            ? day
            : wallClock(read, zone)
                .map(LocalDateTime::toLocalDate)
                .orElseThrow(
                    () ->
                        BadEventException.of(
                            value, "is not a date. Write it year first, like 2024-07-05."));
    return inRange(date, value).toString();
  }

  public static String time(JsonNode value, ZoneId zone) {
    Object read = value.isNumber() ? millisOfDay(value) : read(value);
    if (read instanceof OffsetTime zoned) {
      if (!zone.getRules().getTransitionRules().isEmpty()) {
        throw BadEventException.of(
            value,
            "has an offset but no day, and " + zone + " has summer time. Send the local time.");
      }
      read =
          zoned
              .withOffsetSameInstant(zone.getRules().getOffset(LAST_DAY.atStartOfDay()))
              .toLocalTime();
    }
    LocalTime time =
        read instanceof LocalTime local
            ? local
            : wallClock(read, zone)
                .map(LocalDateTime::toLocalTime)
                .orElseThrow(
                    () ->
                        BadEventException.of(
                            value, "is not a time. Write it like 09:30, from 00:00 to 23:59."));
    return time.truncatedTo(ChronoUnit.MINUTES).toString();
  }

  /**
   * A datetime in UTC, to the minute.
   *
   * @param connectUnits whether a bare number is known to be milliseconds, as the source's are
   */
  public static String dateTime(JsonNode value, ZoneId zone, boolean connectUnits) {
    Object read = value.isNumber() ? epochMillis(value, connectUnits) : read(value);
    Instant instant;
    if (read instanceof Instant exact) {
      instant = exact;
    } else if (read instanceof LocalDateTime local) {
      instant = local.atZone(zone).toInstant();
    } else if (read instanceof LocalDate day) {
      instant = inRange(day, value).atStartOfDay(zone).toInstant();
    } else {
      throw BadEventException.of(
          value, "is not a datetime. Write it year first, like 2024-07-05T09:30:00+09:00.");
    }
    inRange(LocalDate.ofInstant(instant, ZoneOffset.UTC), value);
    return instant.truncatedTo(ChronoUnit.MINUTES).toString();
  }

  private static Optional<LocalDateTime> wallClock(@Nullable Object read, ZoneId zone) {
    if (read instanceof Instant instant) {
      return Optional.of(LocalDateTime.ofInstant(instant, zone));
    }
    return read instanceof LocalDateTime local ? Optional.of(local) : Optional.empty();
  }

  private static LocalDate inRange(LocalDate date, JsonNode value) {
    if (date.isBefore(FIRST_DAY) || date.isAfter(LAST_DAY)) {
      throw BadEventException.of(value, "is outside the years 1000 to 9999.");
    }
    return date;
  }

  private static Object daysOrMillis(JsonNode value) {
    long count = NumberValues.whole(value);
    return count >= FIRST_DAY.toEpochDay() && count <= LAST_DAY.toEpochDay()
        ? LocalDate.ofEpochDay(count)
        : epochMillis(value, false);
  }

  private static Instant epochMillis(JsonNode value, boolean certain) {
    long millis = NumberValues.whole(value);
    boolean otherUnit =
        (millis > -YEAR_MILLIS && millis < YEAR_MILLIS)
            || PACKED.matcher(Long.toString(millis)).matches();
    if ((!certain && otherUnit)
        || millis / DAY_MILLIS > LAST_DAY.toEpochDay()
        || millis / DAY_MILLIS < FIRST_DAY.toEpochDay()) {
      throw BadEventException.of(
          value,
          "has no schema to give its unit, and is not plausible as epoch milliseconds (or days, for a date). Send ISO 8601 text, or a schema.");
    }
    return Instant.ofEpochMilli(millis);
  }

  private static LocalTime millisOfDay(JsonNode value) {
    long millis = NumberValues.whole(value);
    // 930, 34200 and 93000 are 09:30 in other units, and would be stored as about midnight.
    boolean otherUnit = millis <= LAST_PACKED_TIME && millis % 60_000 != 0;
    if (millis < 0 || millis >= DAY_MILLIS || otherUnit) {
      throw BadEventException.of(
          value,
          "has no schema to give its unit, and is not plausible as milliseconds of the day. Send text like 09:30, or a schema.");
    }
    return LocalTime.ofNanoOfDay(millis * 1_000_000);
  }

  /** The {@code java.time} value that a schema or the text gives, or null. */
  private static @Nullable Object read(JsonNode value) {
    if (value instanceof POJONode typed) {
      return typed.getPojo();
    }
    String text = value.isTextual() ? TextValues.spelling(value) : "";
    if (text.indexOf('T') < 0 && RANGE.matcher(text).matches()) {
      throw BadEventException.of(
          value,
          "looks like a range of times. Send one time, with seconds before any negative offset.");
    }
    try {
      Matcher full = DATE_AND_TIME.matcher(text);
      if (full.matches()) {
        return dateAndTime(full);
      }
      Matcher time = TIME_ONLY.matcher(text);
      if (!time.matches()) {
        return null;
      }
      return time.group("offset") == null ? clock(time) : clock(time).atOffset(offset(time));
    } catch (DateTimeException e) {
      throw BadEventException.of(value, "does not exist: " + e.getMessage() + ".");
    }
  }

  private static @Nullable Object dateAndTime(Matcher text) {
    LocalDate date =
        text.group("packed") == null
            ? LocalDate.of(number(text, "year"), number(text, "month"), number(text, "day"))
            : LocalDate.of(
                number(text, "year"), number(text, "packed") / 100, number(text, "packed") % 100);
    if (text.group("hour") == null) {
      String offset = text.group("offset");
      if (offset == null || !offset.startsWith("-")) {
        return date;
      }
      // 2024/7/5-10 is a range of days.
      return offset.contains(":") ? new OffsetDate(date) : null;
    }
    LocalDateTime local = date.atTime(clock(text));
    return text.group("offset") == null ? local : local.toInstant(offset(text));
  }

  private static LocalTime clock(Matcher text) {
    return LocalTime.of(
        number(text, "hour"),
        number(text, "minute"),
        text.group("second") == null ? 0 : number(text, "second"));
  }

  private static ZoneOffset offset(Matcher text) {
    return switch (text.group("offset")) {
      case "Z", "z", "UTC", "GMT" -> ZoneOffset.UTC;
      case "JST" -> ZoneOffset.ofHours(9);
      default -> ZoneOffset.of(text.group("offset"));
    };
  }

  private static int number(Matcher text, String group) {
    return Integer.parseInt(text.group(group));
  }
}
