package io.github.kintoneconnect.sink.convert;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.client.form.FieldWritability;
import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.FormFieldType;
import io.github.kintoneconnect.client.form.Lookup;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.sink.config.NullHandlingMode;
import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.convert.value.DateTimeValues;
import io.github.kintoneconnect.sink.convert.value.NumberValues;
import io.github.kintoneconnect.sink.convert.value.SelectionValues;
import io.github.kintoneconnect.sink.convert.value.TextValues;
import io.github.kintoneconnect.sink.event.BadEventException;
import io.github.kintoneconnect.sink.event.DebeziumUnavailableValue;
import io.github.kintoneconnect.sink.event.SinkEvent;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Converts the values of a record or of a subtable's row. It is the one place that knows how each
 * field type is written.
 */
final class FieldValueConverter {
  private final WritableForm form;
  private final ZoneId zone;
  private final boolean attachments;
  private final boolean ignoresNulls;
  private final Map<String, SubtableConverter> subtables = new HashMap<>();

  FieldValueConverter(WritableForm form, SinkConfig config) {
    this.form = form;
    this.zone = config.zone();
    this.attachments = config.attachments();
    this.ignoresNulls = form.route().nullHandling() == NullHandlingMode.IGNORE;
    for (FormField field : form.form().fields()) {
      if (field.type() == FormFieldType.SUBTABLE) {
        subtables.put(
            field.code(),
            new SubtableConverter(
                field, form.names(field.columns(), config.common().renames()), this));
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
    return value.size() == 1
        || type.startsWith("__")
        || FormFieldType.named(type) != FormFieldType.UNKNOWN;
  }

  /**
   * An object's members by the code of their field. If two names give the same field, the one that
   * field.renames maps to it wins.
   */
  Map<String, JsonNode> match(
      JsonNode object, FieldNameMatcher names, ConversionFindings findings) {
    Map<String, JsonNode> matched = new LinkedHashMap<>();
    Map<String, String> givenAs = new HashMap<>();
    List<String> systemNames = new ArrayList<>();
    for (Map.Entry<String, JsonNode> member : object.properties()) {
      String name = member.getKey();
      FormField field = names.find(name);
      if (field == null && !names.isMetadata(name)) {
        findings.unknown(name, names);
      } else if (field == null || !field.holdsValue()) {
        systemNames.add(name);
      } else if (field.access() == FieldWritability.WRITABLE) {
        String earlierName = givenAs.get(field.code());
        if (earlierName == null || (names.isRenamed(name) && !names.isRenamed(earlierName))) {
          givenAs.put(field.code(), name);
          matched.put(field.code(), member.getValue());
        } else if (names.isRenamed(name) == names.isRenamed(earlierName)
            && !member.getValue().equals(matched.get(field.code()))) {
          throw new BadEventException(
              UserText.quote(earlierName)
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
      for (String name : systemNames) {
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
   * The values to write. With {@code null.handling.mode=ignore}, a null gives none.
   *
   * @param event the whole event's fields
   */
  Map<String, FieldValue> coerce(
      Map<String, JsonNode> matched, JsonNode event, ConversionFindings findings) {
    return coerce(matched, event, findings, ignoresNulls);
  }

  /** The cells of a row in a whole table. Such a row has no key by which to keep a stored cell. */
  Map<String, FieldValue> coerceCells(
      Map<String, JsonNode> matched, JsonNode event, ConversionFindings findings) {
    if (ignoresNulls && matched.values().stream().anyMatch(cell -> unwrap(cell).isNull())) {
      findings.warn(
          "A null in a table's row clears its cell despite null.handling.mode=ignore, because a list of rows replaces the table. To change single cells, send rows with kintone.table.");
    }
    return coerce(matched, event, findings, false);
  }

  private Map<String, FieldValue> coerce(
      Map<String, JsonNode> matched,
      JsonNode event,
      ConversionFindings findings,
      boolean skipsNulls) {
    Map<String, FieldValue> values = new LinkedHashMap<>();
    matched.forEach(
        (code, given) -> {
          FormField field = form.field(code);
          // In a flat event, {"value": 1} for a text area is a nested object.
          boolean nested =
              field.type() == FormFieldType.MULTI_LINE_TEXT
                  && given.size() == 1
                  && !event.valueStream().allMatch(FieldValueConverter::isWrapped);
          JsonNode value = nested ? given : unwrap(given);
          if (skipsNulls && value.isNull()) {
            return;
          } else if (field.type() == FormFieldType.FILE && !attachments) {
            FileValues.ignore(value, findings);
            return;
          }
          if (DebeziumUnavailableValue.is(value)) {
            findings.unavailable.add(code);
          } else {
            try {
              values.put(code, checked(field, convert(field, value, event, findings)));
            } catch (BadEventException e) {
              throw e.inField(code);
            }
          }
        });
    return values;
  }

  private FieldValue checked(FormField field, FieldValue value) {
    if (value.isEmpty() && WritableForm.isRequired(field)) {
      throw new BadEventException("it is required, and the event's value is empty. Send a value.");
    }
    Lookup lookup = field.lookup();
    if (lookup != null && !lookup.accessible() && !value.isEmpty()) {
      throw new UnreadableLookupException(field.code());
    }
    return value;
  }

  private FieldValue convert(
      FormField field, JsonNode value, JsonNode event, ConversionFindings findings) {
    FormFieldType type = field.type();
    return switch (type) {
      case SINGLE_LINE_TEXT, MULTI_LINE_TEXT, RICH_TEXT, LINK ->
          FieldValue.scalar(type, TextValues.convert(value, field));
      case NUMBER ->
          FieldValue.scalar(type, TextValues.isBlank(value) ? "" : number(field, value, findings));
      case DATE -> dateOrTime(type, value, event, DateTimeValues::date);
      case TIME -> dateOrTime(type, value, event, DateTimeValues::time);
      case DATETIME -> dateOrTime(type, value, event, DateTimeValues::dateTime);
      case DROP_DOWN, RADIO_BUTTON -> FieldValue.scalar(type, SelectionValues.option(value, field));
      case CHECK_BOX, MULTI_SELECT -> new FieldValue.Choices(SelectionValues.options(value, field));
      case USER_SELECT, ORGANIZATION_SELECT, GROUP_SELECT ->
          new FieldValue.Entities(SelectionValues.entities(value));
      case FILE ->
          new FieldValue.Attachments(
              SelectionValues.items(value).stream()
                  .map(file -> FileValues.convert(file, findings))
                  .toList());
      case SUBTABLE ->
          Objects.requireNonNull(subtables.get(field.code())).convert(value, event, findings);
      case CALC,
          RECORD_NUMBER,
          CREATED_TIME,
          UPDATED_TIME,
          CREATOR,
          MODIFIER,
          STATUS,
          STATUS_ASSIGNEE,
          CATEGORY,
          GROUP,
          REFERENCE_TABLE,
          UNKNOWN ->
          throw new BadEventException("a field of this type cannot be written. Leave it out.");
    };
  }

  private String number(FormField field, JsonNode value, ConversionFindings findings) {
    return NumberValues.convert(
        value,
        field,
        form.precision(),
        () ->
            findings.warn(
                "Values of "
                    + UserText.quote(field.code())
                    + " are rounded to the app's "
                    + form.precision().decimalPlaces()
                    + " decimals."));
  }

  private FieldValue dateOrTime(
      FormFieldType type, JsonNode value, JsonNode event, DateTimeConversion conversion) {
    boolean fromSource = value.isNumber() && SinkEvent.isFromKintone(event);
    return FieldValue.scalar(
        type, TextValues.isBlank(value) ? "" : conversion.apply(value, zone, fromSource));
  }

  private interface DateTimeConversion {
    String apply(JsonNode value, ZoneId zone, boolean fromSource);
  }
}
