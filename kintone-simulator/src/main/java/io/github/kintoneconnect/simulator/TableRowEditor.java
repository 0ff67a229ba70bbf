package io.github.kintoneconnect.simulator;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Changes the rows of one record's table as a person would. Each change saves the record once, and
 * the other rows keep their ids and values. Indexes count from 0, as in {@link
 * SimulatedRecord#rows}.
 */
public final class TableRowEditor {
  private static final String ROW_ID = "$id";

  private final Editor editor;
  private final long recordId;
  private final String table;

  TableRowEditor(Editor editor, long recordId, String table) {
    this.editor = editor;
    this.recordId = recordId;
    this.table = table;
  }

  /** Adds a last row and returns its id. */
  public String add(Map<String, ?> values) {
    return editor.domain.locked(() -> insert(rowIds().size(), values));
  }

  /** Adds a row at this index and returns its id. */
  public String insert(int index, Map<String, ?> values) {
    return editor.domain.locked(
        () -> {
          save(rows -> rows.add(index, new HashMap<>(values)));
          return rowIds().get(index);
        });
  }

  /** Changes the given columns of a row. */
  public void update(int index, Map<String, ?> values) {
    save(rows -> rows.get(index).putAll(values));
  }

  public void remove(int index) {
    save(rows -> rows.remove(index));
  }

  /** Moves a row so that it has the index {@code to}. */
  public void move(int from, int to) {
    save(rows -> rows.add(to, rows.remove(from)));
  }

  private void save(Consumer<List<Map<String, Object>>> change) {
    editor.domain.run(
        () -> {
          List<Map<String, Object>> rows = new ArrayList<>();
          rowIds().forEach(id -> rows.add(new HashMap<>(Map.of(ROW_ID, id))));
          change.accept(rows);
          editor.update(recordId, Map.of(table, rows));
        });
  }

  private List<String> rowIds() {
    AppState app = editor.app;
    return new SimulatedRecord(app.form, editor.domain.files, app.existing(recordId))
        .rows(table).stream().map(row -> String.valueOf(row.get(ROW_ID))).toList();
  }
}
