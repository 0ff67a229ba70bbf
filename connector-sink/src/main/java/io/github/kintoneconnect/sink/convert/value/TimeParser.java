package io.github.kintoneconnect.sink.convert.value;

import static io.github.kintoneconnect.sink.convert.value.DateTimeText.number;
import static io.github.kintoneconnect.sink.convert.value.DateTimeText.pattern;
import static io.github.kintoneconnect.sink.convert.value.DateTimeText.word;

import java.time.LocalTime;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a time of day on a 24-hour or a 12-hour clock, in digits, Japanese or English. */
final class TimeParser {
  private static final String HALF_DAY = "午前|午後|[ap]\\.? ?m(?![a-z])\\.?";
  private static final String FRACTION = "(?:[.,]\\d{1,9})?";

  /** GoldenGate writes 2024-07-05:15:30:00, and Db2 2024-07-05-15.30.00. */
  private static final String DATABASE_SEPARATOR =
      "(?<=\\d{4}-\\d\\d-\\d\\d)(?::(?=\\d\\d:\\d\\d:\\d\\d)|-(?=\\d\\d\\.\\d\\d\\.\\d\\d))";

  private static final String SEPARATOR =
      "(?<separator>T|,? at |, ?| |_|(?<=/\\d{4}):|" + DATABASE_SEPARATOR + ")?";

  private static final Pattern CLOCK =
      pattern(
          SEPARATOR
              + "(?:(?<before>%1$s) ?)?(?<hour>\\d\\d?)".formatted(HALF_DAY)
              + "(?:(?:(?<unit> ?時 ?)|:|\\.(?=\\d\\d(?:\\.\\d\\d|\\s?[ap])))(?<minute>\\d\\d?)"
              + "(?:(?::| ?分 ?|(?<=\\.\\d\\d)\\.)(?<second>\\d\\d?)%s(?: ?秒)?| ?分)?"
                  .formatted(FRACTION)
              + "|(?<hourOnly> ?時)(?<half>半)?|(?= ?(?:%1$s)))(?: ?(?<after>%1$s))?"
                  .formatted(HALF_DAY));

  /** Only after a date: 1530 alone can be a count of minutes or seconds. */
  private static final Pattern PACKED =
      pattern(
          "(?<separator>T| |_)?(?<hour>\\d\\d)(?<minute>\\d\\d)(?:(?<second>\\d\\d)(?:\\d{3}|"
              + FRACTION
              + "))?(?![\\d:])");

  private static final Pattern NAMED =
      pattern(SEPARATOR + "(?:(?:12(?::00)? ?)?(?:noon|(?<midnight>midnight))|正午)");

  /** Timetables and shifts in Japan count on to 29時59分. */
  private static final int LAST_LATE_HOUR = 29;

  /**
   * A time as it was written.
   *
   * @param nextDay whether the hour was 24 or more
   * @param machineFormat whether it has seconds or ISO 8601's T, as times with offsets do
   */
  record WrittenTime(LocalTime time, boolean nextDay, boolean machineFormat) {}

  private TimeParser() {}

  /** Consumes a time, or returns null if none comes next. */
  static @Nullable WrittenTime take(DateTimeText text, boolean afterDate) {
    Matcher found = text.take(NAMED);
    if (found != null) {
      boolean midnight = found.group("midnight") != null;
      if (midnight && afterDate) {
        throw text.twoMeanings("the start of that day", "its end");
      }
      return new WrittenTime(midnight ? LocalTime.MIDNIGHT : LocalTime.NOON, false, false);
    }
    found = text.take(CLOCK);
    if (found != null) {
      int minute = found.group("half") == null ? number(found, "minute") : 30;
      boolean japanese = found.group("unit") != null || found.group("hourOnly") != null;
      return time(text, found, hour(text, found, minute), minute, afterDate && japanese);
    }
    found = afterDate ? text.take(PACKED) : null;
    return found == null
        ? null
        : time(text, found, number(found, "hour"), number(found, "minute"), false);
  }

  private static int hour(DateTimeText text, Matcher found, int minute) {
    int hour = number(found, "hour");
    String halfDay = word(found, "before") + word(found, "after");
    if (halfDay.isEmpty()) {
      return hour;
    } else if (found.group("before") != null && found.group("after") != null) {
      throw text.unreadable();
    } else if (hour == 12 && halfDay.startsWith("午") && minute < 60) {
      // By Japanese law 午前12時 is noon, and on many digital clocks it is midnight.
      throw text.twoMeanings(LocalTime.of(0, minute), LocalTime.of(12, minute));
    }
    boolean afternoon = halfDay.equals("午後") || halfDay.startsWith("P");
    if (hour > (afternoon ? 23 : 12)) {
      throw text.rejection("does not exist: that half of the day has no hour " + hour);
    }
    return hour % 12 + (afternoon ? 12 : 0);
  }

  private static WrittenTime time(
      DateTimeText text, Matcher found, int hour, int minute, boolean lateHours) {
    int second = number(found, "second");
    boolean endOfDay = hour == 24 && minute == 0 && second == 0;
    boolean leapSecond = minute == 59 && second == 60;
    if (hour > (lateHours ? LAST_LATE_HOUR : 23) && !endOfDay) {
      throw text.rejection("does not exist: a day ends at 24:00");
    } else if (minute > 59 || (second > 59 && !leapSecond)) {
      throw text.rejection("does not exist: minutes and seconds go from 0 to 59");
    }
    return new WrittenTime(
        LocalTime.of(hour % 24, minute, Math.min(second, 59)),
        hour >= 24,
        found.group("second") != null || word(found, "separator").equals("T"));
  }
}
