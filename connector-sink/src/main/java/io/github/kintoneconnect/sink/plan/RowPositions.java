package io.github.kintoneconnect.sink.plan;

import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.sink.convert.RowChange;
import io.github.kintoneconnect.sink.convert.TargetTable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Keeps each row at its position, in whatever order the events of different positions come: they
 * can be in different partitions, and compaction reorders them. An empty row keeps a position open.
 * A table with a required column can hold none, so there the rest of the batch must close the gap.
 */
final class RowPositions {
  private final TargetTable target;
  private final LaterRowEvents later;
  private final ReferenceCheck references;
  private final EmptyRowPositions emptyRows;

  RowPositions(
      TargetTable target,
      LaterRowEvents later,
      ReferenceCheck references,
      EmptyRowPositions emptyRows) {
    this.target = target;
    this.later = later;
    this.references = references;
    this.emptyRows = emptyRows;
  }

  /** The rows that must be added before a new one can have its position, if they can be made. */
  Optional<List<Map<String, FieldValue>>> rowsBefore(
      int place, String key, RowChange row, PlannedTable table) {
    List<Map<String, FieldValue>> rows = new ArrayList<>();
    for (int position = table.size() + 1; position < row.position(); position++) {
      Optional<Map<String, FieldValue>> cells =
          target.allowsEmptyRows()
              ? Optional.of(target.emptyCells())
              : later
                  .after(place, key, Integer.toString(position))
                  .findFirst()
                  .flatMap(this::requiredCells);
      if (cells.isEmpty()) {
        return Optional.empty();
      }
      rows.add(cells.get());
    }
    return Optional.of(rows);
  }

  /** Notes that an event has given a position these values. */
  void written(String key, RowChange row, PlannedTable table) {
    emptyRows.set(key, row.position(), table.isEmpty(row.position() - 1));
  }

  /** Whether a row can go without moving one that stays. */
  boolean canRemove(int place, String key, RowChange row, PlannedTable table) {
    return target.allowsEmptyRows()
        || IntStream.rangeClosed(row.position() + 1, table.size())
            .allMatch(
                position ->
                    later
                        .after(place, key, Integer.toString(position))
                        .anyMatch(RowChange::removes));
  }

  /** Removes a row that {@link #canRemove} allows, and the empty ones that then end the table. */
  void remove(String key, RowChange row, PlannedTable table) {
    emptyRows.set(key, row.position(), false);
    if (row.position() < table.size() && target.allowsEmptyRows()) {
      table.clear(row.position() - 1);
      return;
    }
    while (table.size() >= row.position()
        || (table.size() > 0
            && table.isEmpty(table.size() - 1)
            && !emptyRows.contains(key, table.size()))) {
      table.remove(table.size() - 1);
    }
  }

  /** The cells without which Kintone refuses the row that a later event is about to write. */
  private Optional<Map<String, FieldValue>> requiredCells(RowChange row) {
    Map<String, FieldValue> cells = new LinkedHashMap<>(row.cells());
    cells.keySet().retainAll(target.neededColumns().stream().map(FormField::code).toList());
    return row.removes()
            || cells.size() < target.neededColumns().size()
            || references.missingLookup(cells) != null
        ? Optional.empty()
        : Optional.of(cells);
  }
}
