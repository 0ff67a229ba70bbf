package io.github.kintoneconnect.sink.convert.value;

import static io.github.kintoneconnect.sink.convert.value.DateTimeText.number;
import static io.github.kintoneconnect.sink.convert.value.DateTimeText.pattern;
import static io.github.kintoneconnect.sink.convert.value.DateTimeText.word;

import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.Month;
import java.time.YearMonth;
import java.time.chrono.JapaneseChronology;
import java.time.chrono.JapaneseDate;
import java.time.chrono.JapaneseEra;
import java.time.format.TextStyle;
import java.time.temporal.IsoFields;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the date at the start of a text, and checks its era and its weekday. */
final class DateParser {
  private static final List<JapaneseEra> ERAS =
      List.of(
          JapaneseEra.MEIJI,
          JapaneseEra.TAISHO,
          JapaneseEra.SHOWA,
          JapaneseEra.HEISEI,
          JapaneseEra.REIWA);
  private static final String ERA_KANJI = "明大昭平令";
  private static final String ERA_LETTERS = "MTSHR";
  private static final int FIRST_GREGORIAN_YEAR = 1873;
  private static final String WEEKDAY_KANJI = "月火水木金土日";

  private static final String ERA =
      "(?<era>明治?|大正?|昭和?|平成?|令和?|Meiji|Taisho|Showa|Heisei|Reiwa|[MTSHR])\\.? ?(?<eraYear>元|\\d\\d?)";

  /** A 日 that stands apart from 2024/7/7 is Sunday. */
  private static final String MONTH_AND_DAY =
      " ?[-/.年년] ?(?<month>\\d\\d?) ?[-/.月월] ?(?:(?<day>\\d\\d?)(?!\\d)|(?<=月)末)"
          + "(?:(?:(?<=[月월] ?\\d\\d?) )?[日号일](?!曜)|(?<=\\. \\d\\d?)\\.)?";

  private static final String MONTH_NAME =
      "(?<month>jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
          + "|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)\\.?";
  private static final String DAY = "(?<day>\\d\\d?)(?:st|nd|rd|th)?";
  private static final String YEAR = "(?<year>\\d{4})(?!\\d)";

  private static final List<Pattern> WITH_MONTH_NUMBER =
      List.of(
          pattern("(?:西暦 ?)?" + YEAR + MONTH_AND_DAY),
          pattern("(?<year>\\d{4}) (?<month>\\d\\d?) (?<day>\\d\\d?)(?![\\d:])"),
          // Twelve digits that begin with 2001 to 2012 can also be yyMMddHHmmss.
          pattern(
              "(?<year>\\d{4})(?<month>\\d\\d)(?<day>\\d\\d)"
                  + "(?:(?!\\d)|(?<=^(?:19|20)\\d{6})(?=\\d{6}(?:\\d{3})?(?!\\d))"
                  + "|(?<=^(?:19|20)(?:1[3-9]|[2-9]\\d)\\d{4})(?=\\d{4}(?!\\d)))"));
  private static final List<Pattern> WITH_MONTH_NAME =
      List.of(
          pattern(MONTH_NAME + "[-/ ]?(?:the )?" + DAY + "(?:, ?|[-/ ])" + YEAR),
          pattern("(?:the )?" + DAY + "(?: of |\\. |[-/. ])?" + MONTH_NAME + ",?[-/ ]?" + YEAR),
          pattern(YEAR + "(?:, |[-/. ])?" + MONTH_NAME + "[-/ ]?" + DAY + "(?![\\d:])"));
  private static final List<Pattern> WITH_ERA =
      List.of(
          pattern(ERA + MONTH_AND_DAY),
          pattern(ERA + "(?<=\\d\\d)(?<month>\\d\\d)(?<day>\\d\\d)(?!\\d)"));
  private static final List<Pattern> WITH_ERA_AND_YEAR =
      List.of(
          pattern(ERA + "年? ?\\(" + YEAR + "年?\\)" + MONTH_AND_DAY.replace("년]", "년]?")),
          pattern(YEAR + "年? ?\\(" + ERA + "年?\\)" + MONTH_AND_DAY.replace("년]", "년]?")));
  private static final Pattern YEAR_LAST =
      pattern("(?<first>\\d\\d?)([-/.])(?<second>\\d\\d?)\\2" + YEAR);
  private static final Pattern ISO_WEEK =
      pattern(YEAR + "-?W(?<week>\\d\\d)-?(?<day>[1-7])(?!\\d)");

  private static final Pattern WEEKDAY =
      pattern(
          ",? ?[(\\[【]?(?:(?<kanji>["
              + WEEKDAY_KANJI
              + "])(?!本)(?:曜日?)?(?:[・･/,、]?祝日?)?|祝日?|(?<english>mon|tue|wed|thu|fri|sat|sun)"
              + "(?:day|sday|nesday|rsday|urday|rs|r|s)?\\.?)[)\\]】]?");
  private static final Pattern AFTER_WEEKDAY = pattern(",? ?");

  private DateParser() {}

  /** Consumes a date with its weekday, or returns null if the text does not begin with one. */
  static @Nullable LocalDate take(DateTimeText text) {
    Matcher weekdayBefore = text.take(WEEKDAY);
    if (weekdayBefore != null) {
      text.take(AFTER_WEEKDAY);
    }
    LocalDate date = takeDate(text);
    if (date != null) {
      checkWeekday(text, date, weekdayBefore);
      checkWeekday(text, date, text.take(WEEKDAY));
    } else if (weekdayBefore != null) {
      throw text.unreadable();
    }
    return date;
  }

  static boolean exists(int year, int month, int day) {
    return month >= 1 && month <= 12 && YearMonth.of(year, month).isValidDay(day);
  }

  private static @Nullable LocalDate takeDate(DateTimeText text) {
    Matcher found = takeAny(text, WITH_MONTH_NUMBER);
    if (found != null) {
      return date(text, number(found, "year"), number(found, "month"), found);
    }
    found = takeAny(text, WITH_ERA);
    if (found != null) {
      return eraDate(text, found);
    }
    found = takeAny(text, WITH_ERA_AND_YEAR);
    if (found != null) {
      LocalDate date = eraDate(text, found);
      if (date.getYear() != number(found, "year")) {
        throw text.mistake(
            "names two years, %s and %s. Correct one of them."
                .formatted(date.getYear(), found.group("year")));
      }
      return date;
    }
    found = takeAny(text, WITH_MONTH_NAME);
    if (found != null) {
      Month month = named(Month.values(), word(found, "month"));
      return date(text, number(found, "year"), month.getValue(), found);
    }
    found = text.take(YEAR_LAST);
    if (found != null) {
      return yearLastDate(text, found);
    }
    found = text.take(ISO_WEEK);
    return found == null ? null : weekDate(text, found);
  }

  private static @Nullable Matcher takeAny(DateTimeText text, List<Pattern> patterns) {
    for (Pattern pattern : patterns) {
      Matcher found = text.take(pattern);
      if (found != null) {
        return found;
      }
    }
    return null;
  }

  /** Without a day, the text says 末日, the month's last. */
  private static LocalDate date(DateTimeText text, int year, int month, Matcher found) {
    return found.group("day") == null
        ? YearMonth.from(date(text, year, month, 1)).atEndOfMonth()
        : date(text, year, month, number(found, "day"));
  }

  private static LocalDate date(DateTimeText text, int year, int month, int day) {
    if (exists(year, month, day)) {
      return LocalDate.of(year, month, day);
    } else if (month == 0 && day == 0) {
      throw text.mistake(
          "does not exist: databases such as MySQL write zeros for a missing date. Send null to clear the field, or leave the field out.");
    }
    String cause =
        exists(year, month, 1)
            ? YearMonth.of(year, month)
                + " has the days 1 to "
                + YearMonth.of(year, month).lengthOfMonth()
            : "there is no month " + month;
    throw text.mistake("does not exist: " + cause + ". Correct the date.");
  }

  private static LocalDate eraDate(DateTimeText text, Matcher found) {
    char initial = word(found, "era").charAt(0);
    JapaneseEra era = ERAS.get(Math.max(ERA_KANJI.indexOf(initial), ERA_LETTERS.indexOf(initial)));
    int yearOfEra = found.group("eraYear").equals("元") ? 1 : number(found, "eraYear");
    int year = JapaneseChronology.INSTANCE.prolepticYear(era, 1) + yearOfEra - 1;
    if (year < FIRST_GREGORIAN_YEAR) {
      throw text.rejection("is before Meiji 6, when Japan still used a lunar calendar");
    }
    LocalDate date = date(text, year, number(found, "month"), found);
    JapaneseEra actual = JapaneseDate.from(date).getEra();
    if (!actual.equals(era)) {
      throw text.mistake(
          "is outside its era: %s is in %s, not in %s. Correct the era or the year."
              .formatted(date, actual, era));
    }
    return date;
  }

  /** 25/07/2024 and 07/25/2024 are each one day, and 05/07/2024 is two. */
  private static LocalDate yearLastDate(DateTimeText text, Matcher found) {
    int year = number(found, "year");
    int first = number(found, "first");
    int second = number(found, "second");
    if (first != second && exists(year, first, second) && exists(year, second, first)) {
      throw text.twoMeanings(LocalDate.of(year, first, second), LocalDate.of(year, second, first));
    }
    return first > 12 ? date(text, year, second, first) : date(text, year, first, second);
  }

  private static LocalDate weekDate(DateTimeText text, Matcher found) {
    LocalDate midyear = LocalDate.of(number(found, "year"), Month.JULY, 1);
    int week = number(found, "week");
    if (!midyear.range(IsoFields.WEEK_OF_WEEK_BASED_YEAR).isValidValue(week)) {
      throw text.mistake("does not exist: its year has no week " + week + ". Correct the date.");
    }
    return midyear
        .with(IsoFields.WEEK_OF_WEEK_BASED_YEAR, week)
        .with(DayOfWeek.of(number(found, "day")));
  }

  private static void checkWeekday(DateTimeText text, LocalDate date, @Nullable Matcher found) {
    if (found == null || (found.group("kanji") == null && found.group("english") == null)) {
      return;
    }
    DayOfWeek given =
        found.group("kanji") == null
            ? named(DayOfWeek.values(), word(found, "english"))
            : DayOfWeek.of(WEEKDAY_KANJI.indexOf(found.group("kanji")) + 1);
    if (given != date.getDayOfWeek()) {
      throw text.mistake(
          "has the wrong weekday: %s is a %s, not a %s. Correct the date or the weekday."
              .formatted(
                  date,
                  date.getDayOfWeek().getDisplayName(TextStyle.FULL, Locale.ENGLISH),
                  given.getDisplayName(TextStyle.FULL, Locale.ENGLISH)));
    }
  }

  private static <E extends Enum<E>> E named(E[] constants, String abbreviation) {
    return Arrays.stream(constants)
        .filter(constant -> constant.name().startsWith(abbreviation))
        .findFirst()
        .orElseThrow();
  }
}
