package io.github.kintoneconnect.source.message;

import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.NumberPrecision;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.client.record.TableRow;
import io.github.kintoneconnect.common.names.AvroNames;
import io.github.kintoneconnect.source.config.AppConfig;
import io.github.kintoneconnect.source.config.MessageFormat;
import io.github.kintoneconnect.source.scan.MessageOperation;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.jspecify.annotations.Nullable;

/** Builds the messages of one table that has a topic of its own. */
public final class RowMessageFactory {
  private final long app;
  private final TableTopic table;
  private final String topic;
  private final MessageFormat format;
  private final boolean flagged;
  private final String recordKeyName;
  private final FieldCodec.@Nullable Reader businessKey;
  private final Schema keySchema;
  private final StructCodec value;
  private final OversizedRecordTrimmer trimmer;

  RowMessageFactory(
      AppConfig config,
      MessageFormat format,
      TableTopic table,
      List<FormField> columns,
      NumberPrecision precision) {
    this.app = config.id();
    this.table = table;
    this.topic = table.topic();
    this.format = format;
    this.flagged = format.deletions() == MessageFormat.Deletions.FLAG;
    String namespace = "kintone.app" + app;
    // A key's bytes can hold its schema's name, so that depends on the topic alone.
    String prefix = namespace + "." + AvroNames.adjust(table.ending());
    SchemaBuilder type =
        SchemaBuilder.struct()
            .name(prefix + ".Value")
            .field(MessageFieldNames.ID, Schema.INT64_SCHEMA)
            .field(MessageFieldNames.ROW, Schema.INT32_SCHEMA)
            .field(MessageFieldNames.ROW_ID, Schema.OPTIONAL_INT64_SCHEMA)
            .field(
                MessageFieldNames.REVISION,
                flagged ? Schema.OPTIONAL_INT64_SCHEMA : Schema.INT64_SCHEMA);
    if (flagged) {
      type.field(MessageFieldNames.DELETED, SchemaBuilder.bool().defaultValue(false).build());
    }
    this.recordKeyName = table.key().map(KeyLayout::name).orElse(MessageFieldNames.ID);
    Schema recordKey = Schema.INT64_SCHEMA;
    if (table.key().isPresent()) {
      KeyLayout key = table.key().get();
      if (type.field(recordKeyName) != null) {
        throw MessageFieldNames.reserved(key.code(), recordKeyName);
      }
      FieldCodec codec = key.codec(format, precision);
      recordKey = codec.type().optional().build();
      type.field(recordKeyName, recordKey);
      this.businessKey = codec.binder().bind(recordKey);
    } else {
      this.businessKey = null;
    }
    this.keySchema =
        SchemaBuilder.struct()
            .name(prefix + ".Key")
            .field(recordKeyName, recordKey)
            .field(MessageFieldNames.ROW, Schema.INT32_SCHEMA)
            .build();
    this.value =
        new StructCodec(type, columns, Set.of(), new FieldCodecs(namespace, format, precision));
    this.trimmer =
        new OversizedRecordTrimmer(
            config.sizeLimit(), keySchema, value.schema(), value.fieldsExcept(List.of()));
  }

  public TableTopic table() {
    return table;
  }

  public Schema keySchema() {
    return keySchema;
  }

  public Schema valueSchema() {
    return value.schema();
  }

  /** How many rows a record has, unless it does not show this table. */
  public OptionalInt rowCount(KintoneRecord record) {
    return record.values().get(table.code()) instanceof FieldValue.Table found
        ? OptionalInt.of(found.rows().size())
        : OptionalInt.empty();
  }

  /**
   * The messages of a record's rows, in order. With attachments on, this downloads their files.
   *
   * @param key the record's business key, or an empty one
   * @param conversion the record's, which learns what those of the rows came across
   * @return empty if the record does not show this table
   */
  public Optional<List<MessageContent>> rows(
      KintoneRecord record, String key, MessageOperation op, ConversionContext conversion) {
    if (!(record.values().get(table.code()) instanceof FieldValue.Table found)) {
      conversion.missing(table.code(), table.ending());
      return Optional.empty();
    }
    List<MessageContent> messages = new ArrayList<>(found.rows().size());
    for (TableRow row : found.rows()) {
      ConversionContext ofRow = conversion.forRow();
      MessageFormat.AttachmentLimits limits = format.attachments();
      if (limits != null) {
        ofRow.allowFiles(Math.max(0, limits.perMessage() - RecordSize.of(row.cells())));
      }
      Struct rowKey = key(record.id(), key, messages.size() + 1);
      Struct struct =
          identify(value.read(row.cells(), ofRow), record.id(), rowKey, false)
              .put(MessageFieldNames.ROW_ID, row.id())
              .put(MessageFieldNames.REVISION, record.revision());
      trimmer.fit(rowKey, struct, ofRow);
      conversion.addRow(table.ending(), messages.size(), ofRow);
      messages.add(MessageContent.of(app, topic, op, rowKey, struct).noting(ofRow));
    }
    return Optional.of(messages);
  }

  /** The deletion of the row at a position, which counts from 1. */
  public MessageContent deletion(long id, String key, int position) {
    Struct rowKey = key(id, key, position);
    MessageContent message =
        MessageContent.of(
            app,
            topic,
            MessageOperation.DELETE,
            rowKey,
            flagged ? identify(new Struct(value.schema()), id, rowKey, true) : null);
    return businessKey == null ? message : message.ofRecord(id);
  }

  private Struct key(long id, String key, int position) {
    Struct struct = new Struct(keySchema).put(MessageFieldNames.ROW, position);
    if (businessKey == null) {
      struct.put(recordKeyName, id);
    } else if (!key.isEmpty()) {
      struct.put(
          recordKeyName,
          businessKey.read(new FieldValue.Text(key), ConversionContext.withoutFiles()));
    }
    return struct;
  }

  private Struct identify(Struct struct, long id, Struct rowKey, boolean deleted) {
    struct
        .put(MessageFieldNames.ID, id)
        .put(MessageFieldNames.ROW, rowKey.get(MessageFieldNames.ROW))
        .put(recordKeyName, rowKey.get(recordKeyName));
    return flagged ? struct.put(MessageFieldNames.DELETED, deleted) : struct;
  }
}
