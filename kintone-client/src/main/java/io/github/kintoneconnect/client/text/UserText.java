package io.github.kintoneconnect.client.text;

import java.util.Locale;

/** Puts foreign text into messages so that it cannot forge a log line or flood one. */
public final class UserText {
  private static final int VALUE_LIMIT = 200;
  private static final int MESSAGE_LIMIT = 2_000;

  private UserText() {}

  /** A name or value in double quotes, escaped, and shortened if it is long. */
  public static String quote(String text) {
    return '"' + escape(text, VALUE_LIMIT, true) + '"';
  }

  /** A sentence on one line, shortened if it is very long. */
  public static String oneLine(String text) {
    return escape(text, MESSAGE_LIMIT, false);
  }

  private static String escape(String text, int limit, boolean quoted) {
    StringBuilder out = new StringBuilder();
    int index = 0;
    for (int shown = 0; index < text.length() && shown < limit; shown++) {
      int character = text.codePointAt(index);
      index += Character.charCount(character);
      switch (character) {
        case '\n' -> out.append("\\n");
        case '\r' -> out.append("\\r");
        case '\t' -> out.append("\\t");
        case '"', '\\' -> out.append(quoted ? "\\" : "").appendCodePoint(character);
        default -> {
          if (isInvisible(character)) {
            out.append(String.format(Locale.ROOT, "\\u%04x", character));
          } else {
            out.appendCodePoint(character);
          }
        }
      }
    }
    if (index < text.length()) {
      out.append("... (").append(text.codePointCount(0, text.length())).append(" characters)");
    }
    return out.toString();
  }

  private static boolean isInvisible(int character) {
    return switch (Character.getType(character)) {
      case Character.CONTROL,
          Character.FORMAT,
          Character.LINE_SEPARATOR,
          Character.PARAGRAPH_SEPARATOR,
          Character.SURROGATE ->
          true;
      default -> false;
    };
  }
}
