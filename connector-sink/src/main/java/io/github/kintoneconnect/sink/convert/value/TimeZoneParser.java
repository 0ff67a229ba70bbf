package io.github.kintoneconnect.sink.convert.value;

import static io.github.kintoneconnect.sink.convert.value.DateTimeText.number;
import static io.github.kintoneconnect.sink.convert.value.DateTimeText.pattern;
import static io.github.kintoneconnect.sink.convert.value.DateTimeText.word;

import java.time.DateTimeException;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the offset or the zone's name that ends a date or a time. */
final class TimeZoneParser {
  /** A name after an offset only repeats it: +09:00[Asia/Tokyo], GMT+0900 (日本標準時), +0900 JST. */
  private static final Pattern OFFSET =
      pattern(
          " ?(?:Z|(?:UTC|GMT)?(?<sign>[+-])(?<hours>\\d\\d|(?<=(?:UTC|GMT)[+-])\\d)(?::?(?<minutes>\\d\\d))?)"
              + "(?:\\[[\\w/+-]+]| ?\\([\\p{L} ]+\\)| (?:[a-z]{1,4}T|UTC))?$");

  private static final Pattern NAME =
      pattern(" ?[(\\[]?(?<name>[a-z]+(?:/[\\w+-]+){0,2}|日本(?:時間|標準時))[)\\]]?$");

  /** Common abbreviations that stand for one offset in the tz database. */
  private static final Map<String, ZoneOffset> ABBREVIATIONS =
      byName(
          Map.ofEntries(
              Map.entry(-10, "HST"),
              Map.entry(-7, "PDT MST"),
              Map.entry(-6, "MDT"),
              Map.entry(-5, "EST"),
              Map.entry(-4, "EDT"),
              Map.entry(0, "UTC UT GMT WET"),
              Map.entry(1, "CET WEST"),
              Map.entry(2, "CEST EET"),
              Map.entry(3, "EEST"),
              Map.entry(7, "ICT WIB"),
              Map.entry(8, "HKT SGT AWST"),
              Map.entry(9, "JST KST 日本時間 日本標準時"),
              Map.entry(10, "AEST"),
              Map.entry(11, "AEDT"),
              Map.entry(12, "NZST"),
              Map.entry(13, "NZDT")));

  private static final Map<String, List<String>> SHARED_ABBREVIATIONS =
      Map.of(
          "CST", List.of("China (+08:00)", "the central United States (-06:00)"),
          "CDT", List.of("Cuba (-04:00)", "the central United States (-05:00)"),
          "PST", List.of("the Philippines (+08:00)", "the western United States (-08:00)"),
          "IST", List.of("India (+05:30)", "Israel (+02:00)"),
          "BST", List.of("Britain (+01:00)", "Bangladesh (+06:00)"),
          "AST", List.of("Arabia (+03:00)", "Atlantic Canada (-04:00)"));

  private TimeZoneParser() {}

  /** Consumes the rest of the text if it is a zone, or returns null. */
  static @Nullable ZoneId take(DateTimeText text) {
    Matcher found = text.take(OFFSET);
    if (found != null) {
      int sign = word(found, "sign").equals("-") ? -1 : 1;
      try {
        return ZoneOffset.ofHoursMinutes(
            sign * number(found, "hours"), sign * number(found, "minutes"));
      } catch (DateTimeException e) {
        throw text.rejection("does not exist: offsets go from -18:00 to +18:00");
      }
    }
    found = text.take(NAME);
    return found == null ? null : named(text, found);
  }

  private static ZoneId named(DateTimeText text, Matcher found) {
    ZoneOffset offset = ABBREVIATIONS.get(word(found, "name"));
    List<String> places = SHARED_ABBREVIATIONS.get(word(found, "name"));
    if (offset != null) {
      return offset;
    } else if (places != null) {
      throw text.twoMeanings("the time in " + places.get(0), "in " + places.get(1));
    }
    try {
      return ZoneId.of(found.group("name"));
    } catch (DateTimeException e) {
      throw text.rejection("ends in a word that is not a known time zone");
    }
  }

  private static Map<String, ZoneOffset> byName(Map<Integer, String> namesByHours) {
    Map<String, ZoneOffset> offsets = new HashMap<>();
    namesByHours.forEach(
        (hours, names) ->
            Arrays.stream(names.split(" "))
                .forEach(name -> offsets.put(name, ZoneOffset.ofHours(hours))));
    return Map.copyOf(offsets);
  }
}
