package io.github.kintoneconnect.sink.convert.value;

import static io.github.kintoneconnect.sink.convert.value.DateTimeText.number;
import static io.github.kintoneconnect.sink.convert.value.DateTimeText.pattern;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.sink.convert.value.TimeParser.WrittenTime;
import io.github.kintoneconnect.sink.event.BadEventException;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.Temporal;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads text as a date, a time and a zone, each of which may be absent. Seconds may be dropped. */
final class DateTimeParser {
  private static final String HOUR_AND_MINUTE = "(?<hour>[01]?\\d|2[0-3]):(?<minute>[0-5]\\d)";
  private static final String SECONDS = ":[0-5]\\d(?:\\.\\d{1,9})?";
  private static final Pattern USUAL_TIME =
      Pattern.compile(HOUR_AND_MINUTE + "(?:" + SECONDS + ")?");
  private static final Pattern USUAL_DATE =
      Pattern.compile(
          "(?<year>\\d{4})[-/年](?<month>\\d\\d?)[-/月](?<day>\\d\\d?)日?(?:[T ]"
              + HOUR_AND_MINUTE
              + "(?:"
              + SECONDS
              + "(?<offset>Z|[+-](?:0\\d|1[0-4]):[0-5]\\d)?)?)?");

  private static final int EPOCH_MILLIS_DIGITS = 13;
  private static final Pattern BARE_NUMBER = pattern("-?\\d+(?:\\.\\d+)?$");
  private static final Pattern TWO_DIGIT_YEAR =
      pattern("(?<first>\\d\\d?)[-/.年](?<second>\\d\\d?)[-/.月](?<third>\\d\\d?)(?!\\d)");
  private static final Pattern NAMED_MONTH_AND_TWO_DIGIT_YEAR =
      pattern("(?<first>\\d\\d?)[-/ ]?[a-z]{3}[-/ ]?(?<third>\\d\\d)(?![\\d:])");
  private static final Pattern NO_YEAR = pattern("\\d\\d? ?月 ?\\d\\d? ?日");
  private static final Pattern NO_DAY = pattern("\\d{4} ?(?:年 ?\\d\\d? ?月|[-/]\\d\\d?)$");
  private static final Pattern RANGE = pattern(" ?(?:[-~〜]|から|to )");
  private static final Pattern NEGATIVE_OFFSET = pattern("(?= ?-)");
  private static final Pattern NEGATIVE_OFFSET_OF_DATE = pattern(" ?-\\d\\d:\\d\\d$");

  private DateTimeParser() {}

  /** A LocalDate, a LocalTime, an OffsetTime, a LocalDateTime or an Instant. */
  static Temporal parse(JsonNode value, DateTimeKind kind) {
    Temporal usual = usual(value.asText());
    return usual == null ? anySpelling(new DateTimeText(value, kind), value) : usual;
  }

  /** What programs write, in one match. Anything else, mistakes included, gives null. */
  private static @Nullable Temporal usual(String text) {
    Matcher found = USUAL_DATE.matcher(text);
    if (!found.matches()) {
      found = USUAL_TIME.matcher(text);
      return found.matches() ? LocalTime.of(number(found, "hour"), number(found, "minute")) : null;
    }
    int year = number(found, "year");
    int month = number(found, "month");
    int day = number(found, "day");
    if (!DateParser.exists(year, month, day)) {
      return null;
    }
    LocalDate date = LocalDate.of(year, month, day);
    if (found.start("hour") < 0) {
      return date;
    }
    LocalDateTime local = date.atTime(number(found, "hour"), number(found, "minute"));
    String offset = found.group("offset");
    return offset == null ? local : local.toInstant(ZoneOffset.of(offset));
  }

  private static Temporal anySpelling(DateTimeText text, JsonNode value) {
    LocalDate date = DateParser.take(text);
    if (date == null) {
      rejectLookAlikes(text, value);
    }
    WrittenTime time = TimeParser.take(text, date != null);
    if (time != null) {
      ZoneId zone = zoneAfter(text, time);
      return date == null ? timeOfDay(text, time.time(), zone) : dateTime(text, date, time, zone);
    } else if (date == null) {
      throw text.unreadable();
    }
    // XML's dates may have an offset, but 2024-07-05-09:30 as a datetime may mean half past nine.
    if (text.kind() != DateTimeKind.DATE || text.take(NEGATIVE_OFFSET_OF_DATE) == null) {
      if (text.take(RANGE) != null) {
        throw text.rejection("could be a range of days, or a day with a time or an offset");
      } else if (!text.isConsumed() && TimeZoneParser.take(text) == null) {
        throw text.unreadable();
      }
    }
    return date;
  }

  private static void rejectLookAlikes(DateTimeText text, JsonNode value) {
    Matcher found = text.take(BARE_NUMBER);
    if (found != null && found.group().length() == EPOCH_MILLIS_DIGITS) {
      throw text.rejection("looks like milliseconds since 1970, which are not read from text");
    } else if (found != null) {
      throw DateTimeNumbers.unknownUnit(value, new BigDecimal(found.group()), text.kind());
    } else if (text.kind() == DateTimeKind.TIME) {
      return;
    }
    if (text.take(NO_YEAR) != null) {
      throw text.rejection("has no year");
    } else if (text.take(NO_DAY) != null) {
      throw text.rejection("has no day");
    }
    found = text.take(TWO_DIGIT_YEAR);
    if (found != null) {
      throw twoDigitYear(text, found);
    }
    found = text.take(NAMED_MONTH_AND_TWO_DIGIT_YEAR);
    if (found != null) {
      throw twoDigitYear(text, found);
    }
  }

  private static BadEventException twoDigitYear(DateTimeText text, Matcher found) {
    int first = number(found, "first");
    if (found.group().contains("年")) {
      return text.rejection(
          "has no four-digit year: it could be in %s, in another century, or in year %s of an era"
              .formatted(2000 + first, first));
    }
    int third = number(found, "third");
    return text.rejection(
        "has no four-digit year: it could be in %s or %s, in another century, or in year %s of an era"
            .formatted(2000 + first, 2000 + third, first));
  }

  private static @Nullable ZoneId zoneAfter(DateTimeText text, WrittenTime time) {
    if (text.isConsumed()) {
      return null;
    }
    // Without seconds or ISO's T, 9:30-11:00 is far more often a meeting than an offset.
    boolean likelyRange = !time.machineFormat() && text.take(NEGATIVE_OFFSET) != null;
    ZoneId zone = likelyRange ? null : TimeZoneParser.take(text);
    if (zone != null) {
      return zone;
    }
    throw text.take(RANGE) == null
        ? text.unreadable()
        : text.mistake(
            "looks like a range of times. Send one time, with seconds before any negative offset.");
  }

  private static Temporal timeOfDay(DateTimeText text, LocalTime time, @Nullable ZoneId zone) {
    if (zone == null) {
      return time;
    }
    return time.atOffset(
        DateTimeValues.offsetAllYear(zone)
            .orElseThrow(
                () ->
                    text.mistake(
                        "has no day, and its zone has summer time. Send the local time, or an offset.")));
  }

  private static Temporal dateTime(
      DateTimeText text, LocalDate date, WrittenTime time, @Nullable ZoneId zone) {
    LocalDate day = time.nextDay() ? date.plusDays(1) : date;
    if (time.nextDay() && text.kind() == DateTimeKind.DATE) {
      throw text.twoMeanings(date, day);
    }
    LocalDateTime local = day.atTime(time.time());
    return zone == null ? local : local.atZone(zone).toInstant();
  }
}
