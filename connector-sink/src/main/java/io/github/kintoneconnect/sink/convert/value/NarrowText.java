package io.github.kintoneconnect.sink.convert.value;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.sink.event.BadEventException;
import java.util.regex.Pattern;

/** The text of a number, a date or a time, with one character for each of its look-alikes. */
final class NarrowText {
  /** Typographic dashes, and the long-vowel marks that a Japanese keyboard gives for a minus. */
  static final String DASHES = "‐‑‒–—―ーｰ";

  private static final String MINUS_SIGNS = "−﹣";
  private static final Pattern DIRECTION_MARKS = Pattern.compile("[\\u200E\\u200F\\u202A-\\u202C]");
  private static final int MAX_LENGTH = 200;

  private NarrowText() {}

  /** Windows and some locales put these invisible marks around the parts of a date or an amount. */
  private static String withoutDirectionMarks(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) >= '\u200E' && text.charAt(i) <= '\u202C') {
        return DIRECTION_MARKS.matcher(text).replaceAll("");
      }
    }
    return text;
  }

  /** Makes full-width characters and minus signs ASCII, and each run of spaces one space. */
  static String of(JsonNode value) {
    String text = TextValues.trim(withoutDirectionMarks(value.asText()));
    if (text.length() > MAX_LENGTH) {
      throw BadEventException.of(
          value, "is too long for a number, a date or a time. Send the value alone.");
    }
    // NFKC would also turn 10² into 102.
    StringBuilder narrow = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      char character = text.charAt(i);
      if (character > ' ' && character <= '~') {
        narrow.append(character);
      } else if (character >= '！' && character <= '～') {
        narrow.append((char) (character - '！' + '!'));
      } else if (!Character.isSpaceChar(character)) {
        narrow.append(MINUS_SIGNS.indexOf(character) >= 0 ? '-' : character);
      } else if (narrow.charAt(narrow.length() - 1) != ' ') {
        narrow.append(' ');
      }
    }
    return narrow.toString();
  }
}
