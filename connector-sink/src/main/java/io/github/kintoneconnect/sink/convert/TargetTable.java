package io.github.kintoneconnect.sink.convert;

import io.github.kintoneconnect.client.form.FieldWritability;
import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.FormFieldType;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.names.KeyValues;
import io.github.kintoneconnect.common.names.NameSuggestions;
import io.github.kintoneconnect.sink.config.FieldNameMatching;
import io.github.kintoneconnect.sink.config.SinkSettings;
import io.github.kintoneconnect.sink.config.TableTarget;
import io.github.kintoneconnect.sink.config.TopicRoute;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The table of {@code kintone.table} in one version of a form, and how its rows are found. */
public final class TargetTable {
  /** The most rows that Kintone keeps in a table. */
  public static final int MAX_ROWS = 5_000;

  private final FormField field;
  private final @Nullable FormField keyColumn;
  private final List<FormField> writableColumns;
  private final List<FormField> neededColumns;
  private final boolean allowsEmptyRows;
  private final Map<String, FieldValue> emptyCells = new LinkedHashMap<>();

  /**
   * Finds the table and its key column.
   *
   * @throws SettingException if the form lacks one of them
   */
  TargetTable(TopicRoute route, TableTarget wanted, Form form, LabelHistory history) {
    List<FormField> tables =
        form.fields().stream().filter(field -> field.type() == FormFieldType.SUBTABLE).toList();
    this.field =
        findTable(
            route, code(route, SinkSettings.TABLE, wanted.name(), tables, form, history), tables);
    this.keyColumn =
        wanted.byPosition()
            ? null
            : findKeyColumn(
                route,
                code(
                    route, SinkSettings.TABLE_KEY, wanted.rowKey(), field.columns(), form, history),
                field);
    this.writableColumns =
        field.columns().stream()
            .filter(column -> column.access() == FieldWritability.WRITABLE)
            .toList();
    this.neededColumns = field.columns().stream().filter(SubtableConverter::isNeeded).toList();
    this.allowsEmptyRows = field.columns().stream().noneMatch(WritableForm::isRequired);
    writableColumns.stream()
        .filter(
            column -> column.defaultValue().exists() && column.type() != FormFieldType.RADIO_BUTTON)
        .forEach(column -> emptyCells.put(column.code(), FieldValue.empty(column.type())));
  }

  /** The codes of a form's tables. */
  public static List<String> tablesOf(Form form) {
    return form.fields().stream()
        .filter(field -> field.type() == FormFieldType.SUBTABLE)
        .map(FormField::code)
        .toList();
  }

  /** The codes of the columns that can identify a table's rows. */
  public static List<String> possibleRowKeys(FormField table) {
    return table.columns().stream()
        .filter(
            column ->
                column.access() == FieldWritability.WRITABLE
                    && column.type().shape() == FormFieldType.Shape.SCALAR
                    && column.type() != FormFieldType.MULTI_LINE_TEXT
                    && column.type() != FormFieldType.RICH_TEXT)
        .map(FormField::code)
        .toList();
  }

  public String code() {
    return field.code();
  }

  public boolean byPosition() {
    return keyColumn == null;
  }

  List<FormField> columns() {
    return field.columns();
  }

  /** Null where rows are found by position. */
  @Nullable FormField keyColumn() {
    return keyColumn;
  }

  public List<FormField> writableColumns() {
    return writableColumns;
  }

  /** The columns without which Kintone refuses a new row. */
  public List<FormField> neededColumns() {
    return neededColumns;
  }

  public boolean allowsEmptyRows() {
    return allowsEmptyRows;
  }

  /** What to send for a new row without values, which would otherwise get the defaults. */
  public Map<String, FieldValue> emptyCells() {
    return emptyCells;
  }

  /** The one spelling of a row's key, or empty if it has none. */
  public String rowKeyOf(Map<String, FieldValue> cells) {
    return keyColumn != null && cells.get(keyColumn.code()) instanceof FieldValue.Scalar key
        ? KeyValues.spelling(keyColumn, key.text())
        : "";
  }

  /** Whether rows were read without their key column. */
  public boolean hidesRowKeys(FieldValue.Table stored) {
    FormField column = keyColumn;
    return column != null
        && stored.rows().stream().anyMatch(row -> !row.cells().containsKey(column.code()));
  }

  /** Why Kintone would refuse a new row with these cells. */
  public Optional<String> problemOfNewRow(Map<String, FieldValue> cells) {
    return neededColumns.stream()
        .filter(column -> !cells.containsKey(column.code()))
        .findFirst()
        .map(
            column ->
                "Field "
                    + UserText.quote(column.code())
                    + (column.constraints().required()
                        ? ": it is required"
                        : ": it has a minimum length")
                    + ", and the event would add a row without it. Send a value.");
  }

  /** Words that follow "the row with". */
  public String describe(RowChange row) {
    return keyColumn == null
        ? "the position " + row.rowKey()
        : UserText.quote(row.rowKey()) + " in " + UserText.quote(keyColumn.code());
  }

  /** With {@code field.names=label}, a setting that is no field's code may be its label. */
  private static String code(
      TopicRoute route,
      String setting,
      String name,
      List<FormField> scope,
      Form form,
      LabelHistory history) {
    return route.fieldNames() == FieldNameMatching.LABEL
            && scope.stream().noneMatch(field -> field.code().equals(name))
        ? UpdateKeyField.codeOfLabel(
            route.setting(setting), name, scope, history.indexesOf(scope, form))
        : name;
  }

  private static FormField findTable(TopicRoute route, String name, List<FormField> tables) {
    for (FormField table : tables) {
      if (table.code().equals(name)) {
        return table;
      }
    }
    throw new SettingException(
        route.setting(SinkSettings.TABLE),
        "App "
            + route.app().id()
            + " has no table "
            + UserText.quote(name)
            + ". "
            + (tables.isEmpty()
                ? "It has no tables at all."
                : NameSuggestions.forField(name, tables)));
  }

  private static FormField findKeyColumn(TopicRoute route, String name, FormField table) {
    List<String> keys = possibleRowKeys(table);
    Optional<FormField> column =
        table.columns().stream().filter(field -> field.code().equals(name)).findFirst();
    if (column.isPresent() && keys.contains(name)) {
      return column.get();
    }
    String problem =
        column.isEmpty()
            ? "The table "
                + UserText.quote(table.code())
                + " has no column "
                + UserText.quote(name)
                + ". "
                + NameSuggestions.forField(name, table.columns())
            : UserText.quote(name)
                + " cannot identify a row. A row key is a column that can be edited and holds one short value, such as a text, a number or a date.";
    throw new SettingException(
        route.setting(SinkSettings.TABLE_KEY),
        problem
            + " The table's possible row keys are "
            + keys.stream().map(key -> UserText.quote(key) + ", ").collect(Collectors.joining())
            + (keys.isEmpty() ? "only " : "and ")
            + TableTarget.POSITION
            + " for the position.");
  }
}
