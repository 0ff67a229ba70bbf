package io.github.kintoneconnect.sink.convert.value;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.POJONode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.github.kintoneconnect.sink.event.BadEventException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.time.temporal.Temporal;
import java.util.Optional;

/**
 * Converts values for date, time and datetime fields. In each method, {@code fromSource} says that
 * the source connector wrote the event, so that a bare number is known to be in Connect's units.
 */
public final class DateTimeValues {
  static final LocalDate FIRST_DAY = LocalDate.of(1000, 1, 1);
  static final LocalDate LAST_DAY = LocalDate.of(9999, 12, 31);

  private DateTimeValues() {}

  /** A date, or the day of a datetime in the zone. */
  public static String date(JsonNode value, ZoneId zone, boolean fromSource) {
    Temporal read = read(value, DateTimeKind.DATE, zone, fromSource);
    LocalDate date =
        read instanceof LocalDate day
            ? day
            : localDateTime(read, zone)
                .orElseThrow(() -> DateTimeKind.DATE.unreadable(value))
                .toLocalDate();
    return inRange(date, value).toString();
  }

  /** A time in the zone, to the minute. */
  public static String time(JsonNode value, ZoneId zone, boolean fromSource) {
    Temporal read = read(value, DateTimeKind.TIME, zone, fromSource);
    if (read instanceof OffsetTime withOffset) {
      ZoneOffset offset =
          offsetAllYear(zone)
              .orElseThrow(
                  () ->
                      BadEventException.of(
                          value,
                          "has an offset but no day, and "
                              + zone
                              + " has summer time. Send the local time."));
      read = withOffset.withOffsetSameInstant(offset).toLocalTime();
    }
    LocalTime time =
        read instanceof LocalTime local
            ? local
            : localDateTime(read, zone)
                .orElseThrow(() -> DateTimeKind.TIME.unreadable(value))
                .toLocalTime();
    return time.truncatedTo(ChronoUnit.MINUTES).toString();
  }

  /** A datetime in UTC, to the minute. A value without an offset is read in the zone. */
  public static String dateTime(JsonNode value, ZoneId zone, boolean fromSource) {
    Temporal read = read(value, DateTimeKind.DATETIME, zone, fromSource);
    Instant instant;
    if (read instanceof Instant exact) {
      instant = exact;
    } else if (read instanceof LocalDateTime local) {
      instant = local.atZone(zone).toInstant();
    } else if (read instanceof LocalDate day) {
      instant = inRange(day, value).atStartOfDay(zone).toInstant();
    } else {
      throw DateTimeKind.DATETIME.unreadable(value);
    }
    inRange(LocalDate.ofInstant(instant, ZoneOffset.UTC), value);
    return instant.truncatedTo(ChronoUnit.MINUTES).toString();
  }

  /** The zone's present offset, unless it has summer time. */
  static Optional<ZoneOffset> offsetAllYear(ZoneId zone) {
    return zone.getRules().getTransitionRules().isEmpty()
        ? Optional.of(zone.getRules().getOffset(LAST_DAY.atStartOfDay()))
        : Optional.empty();
  }

  private static Temporal read(JsonNode value, DateTimeKind kind, ZoneId zone, boolean fromSource) {
    if (value.isTextual()) {
      return DateTimeParser.parse(value, kind);
    } else if (value.isNumber()) {
      return DateTimeNumbers.read(value, kind, zone, fromSource);
    } else if (!(value instanceof POJONode typed)) {
      throw kind.unreadable(value);
    } else if (typed.getPojo() instanceof Temporal temporal) {
      return temporal;
    } else {
      // LogicalTypes leaves "NUMBER as SCHEMA" for a number that its schema cannot hold.
      throw kind.rejection(
          TextNode.valueOf(typed.getPojo().toString().split(" ")[0]),
          "is too large or too small for the unit that its schema names");
    }
  }

  private static Optional<LocalDateTime> localDateTime(Temporal read, ZoneId zone) {
    if (read instanceof Instant instant) {
      return Optional.of(LocalDateTime.ofInstant(instant, zone));
    }
    return read instanceof LocalDateTime local ? Optional.of(local) : Optional.empty();
  }

  private static LocalDate inRange(LocalDate date, JsonNode value) {
    if (!date.isBefore(FIRST_DAY) && !date.isAfter(LAST_DAY)) {
      return date;
    } else if (value instanceof POJONode typed
        && typed.getPojo() instanceof LocalDate
        && date.isAfter(LAST_DAY)) {
      throw DateTimeKind.DATE.rejection(
          LongNode.valueOf(date.toEpochDay()),
          "is outside the years 1000 to 9999 in its schema's unit, which is days since 1970");
    }
    throw BadEventException.of(
        value,
        "is outside the years 1000 to 9999, which Kintone can store. Send null if it stands for no date, or correct it.");
  }
}
