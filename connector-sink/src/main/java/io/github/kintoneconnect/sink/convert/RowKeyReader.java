package io.github.kintoneconnect.sink.convert;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.FormFieldType;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.FieldRenames;
import io.github.kintoneconnect.sink.config.TableTarget;
import io.github.kintoneconnect.sink.convert.value.NumberValues;
import io.github.kintoneconnect.sink.convert.value.TextValues;
import io.github.kintoneconnect.sink.event.BadEventException;
import io.github.kintoneconnect.sink.event.DebeziumUnavailableValue;
import io.github.kintoneconnect.sink.event.SinkEvent;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Finds which row an event is about, and gives equal row keys one spelling. */
final class RowKeyReader {
  /** What the source's row messages hold besides their columns and the record's metadata. */
  static final Set<String> METADATA = Set.of(TableTarget.POSITION, "_row_id");

  private final WritableForm form;
  private final TargetTable table;
  private final FieldNameMatcher names;
  private final FieldValueConverter values;
  private final FieldRenames renames;

  RowKeyReader(
      WritableForm form,
      TargetTable table,
      FieldNameMatcher names,
      FieldValueConverter values,
      FieldRenames renames) {
    this.form = form;
    this.table = table;
    this.names = names;
    this.values = values;
    this.renames = renames;
  }

  /** Whether a name in an event holds the row's position or id, and so need not be a column. */
  boolean isMetadata(String name) {
    return METADATA.contains(renames.apply(name));
  }

  /**
   * The write of a row whose cells are the change's values. Its key is in the value, or else in the
   * message key.
   */
  RecordChange write(RecordChange change) {
    SinkEvent event = change.event();
    Map<String, FieldValue> cells = new LinkedHashMap<>(change.values());
    cells.remove(form.key());
    return change.asRow(
        table.code(),
        new RowChange(keyName(), rowKey(event.fields(), event.key(), cells), cells, false));
  }

  /** The message key comes first, since a deleted row's other columns may be mere placeholders. */
  RecordChange removal(RecordChange change) {
    SinkEvent event = change.event();
    return change.asRow(
        table.code(),
        new RowChange(
            keyName(), rowKey(event.key(), event.fields(), new HashMap<>()), Map.of(), true));
  }

  private String keyName() {
    FormField column = table.keyColumn();
    return column == null ? TableTarget.POSITION : column.code();
  }

  /** Reads the row key, and puts its cell among the others. */
  private String rowKey(JsonNode first, JsonNode second, Map<String, FieldValue> cells) {
    FormField column = table.keyColumn();
    String name = keyName();
    List<JsonNode> given = Stream.of(first, second).map(object -> member(object, name)).toList();
    if (given.stream().allMatch(JsonNode::isMissingNode)) {
      throw BadEventException.mismatch(
          "Neither the value nor the message key holds the row key "
              + UserText.quote(name)
              + ". Add it, or map the name that holds it with field.renames.");
    }
    JsonNode value =
        given.stream()
            .filter(
                candidate ->
                    !TextValues.isBlank(candidate) && !DebeziumUnavailableValue.is(candidate))
            .findFirst()
            .orElseThrow(this::emptyKey);
    if (column == null) {
      return Long.toString(position(value));
    }
    cells.putAll(
        values.coerce(
            Map.of(name, value), first.isObject() ? first : second, new ConversionFindings()));
    if (column.type() == FormFieldType.NUMBER) {
      NumberValues.convert(
          value,
          column,
          form.precision(),
          () -> {
            throw BadEventException.of(
                    value,
                    "has more than the app's "
                        + form.precision().decimalPlaces()
                        + " decimals, and rounding it could match another row. Send it with fewer decimals.")
                .inField(name);
          });
    }
    String rowKey = table.rowKeyOf(cells);
    // A value such as an empty list would otherwise name a row that has no key.
    if (rowKey.isEmpty()) {
      throw emptyKey();
    }
    return rowKey;
  }

  private BadEventException emptyKey() {
    return new BadEventException(
        "The row key " + UserText.quote(keyName()) + " is empty. Give the event a value for it.");
  }

  private static long position(JsonNode value) {
    try {
      long position = NumberValues.whole(value);
      if (position < 1 || position > TargetTable.MAX_ROWS) {
        throw BadEventException.of(
            value,
            "is not a position in a table. Rows count from 1 to " + TargetTable.MAX_ROWS + ".");
      }
      return position;
    } catch (BadEventException e) {
      throw e.in("Row key " + TableTarget.POSITION);
    }
  }

  /** The member that holds a column or the position. One that field.renames maps there wins. */
  private JsonNode member(JsonNode object, String code) {
    JsonNode found = MissingNode.getInstance();
    for (Map.Entry<String, JsonNode> member : object.properties()) {
      String name = member.getKey();
      boolean fits =
          table.byPosition()
              ? renames.apply(name).equals(code)
              : names.fitting(name).stream().anyMatch(field -> field.code().equals(code))
                  && names.find(name) != null;
      if (fits && (found.isMissingNode() || names.isRenamed(name))) {
        found = FieldValueConverter.unwrap(member.getValue());
      }
    }
    return found;
  }
}
