package io.github.kintoneconnect.sink;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.StandardCharsets;
import java.util.Map;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.json.JsonConverter;
import org.apache.kafka.connect.storage.StringConverter;

/** The ways in which a value comes through real converters. */
enum Wire {
  UNCONVERTED,
  JSON_WITH_SCHEMAS,
  JSON_WITHOUT_SCHEMAS,
  ENVELOPE_READ_WITHOUT_SCHEMAS,
  STRING,
  STRING_WITH_BOM,
  BYTES_WITH_BOM,
  UTF_16_BYTES,
  ENVELOPE_AS_STRING,
  AVRO;

  boolean keepsSchema() {
    return this == UNCONVERTED
        || this == AVRO
        || this == JSON_WITH_SCHEMAS
        || this == ENVELOPE_READ_WITHOUT_SCHEMAS
        || this == ENVELOPE_AS_STRING;
  }

  void send(FakeWorker sink, Schema schema, Object value) {
    SchemaAndValue read = carry(schema, value);
    sink.append(FakeWorker.TOPIC, null, null, read.schema(), read.value());
  }

  SchemaAndValue carry(Schema schema, Object value) {
    byte[] json = converter(keepsSchema()).fromConnectData("", schema, value);
    if (json == null) {
      return SchemaAndValue.NULL;
    }
    String marked = "\uFEFF" + new String(json, UTF_8);
    return switch (this) {
      case UNCONVERTED -> new SchemaAndValue(schema, value);
      case AVRO -> AvroWire.carry(schema, value);
      case JSON_WITH_SCHEMAS -> converter(true).toConnectData("", json);
      case JSON_WITHOUT_SCHEMAS, ENVELOPE_READ_WITHOUT_SCHEMAS ->
          converter(false).toConnectData("", json);
      case STRING, ENVELOPE_AS_STRING -> new StringConverter().toConnectData("", json);
      case STRING_WITH_BOM -> new StringConverter().toConnectData("", marked.getBytes(UTF_8));
      case BYTES_WITH_BOM ->
          new SchemaAndValue(Schema.OPTIONAL_BYTES_SCHEMA, marked.getBytes(UTF_8));
      case UTF_16_BYTES ->
          new SchemaAndValue(
              Schema.OPTIONAL_BYTES_SCHEMA, marked.getBytes(StandardCharsets.UTF_16LE));
    };
  }

  private static JsonConverter converter(boolean schemas) {
    return schemas ? Converters.WITH_SCHEMAS : Converters.WITHOUT_SCHEMAS;
  }

  private static final class Converters {
    static final JsonConverter WITH_SCHEMAS = create(true);
    static final JsonConverter WITHOUT_SCHEMAS = create(false);

    private static JsonConverter create(boolean schemas) {
      JsonConverter converter = new JsonConverter();
      converter.configure(
          Map.of(
              "schemas.enable",
              schemas,
              "replace.null.with.default",
              false,
              "decimal.format",
              schemas ? "BASE64" : "NUMERIC"),
          false);
      return converter;
    }
  }
}
