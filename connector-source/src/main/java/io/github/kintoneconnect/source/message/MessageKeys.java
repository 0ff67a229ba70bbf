package io.github.kintoneconnect.source.message;

import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.NumberPrecision;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.common.names.KeyValues;
import io.github.kintoneconnect.common.sync.SyncNote;
import io.github.kintoneconnect.source.config.KeyFieldConfig;
import io.github.kintoneconnect.source.config.MessageFormat;
import java.util.List;
import java.util.Map;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;

/** Message keys that hold a business field in place of the record id. */
final class MessageKeys {
  private final KeyFieldConfig keying;
  private final FormField field;
  private final Schema schema;
  private final FieldCodec.Reader reader;

  MessageKeys(
      String namespace,
      KeyFieldConfig keying,
      FormField field,
      MessageFormat format,
      NumberPrecision precision) {
    String name = new MessageFieldNames(format, List.of()).assign(field.code());
    FieldCodec codec = new FieldCodecs(namespace, format.insideKey(), precision).of(field, name);
    // It has no label among its parameters: a key's bytes must not change when the label does.
    Schema member = codec.type().optional().build();
    this.keying = keying;
    this.field = field;
    this.schema = SchemaBuilder.struct().name(namespace + ".Key").field(name, member).build();
    this.reader = codec.binder().bind(member);
  }

  Schema schema() {
    return schema;
  }

  boolean syncs() {
    return keying.syncField().isPresent();
  }

  /** A record's key in its one spelling, or empty. */
  String text(KintoneRecord record) {
    return KeyValues.spelling(field, scalar(record, field.code()));
  }

  SyncNote stamp(KintoneRecord record) {
    return keying
        .syncField()
        .map(code -> SyncNote.read(scalar(record, code), text(record)))
        .orElse(SyncNote.NONE);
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

  private static String scalar(KintoneRecord record, String code) {
    return record.values().get(code) instanceof FieldValue.Scalar value ? value.text() : "";
  }
}
