package io.github.kintoneconnect.sink.convert.value;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.sink.event.BadEventException;
import java.text.Normalizer;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The text of one date or time, which the parsers consume from left to right. */
final class DateTimeText {
  /** The one-character eras, months, days and weekdays, such as ㋿ and ㈮. */
  private static final Pattern LIGATURE = Pattern.compile("[㋿㍻-㍾㋀-㋋㏠-㏾㈪-㈰㊊-㊐㈷㏂㏘]");

  /** After a time, a typographic dash begins a range and never an offset. */
  private static final Pattern DASH_AFTER_TIME =
      Pattern.compile("(?<=:\\d\\d) ?[" + NarrowText.DASHES + "]");

  private static final Pattern DASH = Pattern.compile("[" + NarrowText.DASHES + "]");

  /** C's and Java's default format puts the year last: Fri Jul 05 09:30:00 JST 2024. */
  private static final Pattern YEAR_AFTER_TIME =
      Pattern.compile("(?i)((?:[a-z]{3} ){1,2}\\d\\d?)( \\d\\d?:[\\d:]+(?: \\S+)?)( \\d{4})");

  private final JsonNode value;
  private final DateTimeKind kind;
  private final String text;
  private int position;

  DateTimeText(JsonNode value, DateTimeKind kind) {
    this.value = value;
    this.kind = kind;
    String narrow = NarrowText.of(value);
    if (narrow.chars().anyMatch(character -> character > '~')) {
      narrow =
          LIGATURE
              .matcher(narrow)
              .replaceAll(found -> Normalizer.normalize(found.group(), Normalizer.Form.NFKC));
      narrow = DASH.matcher(DASH_AFTER_TIME.matcher(narrow).replaceAll("~")).replaceAll("-");
      narrow = KanjiNumerals.replaceIn(narrow);
    }
    Matcher yearLast = YEAR_AFTER_TIME.matcher(narrow);
    this.text = yearLast.matches() ? yearLast.replaceFirst("$1$3$2") : narrow;
  }

  /** A pattern for {@link #take}, which ignores case. */
  static Pattern pattern(String regex) {
    return Pattern.compile(regex, Pattern.CASE_INSENSITIVE);
  }

  /** A group's digits as a number, or 0 if the group is absent. */
  static int number(Matcher found, String group) {
    String digits = found.group(group);
    return digits == null ? 0 : Integer.parseInt(digits);
  }

  /** A group in upper case, or empty if the group is absent. */
  static String word(Matcher found, String group) {
    String word = found.group(group);
    return word == null ? "" : word.toUpperCase(Locale.ROOT);
  }

  /** Consumes what the pattern matches next, or returns null and consumes nothing. */
  @Nullable Matcher take(Pattern pattern) {
    Matcher matcher =
        pattern.matcher(text).region(position, text.length()).useTransparentBounds(true);
    if (!matcher.lookingAt()) {
      return null;
    }
    position = matcher.end();
    return matcher;
  }

  boolean isConsumed() {
    return position == text.length();
  }

  DateTimeKind kind() {
    return kind;
  }

  BadEventException unreadable() {
    return kind.unreadable(value);
  }

  BadEventException twoMeanings(Object one, Object other) {
    return kind.twoMeanings(value, one, other);
  }

  BadEventException rejection(String cause) {
    return kind.rejection(value, cause);
  }

  /** A rejection of a value whose format is fine. {@code problem} ends with its own fix. */
  BadEventException mistake(String problem) {
    return BadEventException.of(value, problem);
  }
}
