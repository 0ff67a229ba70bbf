package io.github.kintoneconnect.client.write;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.record.TableRow;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Writes the body of a bulkRequest or of a plain call, and reads its answer. */
public final class WriteJson {
  private static final long ANY_REVISION = -1;

  private final JsonGenerator json;

  private WriteJson(JsonGenerator json) {
    this.json = json;
  }

  /** Writes the requests, where {@code api} is the path of the app's {@code records.json}. */
  public static void bulkBody(JsonGenerator json, long app, String api, List<WriteRequest> writes)
      throws IOException {
    json.writeStartObject();
    json.writeArrayFieldStart("requests");
    for (WriteRequest write : writes) {
      new WriteJson(json).request(app, api, write);
    }
    json.writeEndArray();
    json.writeEndObject();
  }

  /** For each request, its records in order. A delete has none. */
  public static List<List<SavedRecord>> bulkResults(JsonNode answer, List<WriteRequest> writes)
      throws IOException {
    JsonNode results = answer.path("results");
    if (results.size() != writes.size()) {
      throw new IOException(
          "the answer has " + results.size() + " results for " + writes.size() + " requests");
    }
    List<List<SavedRecord>> all = new ArrayList<>();
    for (int i = 0; i < writes.size(); i++) {
      all.add(plainResult(results.path(i), writes.get(i)));
    }
    return all;
  }

  /** Writes one request as the body of a call to {@code records.json}. */
  public static void plainBody(JsonGenerator json, long app, WriteRequest write)
      throws IOException {
    new WriteJson(json).payload(app, write);
  }

  /** The records of one request, in order. */
  public static List<SavedRecord> plainResult(JsonNode result, WriteRequest write)
      throws IOException {
    if (!result.isObject()) {
      throw new IOException("the answer holds no result");
    }
    return write.kind() == WriteRequest.Kind.DELETE
        ? List.of()
        : savedRecords(result, write.size());
  }

  /** The records that a result lists, which must be as many as were sent. */
  public static List<SavedRecord> savedRecords(JsonNode result, int sent) throws IOException {
    List<SavedRecord> saved = saved(result);
    if (saved.size() != sent) {
      throw new IOException("the answer lists " + saved.size() + " of " + sent + " records");
    }
    return saved;
  }

  private static List<SavedRecord> saved(JsonNode result) {
    List<SavedRecord> saved = new ArrayList<>();
    JsonNode ids = result.path("ids");
    for (int i = 0; i < ids.size(); i++) {
      saved.add(
          new SavedRecord(ids.path(i).asLong(), result.path("revisions").path(i).asLong(), true));
    }
    for (JsonNode record : result.path("records")) {
      saved.add(
          new SavedRecord(
              record.path("id").asLong(),
              record.path("revision").asLong(),
              record.path("operation").asText().equals("INSERT")));
    }
    return saved;
  }

  private void request(long app, String api, WriteRequest write) throws IOException {
    json.writeStartObject();
    json.writeStringField("method", write.method());
    json.writeStringField("api", api);
    json.writeFieldName("payload");
    payload(app, write);
    json.writeEndObject();
  }

  private void payload(long app, WriteRequest write) throws IOException {
    json.writeStartObject();
    json.writeNumberField("app", app);
    switch (write.kind()) {
      case INSERT -> {
        json.writeFieldName("records");
        array(((WriteRequest.Insert) write).records(), this::fields);
      }
      case UPDATE -> updates((WriteRequest.Update) write);
      case DELETE -> deletions(((WriteRequest.Delete) write).records());
    }
    json.writeEndObject();
  }

  private void updates(WriteRequest.Update request) throws IOException {
    if (request.upsert()) {
      json.writeBooleanField("upsert", true);
    }
    json.writeFieldName("records");
    array(request.records(), this::update);
  }

  private void deletions(List<RecordDeletion> deletions) throws IOException {
    json.writeFieldName("ids");
    array(deletions, deletion -> json.writeNumber(deletion.id()));
    if (deletions.stream().anyMatch(deletion -> deletion.expectedRevision() != null)) {
      json.writeFieldName("revisions");
      array(
          deletions,
          deletion ->
              json.writeNumber(
                  Objects.requireNonNullElse(deletion.expectedRevision(), ANY_REVISION)));
    }
  }

  private void update(RecordUpdate update) throws IOException {
    json.writeStartObject();
    Map<String, FieldValue> values = update.values();
    if (update.target() instanceof UpdateTarget.Key key) {
      json.writeObjectFieldStart("updateKey");
      json.writeStringField("field", key.field());
      json.writeStringField("value", key.value());
      json.writeEndObject();
      // Kintone refuses a record that repeats its update key.
      values = new LinkedHashMap<>(values);
      values.remove(key.field());
    } else if (update.target() instanceof UpdateTarget.Id id) {
      json.writeNumberField("id", id.id());
    }
    Long revision = update.expectedRevision();
    if (revision != null) {
      json.writeNumberField("revision", revision);
    }
    json.writeFieldName("record");
    fields(values);
    json.writeEndObject();
  }

  private void fields(Map<String, FieldValue> values) throws IOException {
    json.writeStartObject();
    for (Map.Entry<String, FieldValue> field : values.entrySet()) {
      json.writeObjectFieldStart(field.getKey());
      json.writeFieldName("value");
      value(field.getValue());
      json.writeEndObject();
    }
    json.writeEndObject();
  }

  private void value(FieldValue value) throws IOException {
    switch (value.kind()) {
      case SCALAR -> scalar((FieldValue.Scalar) value);
      case CHOICES -> array(((FieldValue.Choices) value).labels(), json::writeString);
      case ENTITIES ->
          array(
              ((FieldValue.Entities) value).entities(), entity -> reference("code", entity.code()));
      case PERSON -> reference("code", ((FieldValue.Person) value).entity().code());
      case ATTACHMENTS ->
          array(
              ((FieldValue.Attachments) value).files(),
              file -> reference("fileKey", file.fileKey()));
      case TABLE -> array(((FieldValue.Table) value).rows(), this::row);
    }
  }

  private void scalar(FieldValue.Scalar value) throws IOException {
    if (value instanceof FieldValue.DateOrTime && value.isEmpty()) {
      json.writeNull();
    } else {
      json.writeString(value.text());
    }
  }

  private void row(TableRow row) throws IOException {
    json.writeStartObject();
    Long id = row.id();
    if (id != null) {
      json.writeNumberField("id", id);
    }
    json.writeFieldName("value");
    fields(row.cells());
    json.writeEndObject();
  }

  private void reference(String name, String value) throws IOException {
    json.writeStartObject();
    json.writeStringField(name, value);
    json.writeEndObject();
  }

  private interface Item<T> {
    void write(T item) throws IOException;
  }

  private <T> void array(List<T> items, Item<T> writer) throws IOException {
    json.writeStartArray();
    for (T item : items) {
      writer.write(item);
    }
    json.writeEndArray();
  }
}
