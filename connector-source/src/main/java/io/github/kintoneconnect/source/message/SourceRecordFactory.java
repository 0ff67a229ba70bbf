package io.github.kintoneconnect.source.message;

import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.NumberPrecision;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.common.names.KeyValues;
import io.github.kintoneconnect.source.config.AppConfig;
import io.github.kintoneconnect.source.config.KeyFieldConfig;
import io.github.kintoneconnect.source.config.MessageFormat;
import io.github.kintoneconnect.source.delivery.TrackedSourceRecord;
import io.github.kintoneconnect.source.keys.KeyOwner;
import io.github.kintoneconnect.source.keys.KeyOwnerIndex;
import io.github.kintoneconnect.source.offset.OffsetFormat;
import io.github.kintoneconnect.source.scan.MessageOperation;
import io.github.kintoneconnect.source.sync.SourceSync;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.header.ConnectHeaders;
import org.apache.kafka.connect.source.SourceRecord;
import org.jspecify.annotations.Nullable;

/**
 * Builds the messages of one app under one form. Keys and deletions are made here and nowhere else.
 */
public final class SourceRecordFactory {
  static final String APP_HEADER = "kintone.app";
  static final String OPERATION_HEADER = "kintone.op";

  private final String app;
  private final String topic;
  private final Map<String, String> partition;
  private final MessageFormat format;
  private final boolean flagged;
  private final Schema keySchema;
  private final StructCodec value;
  private final @Nullable MessageKeys businessKeys;
  private final SourceSync sync;
  private final OversizedRecordTrimmer trimmer;

  /**
   * Builds the schemas and converters.
   *
   * @throws SettingException if two names clash, or the form does not suit the key
   */
  public SourceRecordFactory(AppConfig config, Form form, NumberPrecision precision) {
    long app = config.id();
    String namespace = "kintone.app" + app;
    this.app = Long.toString(app);
    this.topic = config.topic();
    this.partition = OffsetFormat.partition(app);
    this.format = config.format();
    this.flagged = format.deletions() == MessageFormat.Deletions.FLAG;
    Optional<KeyFieldConfig> keyField = config.selection().keyField();
    this.sync = keyField.map(KeyFieldConfig::sync).orElse(SourceSync.of(Optional.empty()));
    this.businessKeys =
        keyField
            .map(key -> new MessageKeys(namespace, key.in(app, form), config.format(), precision))
            .orElse(null);
    this.keySchema =
        businessKeys != null
            ? businessKeys.schema()
            : SchemaBuilder.struct()
                .name(namespace + ".Key")
                .field(MessageFieldNames.ID, Schema.INT64_SCHEMA)
                .build();
    SchemaBuilder type =
        SchemaBuilder.struct()
            .name(namespace + ".Value")
            .field(MessageFieldNames.ID, Schema.INT64_SCHEMA)
            .field(
                MessageFieldNames.REVISION,
                flagged ? Schema.OPTIONAL_INT64_SCHEMA : Schema.INT64_SCHEMA);
    if (flagged) {
      type.field(MessageFieldNames.DELETED, SchemaBuilder.bool().defaultValue(false).build());
    }
    Set<String> carried =
        form.fields().stream()
            .filter(FormField::holdsValue)
            .map(FormField::code)
            .collect(Collectors.toSet());
    this.value =
        new StructCodec(
            type,
            config.selection().of(form),
            carried,
            new FieldCodecs(namespace, format, precision));
    this.trimmer =
        new OversizedRecordTrimmer(
            config.sizeLimit(),
            keySchema,
            value.schema(),
            value.fieldsExcept(keyField.stream().flatMap(KeyFieldConfig::codes).toList()));
  }

  public Schema keySchema() {
    return keySchema;
  }

  public Schema valueSchema() {
    return value.schema();
  }

  /** The message of a record. With attachments on, this downloads its files. */
  public SourceRecord of(
      KintoneRecord record,
      MessageOperation op,
      Map<String, ?> offset,
      ConversionContext conversion) {
    MessageFormat.AttachmentLimits limits = format.attachments();
    if (limits != null) {
      conversion.allowFiles(Math.max(0, limits.perMessage() - RecordSize.of(record.values())));
    }
    Struct struct =
        value
            .read(record.values(), conversion)
            .put(MessageFieldNames.ID, record.id())
            .put(MessageFieldNames.REVISION, record.revision());
    if (flagged) {
      struct.put(MessageFieldNames.DELETED, false);
    }
    String keyText = businessKeys == null ? "" : businessKeys.text(record);
    Struct key = businessKeys == null ? idKey(record.id()) : businessKeys.struct(keyText);
    trimmer.fit(key, struct, conversion);
    SourceRecord message = message(key, op, offset, struct);
    sync.addRecordHeader(message.headers(), record, keyText);
    List<String> unavailable = conversion.unavailableFields();
    if (!unavailable.isEmpty()) {
      message.headers().addString("kintone.unavailable.fields", NestedValueJson.of(unavailable));
    }
    if (!conversion.oddValues().isEmpty()) {
      message.headers().addString("kintone.odd.values", NestedValueJson.of(conversion.oddValues()));
    }
    return message;
  }

  /** The record's business key, or null if that is empty or messages have none. */
  public @Nullable KeyOwner owner(KintoneRecord record) {
    String key = businessKeys == null ? "" : businessKeys.text(record);
    return businessKeys == null || key.isEmpty()
        ? null
        : new KeyOwner(record.id(), key, sync.partner(record, key));
  }

  /** The deletion of a record that is keyed by its id. */
  public SourceRecord deletion(long id, Map<String, ?> offset) {
    return deletion(idKey(id), id, Map.of(), offset);
  }

  /** The deletion of a business key. */
  public SourceRecord deletion(KeyOwnerIndex.ReleasedKey released, Map<String, ?> offset) {
    MessageKeys keys = Objects.requireNonNull(businessKeys);
    KeyOwner last = released.owner();
    SourceRecord message =
        deletion(keys.struct(last.key()), last.id(), keys.values(last.key()), offset);
    message.headers().addString("kintone.record.id", Long.toString(last.id()));
    if (released.reason() == KeyOwnerIndex.ReleaseReason.KEY_CHANGED) {
      message.headers().addString(KeyValues.CHANGED_HEADER, "true");
    }
    sync.addDeletionHeader(message.headers(), last);
    return message;
  }

  private SourceRecord deletion(
      Struct key, long id, Map<String, FieldValue> known, Map<String, ?> offset) {
    return message(
        key,
        MessageOperation.DELETE,
        offset,
        flagged
            ? value
                .read(known, ConversionContext.withoutFiles())
                .put(MessageFieldNames.ID, id)
                .put(MessageFieldNames.DELETED, true)
            : null);
  }

  private Struct idKey(long id) {
    return new Struct(keySchema).put(MessageFieldNames.ID, id);
  }

  private SourceRecord message(
      Struct key, MessageOperation op, Map<String, ?> offset, @Nullable Struct struct) {
    ConnectHeaders headers = new ConnectHeaders();
    headers
        .addString(APP_HEADER, app)
        .addString(
            OPERATION_HEADER,
            switch (op) {
              case SNAPSHOT -> "snapshot";
              case CHANGE -> "change";
              case DELETE -> "delete";
            });
    return new TrackedSourceRecord(partition, offset, topic, key, struct, headers);
  }
}
