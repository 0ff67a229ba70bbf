package io.github.kintoneconnect.client.record;

import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.util.TokenBuffer;
import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormFieldType;
import io.github.kintoneconnect.client.text.UserText;
import java.io.IOException;
import java.nio.CharBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Reads the answer of {@code GET records.json} as a stream, since a page can be megabytes long. */
public final class RecordsJson {
  private final JsonParser json;

  private RecordsJson(JsonParser json) {
    this.json = json;
  }

  /** Reads a whole page. An incomplete answer is an error, and never passes for a short page. */
  public static RecordPage page(
      JsonParser json, Optional<Instant> serverTime, Optional<String> warning) throws IOException {
    RecordsJson reader = new RecordsJson(json);
    FieldCodeIndex columns = new FieldCodeIndex();
    List<KintoneRecord> records = null;
    OptionalLong totalCount = OptionalLong.empty();
    json.nextToken();
    reader.expect(JsonToken.START_OBJECT);
    for (String name = reader.nextMember(); name != null; name = reader.nextMember()) {
      if (name.equals("records")) {
        reader.expect(JsonToken.START_ARRAY);
        records = reader.list(() -> reader.record(columns));
      } else if (name.equals("totalCount") && !json.hasToken(JsonToken.VALUE_NULL)) {
        totalCount = OptionalLong.of(reader.wholeNumber(reader.text()));
      } else {
        json.skipChildren();
      }
    }
    if (records == null) {
      throw new JsonParseException(json, "the answer holds no records");
    }
    return new RecordPage(records, columns.types(), totalCount, serverTime, warning);
  }

  private KintoneRecord record(FieldCodeIndex columns) throws IOException {
    int idPlace = columns.of(Form.ID).place;
    int revisionPlace = columns.of(Form.REVISION).place;
    @Nullable FieldValue[] values = fields(columns);
    if (values[idPlace] instanceof FieldValue.Scalar id
        && values[revisionPlace] instanceof FieldValue.Scalar revision) {
      values[idPlace] = null;
      values[revisionPlace] = null;
      return new KintoneRecord(
          wholeNumber(id.text()), wholeNumber(revision.text()), columns.map(values));
    }
    throw new JsonParseException(json, "a record has no $id or $revision");
  }

  private @Nullable FieldValue[] fields(FieldCodeIndex columns) throws IOException {
    expect(JsonToken.START_OBJECT);
    @Nullable FieldValue[] values = new FieldValue[columns.size()];
    for (String code = nextMember(); code != null; code = nextMember()) {
      FieldCodeIndex.Column column = columns.of(code);
      if (column.place >= values.length) {
        values = Arrays.copyOf(values, 2 * columns.size());
      }
      values[column.place] = field(column);
    }
    return values;
  }

  private @Nullable FieldValue field(FieldCodeIndex.Column column) throws IOException {
    expect(JsonToken.START_OBJECT);
    FormFieldType type = null;
    FieldValue value = null;
    TokenBuffer valueBeforeType = null;
    for (String name = nextMember(); name != null; name = nextMember()) {
      if (name.equals("type")) {
        type = type(column);
      } else if (!name.equals("value")) {
        json.skipChildren();
      } else if (type != null) {
        value = value(type, column);
      } else {
        valueBeforeType = new TokenBuffer(json);
        valueBeforeType.copyCurrentStructure(json);
      }
    }
    if (type == null) {
      throw new JsonParseException(json, "a field has no type");
    }
    if (valueBeforeType != null) {
      return new RecordsJson(valueBeforeType.asParserOnFirstToken()).value(type, column);
    }
    return value == null && type.shape() != FormFieldType.Shape.NONE
        ? FieldValue.empty(type)
        : value;
  }

  /** Half of a page's strings are type names, and nearly all repeat the record before. */
  private FormFieldType type(FieldCodeIndex.Column column) throws IOException {
    boolean same =
        json.hasToken(JsonToken.VALUE_STRING)
            && column.typeName.contentEquals(
                CharBuffer.wrap(
                    json.getTextCharacters(), json.getTextOffset(), json.getTextLength()));
    if (!same) {
      column.typeName = text();
      column.type =
          column.typeName.equals("__ID__") || column.typeName.equals("__REVISION__")
              ? FormFieldType.NUMBER
              : FormFieldType.named(column.typeName);
    }
    return column.type;
  }

  private @Nullable FieldValue value(FormFieldType type, FieldCodeIndex.Column column)
      throws IOException {
    return switch (type.shape()) {
      case SCALAR -> FieldValue.scalar(type, text());
      case CHOICES -> new FieldValue.Choices(list(this::text));
      case ENTITIES -> new FieldValue.Entities(list(this::entity));
      case PERSON -> new FieldValue.Person(entity());
      case FILES -> new FieldValue.Attachments(list(this::attachment));
      case TABLE -> new FieldValue.Table(list(() -> row(column.cells())));
      case NONE -> {
        json.skipChildren();
        yield null;
      }
    };
  }

  private DirectoryEntity entity() throws IOException {
    Map<String, String> members = flatObject();
    return new DirectoryEntity(members.getOrDefault("code", ""), members.getOrDefault("name", ""));
  }

  private AttachedFile attachment() throws IOException {
    Map<String, String> members = flatObject();
    return new AttachedFile(
        members.getOrDefault("fileKey", ""),
        members.getOrDefault("name", ""),
        members.getOrDefault("contentType", ""),
        wholeNumber(members.getOrDefault("size", "0")));
  }

  private TableRow row(FieldCodeIndex columns) throws IOException {
    expect(JsonToken.START_OBJECT);
    Long id = null;
    Map<String, FieldValue> cells = Map.of();
    for (String name = nextMember(); name != null; name = nextMember()) {
      if (name.equals("id") && !text().isEmpty()) {
        id = wholeNumber(text());
      } else if (name.equals("value")) {
        cells = columns.map(fields(columns));
      } else {
        json.skipChildren();
      }
    }
    return new TableRow(id, cells);
  }

  private Map<String, String> flatObject() throws IOException {
    Map<String, String> members = new HashMap<>(8);
    if (!json.hasToken(JsonToken.VALUE_NULL)) {
      expect(JsonToken.START_OBJECT);
      for (String name = nextMember(); name != null; name = nextMember()) {
        if (json.currentToken().isScalarValue()) {
          members.put(name, text());
        } else {
          json.skipChildren();
        }
      }
    }
    return members;
  }

  private interface Item<T> {
    T read() throws IOException;
  }

  private <T> List<T> list(Item<T> item) throws IOException {
    List<T> items = new ArrayList<>();
    if (!json.hasToken(JsonToken.VALUE_NULL)) {
      expect(JsonToken.START_ARRAY);
      while (json.nextToken() != JsonToken.END_ARRAY) {
        items.add(item.read());
      }
    }
    return items;
  }

  /** Moves to the value of the next member and returns its name, or null at the object's end. */
  private @Nullable String nextMember() throws IOException {
    String name = json.nextFieldName();
    if (name != null) {
      json.nextToken();
    }
    return name;
  }

  private String text() throws IOException {
    if (!json.currentToken().isScalarValue()) {
      throw new JsonParseException(json, "expected a plain value, found " + json.currentToken());
    }
    return json.getValueAsString("");
  }

  private long wholeNumber(String text) throws IOException {
    try {
      return Long.parseLong(text);
    } catch (NumberFormatException e) {
      throw new JsonParseException(
          json, "expected a whole number, found " + UserText.quote(text), e);
    }
  }

  private void expect(JsonToken token) throws IOException {
    if (!json.hasToken(token)) {
      throw new JsonParseException(json, "expected " + token + ", found " + json.currentToken());
    }
  }
}
