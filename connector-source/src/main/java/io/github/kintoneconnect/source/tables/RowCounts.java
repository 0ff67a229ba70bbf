package io.github.kintoneconnect.source.tables;

import io.github.kintoneconnect.source.state.SourceState;
import io.github.kintoneconnect.source.state.StateSection;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * How many rows of one record each table's topic holds. Rows are keyed by position, so that is all
 * that it takes to delete them.
 *
 * @param revision the one that was last emitted, or 0 if that is not known
 * @param byTable by the tables' numbers, without those that have none
 */
record RowCounts(long revision, Map<Integer, Integer> byTable) {
  static final RowCounts NONE = new RowCounts(0, Map.of());

  /** Reads a value such as {@code 7 1:12 3:2}. */
  static RowCounts stored(SourceState state, long id) {
    Optional<String> text = state.text(StateSection.ROW_COUNTS, id);
    if (text.isEmpty()) {
      return NONE;
    }
    String[] numbers = text.get().replace(':', ' ').split(" ", -1);
    Map<Integer, Integer> byTable = new TreeMap<>();
    for (int at = 1; at + 1 < numbers.length; at += 2) {
      byTable.put(Integer.valueOf(numbers[at]), Integer.valueOf(numbers[at + 1]));
    }
    return new RowCounts(Long.parseLong(numbers[0]), byTable);
  }

  void storeIn(SourceState state, long id) {
    StringBuilder text = new StringBuilder().append(revision);
    byTable.forEach((table, count) -> text.append(' ').append(table).append(':').append(count));
    state.put(StateSection.ROW_COUNTS, id, text.toString());
  }

  int of(int table) {
    return byTable.getOrDefault(table, 0);
  }

  RowCounts with(int table, int count) {
    Map<Integer, Integer> next = new TreeMap<>(byTable);
    next.put(table, count);
    next.remove(table, 0);
    return new RowCounts(revision, next);
  }
}
