package io.github.kintoneconnect.source.state;

import java.util.Arrays;
import java.util.Optional;

/** The parts of a {@link SourceState}. Offsets hold their numbers, so those can never change. */
public enum StateSection {
  /** One value: the code of the field whose values are in {@link #KEYS}. */
  KEY_FIELD(1),
  /** The business key of each record. */
  KEYS(2),
  /** The topics of tables, by their numbers. */
  TABLE_TOPICS(3),
  /** How many rows of each record the tables' topics hold. */
  ROW_COUNTS(4),
  /** One value: which field each name has stood for. */
  FIELD_NAMES(5),
  /** The comments of each record. */
  COMMENTS(6),
  /** One value: how far the reading of comments has got. */
  COMMENT_WALK(7);

  private final int number;

  StateSection(int number) {
    this.number = number;
  }

  public int number() {
    return number;
  }

  public static Optional<StateSection> withNumber(long number) {
    return Arrays.stream(values()).filter(section -> section.number == number).findFirst();
  }
}
