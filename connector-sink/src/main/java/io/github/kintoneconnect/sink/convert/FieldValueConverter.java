package io.github.kintoneconnect.sink.convert;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.client.form.FieldType;
import io.github.kintoneconnect.client.form.FieldWritability;
import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.Lookup;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.record.TableRow;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.convert.value.DateTimeValues;
import io.github.kintoneconnect.sink.convert.value.NumberValues;
import io.github.kintoneconnect.sink.convert.value.SelectionValues;
import io.github.kintoneconnect.sink.convert.value.TextValues;
import io.github.kintoneconnect.sink.event.BadEventException;
import io.github.kintoneconnect.sink.event.DebeziumUnavailableValue;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Coerces the fields of a record or of a table's row: the one place that knows every field type.
 */
final class FieldValueConverter {
  private static final int MAX_ROWS = 5_000;

  private final WritableForm layout;
  private final ZoneId zone;
  private final boolean attachments;
  private final Map<String, FieldNameMatcher> columnsByTable = new HashMap<>();

  FieldValueConverter(WritableForm layout, SinkConfig config) {
    this.layout = layout;
    this.zone = config.zone();
    this.attachments = config.attachments();
    for (FormField field : layout.form().fields()) {
      if (field.type() == FieldType.SUBTABLE) {
        columnsByTable.put(
            field.code(), new FieldNameMatcher(field.columns(), config.common().renames()));
      }
    }
  }

  /** The value inside Kintone's own {@code {type, value}}. */
  static JsonNode unwrap(JsonNode value) {
    return isWrapped(value) ? value.path("value") : value;
  }

  private static boolean isWrapped(JsonNode value) {
    if (!value.has("value") || value.size() > 2) {
      return false;
    }
    String type = value.path("type").asText();
    return value.size() == 1 || type.startsWith("__") || FieldType.named(type) != FieldType.UNKNOWN;
  }

  /** An object's members by the code of their field. A renamed one wins over its namesake. */
  Map<String, JsonNode> match(
      JsonNode object, FieldNameMatcher names, ConversionFindings findings) {
    Map<String, JsonNode> matched = new LinkedHashMap<>();
    Map<String, String> givenAs = new HashMap<>();
    List<String> passedOver = new ArrayList<>();
    for (Map.Entry<String, JsonNode> member : object.properties()) {
      String name = member.getKey();
      FormField field = names.find(name);
      if (field == null && !names.isMetadata(name)) {
        findings.unknown(name, names);
      } else if (field == null || !field.holdsValue()) {
        passedOver.add(name);
      } else if (field.access() == FieldWritability.WRITABLE) {
        String rival = givenAs.get(field.code());
        if (rival == null || (names.isRenamed(name) && !names.isRenamed(rival))) {
          givenAs.put(field.code(), name);
          matched.put(field.code(), member.getValue());
        } else if (names.isRenamed(name) == names.isRenamed(rival)
            && !member.getValue().equals(matched.get(field.code()))) {
          throw new BadEventException(
              UserText.quote(rival)
                  + " and "
                  + UserText.quote(name)
                  + " give different values for the field "
                  + UserText.quote(field.code())
                  + ". Keep one.");
        }
      }
    }
    // Only in a record that came from Kintone is Status or ステータス sure to be the system field.
    if (!object.has("_revision") && !object.has(Form.REVISION)) {
      for (String name : passedOver) {
        FormField alike = names.writableAlike(name);
        List<String> labelled = names.labelled(name);
        if (alike != null) {
          matched.putIfAbsent(alike.code(), object.path(name));
        } else if (!labelled.isEmpty() && labelled.stream().noneMatch(matched::containsKey)) {
          findings.unknown(name, names);
        }
      }
    }
    return matched;
  }

  /**
   * The values to write.
   *
   * @param event the whole event's fields
   */
  Map<String, FieldValue> coerce(
      Map<String, JsonNode> matched, JsonNode event, ConversionFindings findings) {
    Map<String, FieldValue> values = new LinkedHashMap<>();
    matched.forEach(
        (code, given) -> {
          FormField field = layout.field(code);
          // In a flat event, {"value": 1} for a text area is a nested object.
          boolean nested =
              field.type() == FieldType.MULTI_LINE_TEXT
                  && given.size() == 1
                  && !event.valueStream().allMatch(FieldValueConverter::isWrapped);
          JsonNode value = nested ? given : unwrap(given);
          if (field.type() == FieldType.FILE && !attachments) {
            FileValues.ignore(value, findings);
            return;
          }
          if (DebeziumUnavailableValue.is(value)) {
            findings.unavailable.add(code);
          } else {
            try {
              values.put(code, checked(field, value(field, value, event, findings)));
            } catch (BadEventException e) {
              throw e.inField(code);
            }
          }
        });
    return values;
  }

  private FieldValue checked(FormField field, FieldValue value) {
    if (value.isEmpty() && WritableForm.isRequired(field)) {
      throw new BadEventException("it is required, and the event's value is empty.");
    }
    Lookup lookup = field.lookup();
    if (lookup != null && !lookup.accessible() && !value.isEmpty()) {
      throw new UnreadableLookupException(field.code());
    }
    return value;
  }

  private FieldValue value(
      FormField field, JsonNode value, JsonNode event, ConversionFindings findings) {
    return switch (field.type().shape()) {
      case CHOICES -> new FieldValue.Choices(SelectionValues.options(value, field));
      case ENTITIES -> new FieldValue.Entities(SelectionValues.entities(value));
      case FILES ->
          new FieldValue.Attachments(
              SelectionValues.items(value).stream()
                  .map(file -> FileValues.coerce(file, findings))
                  .toList());
      case TABLE -> table(field, SelectionValues.items(value), event, findings);
      default -> FieldValue.scalar(field.type(), scalar(field, value, event, findings));
    };
  }

  private String scalar(
      FormField field, JsonNode value, JsonNode event, ConversionFindings findings) {
    return switch (field.type()) {
      case DROP_DOWN, RADIO_BUTTON -> SelectionValues.option(value, field);
      case NUMBER ->
          TextValues.isBlank(value)
              ? ""
              : NumberValues.coerce(
                  value,
                  field,
                  layout.precision(),
                  () ->
                      findings.warn(
                          "Values of "
                              + UserText.quote(field.code())
                              + " are rounded to the app's "
                              + layout.precision().decimalPlaces()
                              + " decimals."));
      case DATE -> TextValues.isBlank(value) ? "" : DateTimeValues.date(value, zone);
      case TIME -> TextValues.isBlank(value) ? "" : DateTimeValues.time(value, zone);
      case DATETIME ->
          TextValues.isBlank(value)
              ? ""
              : DateTimeValues.dateTime(value, zone, event.has("_id") && event.has("_revision"));
      default -> TextValues.coerce(value, field);
    };
  }

  private FieldValue table(
      FormField table, List<JsonNode> given, JsonNode event, ConversionFindings findings) {
    if (given.size() > MAX_ROWS) {
      throw new BadEventException(
          "it has " + given.size() + " rows, and a table holds " + MAX_ROWS + ".");
    }
    List<TableRow> rows = new ArrayList<>();
    for (JsonNode row : given) {
      try {
        rows.add(row(table, row, event, findings));
      } catch (BadEventException e) {
        throw e.in("Row " + (rows.size() + 1));
      }
    }
    return new FieldValue.Table(rows);
  }

  /** The row's id is dropped: it belongs to the app that the event came from. */
  private TableRow row(FormField table, JsonNode row, JsonNode event, ConversionFindings findings) {
    if (!row.isObject()) {
      throw BadEventException.of(row, "is not an object of column codes and values.");
    }
    FieldNameMatcher columns = Objects.requireNonNull(columnsByTable.get(table.code()));
    boolean kintonesOwn = row.path("value").isObject() && row.size() == (row.has("id") ? 2 : 1);
    JsonNode given = kintonesOwn ? row.path("value") : row;
    Map<String, JsonNode> matched = match(given, columns, findings);
    if (matched.isEmpty()) {
      given
          .fieldNames()
          .forEachRemaining(
              name -> {
                if (columns.find(name) == null && !columns.isMetadata(name)) {
                  throw new BadEventException(
                      "no name matches a column. "
                          + UserText.quote(name)
                          + " is not one. "
                          + columns.suggest(name));
                }
              });
    }
    Map<String, FieldValue> cells = coerce(matched, event, findings);
    for (FormField column : table.columns()) {
      if (WritableForm.isRequired(column)
          && column.type() != FieldType.FILE
          && !cells.containsKey(column.code())
          && !column.defaultValue().exists()) {
        throw new BadEventException(
            "the column " + UserText.quote(column.code()) + " is required, and the row lacks it.");
      }
    }
    return new TableRow(null, cells);
  }
}
