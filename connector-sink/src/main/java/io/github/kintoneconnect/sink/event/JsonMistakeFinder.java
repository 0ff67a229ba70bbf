package io.github.kintoneconnect.sink.event;

import io.github.kintoneconnect.client.text.UserText;
import java.util.HashSet;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Walks through text that the JSON parser has refused, to say what is wrong with it. The parser
 * gives its causes only as prose for programmers, which changes from version to version.
 */
final class JsonMistakeFinder {
  private static final int MAX_NUMBER_LENGTH = 1_000;
  private static final Pattern WORD = Pattern.compile("[\\w.+-]++");
  private static final Pattern NUMBER =
      Pattern.compile("-?(0|[1-9]\\d*+)(\\.\\d++)?([eE][+-]?\\d++)?");
  private static final Pattern ESCAPE = Pattern.compile("\\\\([\"\\\\/bfnrt]|u\\p{XDigit}{4})");
  private static final String CUT_OFF =
      "The text ends before the JSON does. Send it whole, and close every quote and bracket.";
  private static final String NOT_QUOTED = "Text must be in double quotes here. Add them.";

  private final String text;
  private int at;

  JsonMistakeFinder(String text) {
    this.text = text;
  }

  Optional<JsonMistake> find(boolean severalValues) {
    try {
      do {
        value(0);
      } while (severalValues && hasMore());
      if (hasMore()) {
        throw unexpected(
            "More text follows the end of the JSON. Keep one object, and remove the rest.");
      }
      return Optional.empty();
    } catch (BadEventException mistake) {
      String before = text.substring(0, at);
      int lineStart = Math.max(before.lastIndexOf('\n'), before.lastIndexOf('\r')) + 1;
      int line = (int) (before + ".").lines().count();
      return Optional.of(
          new JsonMistake(line, before.codePointCount(lineStart, at) + 1, mistake.problem()));
    }
  }

  private void value(int depth) {
    if (take('{')) {
      members(depth + 1, '}');
    } else if (take('[')) {
      members(depth + 1, ']');
    } else if (take('"')) {
      restOfString();
    } else {
      word(depth);
    }
  }

  private void members(int depth, char closing) {
    if (depth > EventJson.MAX_DEPTH) {
      throw new BadEventException(
          "It is nested more than " + EventJson.MAX_DEPTH + " levels deep. Flatten it.");
    } else if (take(closing)) {
      return;
    }
    Set<String> names = new HashSet<>();
    do {
      if (hasMore() && text.charAt(at) == closing) {
        throw new BadEventException(
            "JSON allows no trailing commas. Remove the comma before the closing bracket.");
      } else if (closing == '}') {
        name(names);
      }
      value(depth);
    } while (take(','));
    if (!take(closing)) {
      throw unexpected(
          "A comma or "
              + closing
              + " is missing. Add it, or write a double quote inside text as \\\".");
    }
  }

  private void name(Set<String> earlier) {
    if (!take('"')) {
      throw unexpected("A name in double quotes is missing. Put each name in double quotes.");
    }
    int start = at - 1;
    restOfString();
    String name = EventJson.parse(text.substring(start, at)).asText();
    if (!earlier.add(name)) {
      at = start;
      throw new BadEventException(
          "The name " + UserText.quote(name) + " is there twice. Keep one.");
    } else if (!take(':')) {
      throw unexpected("A colon is missing after the name. Add it.");
    }
  }

  private void restOfString() {
    while (at < text.length()) {
      char next = text.charAt(at);
      if (next == '"') {
        at++;
        return;
      } else if (next == '\u001b') {
        throw new BadEventException(
            "The text has an escape character, as ISO-2022-JP does. Use UTF-8.");
      } else if (next < ' ') {
        throw new BadEventException(
            "Text in quotes holds a line break, a tab or another control character. Write it as \\n or \\t, or add the missing closing quote.");
      } else if (next != '\\') {
        at++;
      } else {
        Matcher escape = ESCAPE.matcher(text).region(at, text.length());
        if (!escape.lookingAt()) {
          throw new BadEventException(
              text.indexOf('"', at) < 0
                  ? CUT_OFF
                  : "A backslash starts no escape of JSON. Double each backslash that is meant as one.");
        }
        at = escape.end();
      }
    }
    throw new BadEventException(CUT_OFF);
  }

  private void word(int depth) {
    Matcher matcher = WORD.matcher(text).region(at, text.length());
    String word = matcher.lookingAt() ? matcher.group() : "";
    if (word.matches("true|false|null")
        || (word.length() <= MAX_NUMBER_LENGTH && NUMBER.matcher(word).matches())) {
      at += word.length();
    } else if (depth == 0) {
      throw unexpected(
          text.startsWith("Struct{", at)
              ? "It is a struct that StringConverter has turned into text. Write the topic with JsonConverter or an Avro converter."
              : "It is other text, such as CSV or XML. Write a JSON object of names and values.");
    } else if (at + word.length() == text.length()) {
      at = text.length();
      throw new BadEventException(CUT_OFF);
    } else {
      throw unexpected(wordProblem(word.toLowerCase(Locale.ROOT)));
    }
  }

  private String wordProblem(String word) {
    if (word.matches("[+-]?(nan|inf|infinity)")) {
      return "JSON has no NaN or Infinity. Write null or a number.";
    } else if (word.matches("true|false|null|none|nil|undefined")) {
      return "JSON spells these words true, false and null, in lower case. Use one of them.";
    } else if (word.matches("[\\d.+-].*")) {
      return "A JSON number has no leading zero, plus sign, bare point or unit, and at most "
          + MAX_NUMBER_LENGTH
          + " digits. Correct it, or put it in double quotes.";
    }
    return ",]}".indexOf(text.charAt(at)) >= 0
        ? "A value is missing. Write one, or null."
        : NOT_QUOTED;
  }

  /** What the next character shows to be wrong, or else what was expected there. */
  private BadEventException unexpected(String otherwise) {
    if (!hasMore()) {
      return new BadEventException(CUT_OFF);
    }
    char next = text.charAt(at);
    return new BadEventException(
        switch (next) {
          case '/', '#' -> "JSON allows no comments. Remove the comment.";
          case '`' -> "This is a backquote, as in a Markdown code fence. Remove it.";
          case '\'' -> "JSON allows no single quotes. Use double quotes.";
          case '“', '”', '‘', '’', '＂' -> "This is a typographic quote. Use plain double quotes.";
          case '：', '，', '、', '｛', '｝', '［', '］' ->
              "This is a full-width sign. Use the half-width one.";
          default ->
              Character.isSpaceChar(next)
                      || Character.isISOControl(next)
                      || Character.getType(next) == Character.FORMAT
                  ? String.format(
                      Locale.ROOT,
                      "There is an invisible character, U+%04X, such as a full-width or no-break space. Remove it.",
                      (int) next)
                  : otherwise;
        });
  }

  private boolean take(char expected) {
    boolean found = hasMore() && text.charAt(at) == expected;
    if (found) {
      at++;
    }
    return found;
  }

  /** Passes over white space. */
  private boolean hasMore() {
    while (at < text.length() && " \t\r\n".indexOf(text.charAt(at)) >= 0) {
      at++;
    }
    return at < text.length();
  }
}
