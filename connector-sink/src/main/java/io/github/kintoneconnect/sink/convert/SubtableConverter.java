package io.github.kintoneconnect.sink.convert;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.FormFieldType;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.record.TableRow;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.sink.convert.value.SelectionValues;
import io.github.kintoneconnect.sink.event.BadEventException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Converts a list of rows for one subtable. */
final class SubtableConverter {

  private final FieldNameMatcher columns;
  private final List<FormField> neededColumns;
  private final FieldValueConverter cells;

  SubtableConverter(FormField subtable, FieldNameMatcher columns, FieldValueConverter cells) {
    this.columns = columns;
    this.neededColumns = subtable.columns().stream().filter(SubtableConverter::isNeeded).toList();
    this.cells = cells;
  }

  /**
   * The subtable's new rows.
   *
   * @param event the whole event's fields
   */
  FieldValue convert(JsonNode value, JsonNode event, ConversionFindings findings) {
    List<JsonNode> given = SelectionValues.items(value);
    if (given.size() > TargetTable.MAX_ROWS) {
      throw new BadEventException(
          "it has "
              + given.size()
              + " rows, and a table holds "
              + TargetTable.MAX_ROWS
              + ". Split them among several records.");
    }
    List<TableRow> rows = new ArrayList<>();
    for (JsonNode row : given) {
      try {
        rows.add(row(row, event, findings));
      } catch (BadEventException e) {
        throw e.in("Row " + (rows.size() + 1));
      }
    }
    return new FieldValue.Table(rows);
  }

  /** The row's id is dropped: it belongs to the app that the event came from. */
  private TableRow row(JsonNode row, JsonNode event, ConversionFindings findings) {
    if (!row.isObject()) {
      throw BadEventException.of(
          row, "is not an object of column codes and values. Send one object for each row.");
    }
    boolean kintoneShape = row.path("value").isObject() && row.size() == (row.has("id") ? 2 : 1);
    JsonNode given = kintoneShape ? row.path("value") : row;
    Map<String, JsonNode> matched = cells.match(given, columns, findings);
    if (matched.isEmpty()) {
      given.fieldNames().forEachRemaining(this::requireKnown);
    }
    Map<String, FieldValue> values = cells.coerceCells(matched, event, findings);
    for (FormField column : neededColumns) {
      if (!matched.containsKey(column.code())) {
        throw new BadEventException(
            "the column "
                + UserText.quote(column.code())
                + (column.constraints().required() ? " is required" : " has a minimum length")
                + ", and the row lacks it. Send a value.");
      }
    }
    return new TableRow(null, values);
  }

  private void requireKnown(String name) {
    if (columns.find(name) == null && !columns.isMetadata(name)) {
      throw new BadEventException(
          "no name matches a column. "
              + UserText.quote(name)
              + " is not one. "
              + columns.suggest(name));
    }
  }

  /** Whether Kintone refuses a row without this column. */
  static boolean isNeeded(FormField column) {
    return WritableForm.isRequired(column)
        && column.type() != FormFieldType.FILE
        && !column.defaultValue().exists();
  }
}
