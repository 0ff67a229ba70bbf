package io.github.kintoneconnect.simulator;

import java.util.List;

/**
 * The stored values of a record or table row: a list indexed by slot. A value is a string or a list
 * of values, and an empty string is the empty value of every type. People are stored as their
 * codes, files as their keys, and a table as a list of rows with the row's id in slot 0.
 */
final class StoredValues {
  /** Stands for a value that is left out of the response, as a failed calculation's can be. */
  static final String ABSENT = "\0absent";

  private StoredValues() {}

  static Object get(List<?> cells, int slot) {
    return slot < cells.size() ? cells.get(slot) : "";
  }

  static void set(List<Object> cells, int slot, Object value) {
    while (cells.size() <= slot) {
      cells.add("");
    }
    cells.set(slot, value);
  }

  static List<?> list(Object value) {
    return value instanceof List<?> list ? list : List.of();
  }

  static String text(Object value) {
    return value instanceof String text && !text.equals(ABSENT) ? text : "";
  }

  static boolean isEmpty(Object value) {
    return text(value).isEmpty() && list(value).isEmpty();
  }

  static List<Object> column(Object table, int slot) {
    return list(table).stream().map(row -> get(list(row), slot)).toList();
  }

  /** Whether a string is anywhere within a value. */
  static boolean contains(Object value, String text) {
    return value.equals(text) || list(value).stream().anyMatch(item -> contains(item, text));
  }
}
