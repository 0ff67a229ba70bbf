package io.github.kintoneconnect.sink.plan;

import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.FormFieldType;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.record.TableRow;
import io.github.kintoneconnect.sink.convert.RowChange;
import io.github.kintoneconnect.sink.convert.TargetTable;
import io.github.kintoneconnect.sink.convert.WritableForm;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One record's table, as the events of a plan have left it so far. Indexes count from 0. */
final class PlannedTable {
  private static final class PlannedRow {
    private final @Nullable Long id;
    private final Map<String, FieldValue> cells;
    private final Map<String, FieldValue> toSend = new LinkedHashMap<>();

    /**
     * Columns that no later event may overwrite, as that would hide a refusal of an earlier one.
     */
    private final Set<String> pinned = new HashSet<>();

    private final String rowKey;

    PlannedRow(@Nullable Long id, Map<String, FieldValue> cells, String rowKey) {
      this.id = id;
      this.cells = new LinkedHashMap<>(cells);
      this.rowKey = rowKey;
    }
  }

  private final WritableForm form;
  private final TargetTable table;
  private final List<PlannedRow> rows = new ArrayList<>();

  PlannedTable(WritableForm form, TargetTable table, List<TableRow> stored) {
    this.form = form;
    this.table = table;
    stored.forEach(
        row -> rows.add(new PlannedRow(row.id(), row.cells(), table.rowKeyOf(row.cells()))));
  }

  int size() {
    return rows.size();
  }

  /** The rows that an event is about: none, one, or several that share its row key. */
  List<Integer> indexesOf(RowChange row) {
    if (table.byPosition()) {
      return row.position() <= rows.size() ? List.of(row.position() - 1) : List.of();
    }
    return IntStream.range(0, rows.size())
        .filter(index -> rows.get(index).rowKey.equals(row.rowKey()))
        .boxed()
        .toList();
  }

  Map<String, FieldValue> cells(int index) {
    return rows.get(index).cells;
  }

  /** Adds a last row, whose other cells get their defaults. */
  void add(Map<String, FieldValue> cells, Set<String> pinned) {
    rows.add(newRow(cells));
    change(rows.size() - 1, cells, pinned);
  }

  void change(int index, Map<String, FieldValue> cells, Set<String> pinned) {
    PlannedRow row = rows.get(index);
    row.cells.putAll(cells);
    row.toSend.putAll(cells);
    row.pinned.addAll(pinned);
  }

  boolean overwritesPinned(int index, Map<String, FieldValue> cells) {
    PlannedRow row = rows.get(index);
    return row.pinned.stream()
        .anyMatch(code -> cells.containsKey(code) && !cells.get(code).equals(row.toSend.get(code)));
  }

  void remove(int index) {
    rows.remove(index);
  }

  /** Puts a new row without values in a row's place. */
  void clear(int index) {
    rows.set(index, newRow(Map.of()));
    change(index, table.emptyCells(), Set.of());
  }

  /** Whether a row has no value. One with a hidden cell may have. */
  boolean isEmpty(int index) {
    Map<String, FieldValue> cells = cells(index);
    return table.writableColumns().stream()
        .allMatch(
            column -> {
              FieldValue cell = cells.get(column.code());
              // Kintone gives an empty radio button its default.
              return cell != null
                  && (cell.isEmpty()
                      || (column.type() == FormFieldType.RADIO_BUTTON
                          && cell.equals(form.defaultOf(column.code()))));
            });
  }

  /** The table with all the cells that are known. */
  FieldValue.Table value() {
    return new FieldValue.Table(rows.stream().map(row -> new TableRow(row.id, row.cells)).toList());
  }

  /** Kintone keeps the cells that are left out of a row with an id, and its lookups' copies. */
  FieldValue.Table valueToSend() {
    return new FieldValue.Table(
        rows.stream().map(row -> new TableRow(row.id, row.toSend)).toList());
  }

  private PlannedRow newRow(Map<String, FieldValue> given) {
    Map<String, FieldValue> defaults = new LinkedHashMap<>();
    for (FormField column : table.writableColumns()) {
      FieldValue value = form.defaultOf(column.code());
      if (value != null) {
        defaults.put(column.code(), value);
      }
    }
    return new PlannedRow(null, defaults, table.rowKeyOf(given));
  }
}
