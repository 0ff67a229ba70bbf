package io.github.kintoneconnect.simulator;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.SerializableString;
import com.fasterxml.jackson.core.io.SerializedString;
import io.github.kintoneconnect.simulator.PermissionRules.FieldSlot;
import io.github.kintoneconnect.simulator.http.RawResponse;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Streams records in Kintone's JSON, with the fields in an order that means nothing, as Kintone's
 * does.
 */
final class RecordResponses {
  private static final SerializableString VALUE = new SerializedString("value");
  private static final SerializableString TYPE = new SerializedString("type");

  /** A field with the text that every record repeats, encoded once. */
  private record Column(
      Field field,
      FieldSlot slot,
      SerializableString code,
      SerializableString type,
      List<Column> columns) {}

  private final DomainState domain;
  private final FormDefinition form;
  private final PermissionRules permissions;
  private final List<Column> columns;
  private final boolean withId;
  private final boolean withRevision;

  /** No codes mean all fields. Unknown codes are ignored. */
  RecordResponses(DomainState domain, AppState app, Set<String> codes) {
    this.domain = domain;
    this.form = app.form;
    this.permissions = app.permissions;
    Predicate<Field> asked = field -> codes.isEmpty() || codes.contains(field.code);
    columns =
        columns(
            form.fields.stream()
                .filter(field -> asked.test(field) || field.columns.stream().anyMatch(asked))
                .toList());
    withId = codes.isEmpty() || codes.contains("$id");
    withRevision = codes.isEmpty() || codes.contains("$revision");
  }

  private List<Column> columns(List<Field> fields) {
    return fields.stream()
        .filter(field -> field.hasValue() && field.viewable)
        .sorted(FormResponses.SERVER_ORDER)
        .map(
            field ->
                new Column(
                    field,
                    FieldSlot.of(form, field),
                    new SerializedString(field.code),
                    new SerializedString(field.type.name()),
                    columns(field.columns)))
        .toList();
  }

  /** A response of {@code records} and one more member. */
  RawResponse page(List<StoredRecord> rows, String member, @Nullable Object value) {
    // The body is written later, outside the lock.
    List<Set<FieldSlot>> hidden =
        rows.stream().map(row -> permissions.hiddenIn(form, row)).toList();
    return PlainJson.streamed(
        200,
        json -> {
          json.writeStartObject();
          json.writeArrayFieldStart("records");
          for (int i = 0; i < rows.size(); i++) {
            record(json, rows.get(i), hidden.get(i));
          }
          json.writeEndArray();
          json.writeObjectField(member, value);
          json.writeEndObject();
        });
  }

  RawResponse single(StoredRecord row) {
    Set<FieldSlot> hidden = permissions.hiddenIn(form, row);
    return PlainJson.streamed(
        200,
        json -> {
          json.writeStartObject();
          json.writeFieldName("record");
          record(json, row, hidden);
          json.writeEndObject();
        });
  }

  void record(JsonGenerator json, StoredRecord row, Set<FieldSlot> hidden) throws IOException {
    json.writeStartObject();
    if (withRevision) {
      counter(json, "$revision", "__REVISION__", row.revision);
    }
    List<?> cells = columns.isEmpty() ? List.of() : row.cells();
    for (Column column : columns) {
      field(json, column, form.value(row, cells, column.field()), hidden);
    }
    if (withId) {
      counter(json, "$id", "__ID__", row.id);
    }
    json.writeEndObject();
  }

  private static void counter(JsonGenerator json, String code, String type, long value)
      throws IOException {
    json.writeObjectFieldStart(code);
    json.writeStringField("type", type);
    json.writeStringField("value", Long.toString(value));
    json.writeEndObject();
  }

  private void field(JsonGenerator json, Column column, Object value, Set<FieldSlot> hidden)
      throws IOException {
    if (hidden.contains(column.slot())) {
      return;
    }
    json.writeFieldName(column.code());
    json.writeStartObject();
    json.writeFieldName(TYPE);
    json.writeString(column.type());
    if (!value.equals(StoredValues.ABSENT)) {
      json.writeFieldName(VALUE);
      if (column.field().type.isList()) {
        json.writeStartArray();
        for (Object item : StoredValues.list(value)) {
          item(json, column, item, hidden);
        }
        json.writeEndArray();
      } else {
        item(json, column, value, hidden);
      }
    }
    json.writeEndObject();
  }

  private void item(JsonGenerator json, Column column, Object value, Set<FieldSlot> hidden)
      throws IOException {
    FieldType type = column.field().type;
    String text = StoredValues.text(value);
    switch (type) {
      case SUBTABLE -> tableRow(json, column, StoredValues.list(value), hidden);
      case FILE -> file(json, domain.files.get(text).file());
      case USER_SELECT, ORGANIZATION_SELECT, GROUP_SELECT, STATUS_ASSIGNEE, CREATOR, MODIFIER -> {
        json.writeStartObject();
        json.writeStringField("code", text);
        json.writeStringField("name", domain.accounts.nameOf(type, text));
        json.writeEndObject();
      }
      case DATE, TIME, DROP_DOWN, RADIO_BUTTON -> json.writeString(text.isEmpty() ? null : text);
      default -> json.writeString(text);
    }
  }

  private void tableRow(JsonGenerator json, Column table, List<?> cells, Set<FieldSlot> hidden)
      throws IOException {
    json.writeStartObject();
    json.writeStringField("id", StoredValues.text(cells.get(0)));
    json.writeObjectFieldStart("value");
    for (Column column : table.columns()) {
      field(json, column, StoredValues.get(cells, column.field().slot), hidden);
    }
    json.writeEndObject();
    json.writeEndObject();
  }

  private static void file(JsonGenerator json, Attachment file) throws IOException {
    json.writeStartObject();
    json.writeStringField("fileKey", file.fileKey());
    json.writeStringField("name", file.name());
    json.writeStringField("contentType", file.contentType());
    json.writeStringField("size", Integer.toString(file.size()));
    json.writeEndObject();
  }
}
