package io.github.kintoneconnect.source.message;

import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.NumberPrecision;
import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.source.offset.Offsets;
import io.github.kintoneconnect.source.sweep.Op;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.header.ConnectHeaders;
import org.apache.kafka.connect.source.SourceRecord;
import org.jspecify.annotations.Nullable;

/**
 * Builds the messages of one app under one form. Keys and deletions are made here and nowhere else.
 */
public final class Messages {
  private final String app;
  private final String topic;
  private final Map<String, String> partition;
  private final MessageFormat format;
  private final boolean flagged;
  private final Schema keySchema;
  private final StructCodec value;

  /**
   * Builds the schemas and converters.
   *
   * @param fields those that go into the message
   * @param unused the codes that records may carry besides
   * @throws SettingException if two names clash
   */
  public Messages(
      long app,
      String topic,
      MessageFormat format,
      List<FormField> fields,
      Set<String> unused,
      NumberPrecision precision) {
    String namespace = "kintone.app" + app;
    this.app = Long.toString(app);
    this.topic = topic;
    this.partition = Offsets.partition(app);
    this.format = format;
    this.flagged = format.deletions() == MessageFormat.Deletions.FLAG;
    this.keySchema =
        SchemaBuilder.struct()
            .name(namespace + ".Key")
            .field(FieldNames.ID, Schema.INT64_SCHEMA)
            .build();
    SchemaBuilder type =
        SchemaBuilder.struct()
            .name(namespace + ".Value")
            .field(FieldNames.ID, Schema.INT64_SCHEMA)
            .field(
                FieldNames.REVISION, flagged ? Schema.OPTIONAL_INT64_SCHEMA : Schema.INT64_SCHEMA);
    if (flagged) {
      type.field(FieldNames.DELETED, SchemaBuilder.bool().defaultValue(false).build());
    }
    this.value =
        new StructCodec(type, fields, unused, new FieldCodecs(namespace, format, precision));
  }

  public Schema keySchema() {
    return keySchema;
  }

  public Schema valueSchema() {
    return value.schema();
  }

  /** The message of a record. With attachments on, this downloads its files. */
  public SourceRecord of(
      KintoneRecord record, Op op, Map<String, ?> offset, Conversion conversion) {
    MessageFormat.AttachmentLimits limits = format.attachments();
    if (limits != null) {
      conversion.allowFiles(Math.max(0, limits.perMessage() - RecordSize.of(record.values())));
    }
    Struct struct =
        value
            .read(record.values(), conversion)
            .put(FieldNames.ID, record.id())
            .put(FieldNames.REVISION, record.revision());
    if (flagged) {
      struct.put(FieldNames.DELETED, false);
    }
    SourceRecord message = message(record.id(), op, offset, struct);
    if (!conversion.oddValues().isEmpty()) {
      message.headers().addString("kintone.odd.values", JsonText.of(conversion.oddValues()));
    }
    return message;
  }

  public SourceRecord deletion(long id, Map<String, ?> offset) {
    return message(
        id,
        Op.DELETE,
        offset,
        flagged
            ? new Struct(value.schema()).put(FieldNames.ID, id).put(FieldNames.DELETED, true)
            : null);
  }

  /** It has no timestamp of its own, as an old one would have retention delete it at once. */
  private SourceRecord message(long id, Op op, Map<String, ?> offset, @Nullable Struct struct) {
    ConnectHeaders headers = new ConnectHeaders();
    headers
        .addString("kintone.app", app)
        .addString(
            "kintone.op",
            switch (op) {
              case SNAPSHOT -> "snapshot";
              case CHANGE -> "change";
              case DELETE -> "delete";
            });
    return new SourceRecord(
        partition,
        offset,
        topic,
        null,
        keySchema,
        new Struct(keySchema).put(FieldNames.ID, id),
        struct == null ? null : struct.schema(),
        struct,
        null,
        headers);
  }
}
