package io.github.kintoneconnect.sink.config;

/**
 * The table of which each event is one row.
 *
 * @param name the value of {@code kintone.table}
 * @param rowKey the column that identifies a row, or {@link #POSITION}
 */
public record TableTarget(String name, String rowKey) {
  /** The row key that stands for the row's position, from 1. */
  public static final String POSITION = "_row";

  public boolean byPosition() {
    return rowKey.equals(POSITION);
  }
}
