package io.github.kintoneconnect.source.message;

import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.NumberPrecision;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.common.names.KeyValues;
import io.github.kintoneconnect.source.config.MessageFormat;
import java.util.Map;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;

/** Message keys that hold a business field in place of the record id. */
final class MessageKeys {

  private final FormField field;
  private final KeyLayout layout;
  private final Schema schema;
  private final FieldCodec.Reader reader;

  MessageKeys(String namespace, FormField field, MessageFormat format, NumberPrecision precision) {

    this.layout = KeyLayout.of(field, format);
    FieldCodec codec = layout.codec(format, precision);
    // It has no label among its parameters: a key's bytes must not change when the label does.
    Schema member = codec.type().optional().build();

    this.field = field;
    this.schema =
        SchemaBuilder.struct().name(namespace + ".Key").field(layout.name(), member).build();
    this.reader = codec.binder().bind(member);
  }

  KeyLayout layout() {
    return layout;
  }

  Schema schema() {
    return schema;
  }

  /** A record's key in its one spelling, or empty. */
  String text(KintoneRecord record) {
    return record.values().get(field.code()) instanceof FieldValue.Scalar value
        ? KeyValues.spelling(field, value.text())
        : "";
  }

  /** What is known of a deleted record's values. */
  Map<String, FieldValue> values(String key) {
    return Map.of(field.code(), new FieldValue.Text(key));
  }

  Struct struct(String key) {
    return new Struct(schema)
        .put(
            schema.fields().get(0),
            key.isEmpty()
                ? null
                : reader.read(new FieldValue.Text(key), ConversionContext.withoutFiles()));
  }
}
