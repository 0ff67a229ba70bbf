package io.github.kintoneconnect.sink.event;

import java.util.Optional;

/**
 * The first mistake in text that should be JSON, in the user's words. It quotes no value, which
 * could be a secret.
 *
 * @param explanation sentences with the cause and the fix
 */
public record JsonMistake(int line, int column, String explanation) {
  /** In text that should hold one value. */
  public static Optional<JsonMistake> inOneValue(String text) {
    return new JsonMistakeFinder(text).find(false);
  }

  /** In text that may hold one value after another. */
  public static Optional<JsonMistake> inValues(String text) {
    return new JsonMistakeFinder(text).find(true);
  }

  /** The place, the cause and the fix, to follow words such as "is not valid JSON". */
  public String describe() {
    return "at line " + line + ", column " + column + ". " + explanation;
  }

  /** The same for text of one line, where "line 1" could be taken for the first line of a file. */
  String describeInLine() {
    return "at column " + column + ". " + explanation;
  }
}
