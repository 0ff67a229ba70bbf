package io.github.kintoneconnect.source.message;

import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.NumberPrecision;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.source.config.AppConfig;
import io.github.kintoneconnect.source.config.KeyFieldConfig;
import io.github.kintoneconnect.source.config.MessageFormat;
import io.github.kintoneconnect.source.keys.KeyOwner;
import io.github.kintoneconnect.source.keys.KeyOwnerIndex;
import io.github.kintoneconnect.source.scan.MessageOperation;
import io.github.kintoneconnect.source.sync.SourceSync;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.jspecify.annotations.Nullable;

/**
 * Builds the messages of one app under one form. Those of a table with its own topic are left to a
 * {@link RowMessageFactory}.
 */
public final class SourceRecordFactory {
  static final String APP_HEADER = "kintone.app";
  static final String OPERATION_HEADER = "kintone.op";

  private final AppConfig config;
  private final NumberPrecision precision;
  private final FieldNameHistory names;
  private final List<RowMessageFactory> tables;
  private final long app;
  private final String topic;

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
  public SourceRecordFactory(
      AppConfig config, Form form, NumberPrecision precision, FieldNameHistory history) {
    this.config = config;
    this.precision = precision;
    this.app = config.id();
    String namespace = "kintone.app" + app;

    this.topic = config.topic();

    this.format =
        config.format().usesLabels()
            ? config.format().keeping(keptKeyName(config, history))
            : config.format();
    this.names =
        format.usesLabels()
            ? new LabelNameCheck(config, format, form, history).accept(app)
            : FieldNameHistory.NONE;
    this.flagged = format.deletions() == MessageFormat.Deletions.FLAG;
    Optional<KeyFieldConfig> keyField = config.selection().keyField();
    this.sync = keyField.map(KeyFieldConfig::sync).orElse(SourceSync.of(Optional.empty()));
    this.businessKeys =
        keyField
            .map(key -> new MessageKeys(namespace, key.in(app, form), format, precision))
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
            config.selection().ofRecord(form),
            carried,
            new FieldCodecs(namespace, format, precision));
    this.trimmer =
        new OversizedRecordTrimmer(
            config.sizeLimit(),
            keySchema,
            value.schema(),
            value.fieldsExcept(keyField.stream().flatMap(KeyFieldConfig::codes).toList()));
    this.tables =
        TableTopic.of(
                config, format, form, Optional.ofNullable(businessKeys).map(MessageKeys::layout))
            .stream()
            .map(
                table ->
                    new RowMessageFactory(
                        config,
                        format,
                        table,
                        form.field(table.code()).orElseThrow().columns().stream()
                            .filter(FormField::holdsValue)
                            .toList(),
                        precision))
            .toList();
  }

  private static Map<String, String> keptKeyName(AppConfig config, FieldNameHistory history) {
    Optional<String> key = config.selection().keyField().map(KeyFieldConfig::field);
    return key.filter(history.keyName()::containsKey).isPresent() ? history.keyName() : Map.of();
  }

  /** The history of names, once messages have those of this form. */
  public FieldNameHistory names() {
    return names;
  }

  /** Whether a field has the name that it would get without a history. */
  public boolean followsLabel(FormField field) {
    return MessageFieldNames.of(format, field).equals(MessageFieldNames.of(config.format(), field));
  }

  /** The tables that have topics of their own. */
  public List<RowMessageFactory> tables() {
    return tables;
  }

  /** Builds the deletions of a table that no longer goes to this topic under these keys. */
  public RowMessageFactory formerTable(TableTopic table) {
    return new RowMessageFactory(config, format, table, List.of(), precision);
  }

  public Schema keySchema() {
    return keySchema;
  }

  public Schema valueSchema() {
    return value.schema();
  }

  /** The message of a record. With attachments on, this downloads its files. */
  public MessageContent of(
      KintoneRecord record, MessageOperation op, ConversionContext conversion) {
    MessageFormat.AttachmentLimits limits = format.attachments();
    if (limits != null) {
      Map<String, FieldValue> inMessage = new HashMap<>(record.values());
      tables.forEach(table -> inMessage.remove(table.table().code()));
      conversion.allowFiles(Math.max(0, limits.perMessage() - RecordSize.of(inMessage)));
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
    MessageContent message = MessageContent.of(app, topic, op, key, struct);
    sync.addRecordHeader(message.headers(), record, keyText);
    return message.noting(conversion);
  }

  /** The record's business key, or null if that is empty or messages have none. */
  public @Nullable KeyOwner owner(KintoneRecord record) {
    String key = businessKeys == null ? "" : businessKeys.text(record);
    return businessKeys == null || key.isEmpty()
        ? null
        : new KeyOwner(record.id(), key, sync.partner(record, key));
  }

  /** The deletion of a record that is keyed by its id. */
  public MessageContent deletion(long id) {
    return deletion(idKey(id), id, Map.of());
  }

  /** The deletion of a business key. */
  public MessageContent deletion(KeyOwnerIndex.ReleasedKey released) {
    MessageKeys keys = Objects.requireNonNull(businessKeys);
    KeyOwner last = released.owner();
    MessageContent message =
        deletion(keys.struct(last.key()), last.id(), keys.values(last.key()))
            .ofRecord(last.id())
            .because(released.reason());
    sync.addDeletionHeader(message.headers(), last);
    return message;
  }

  private MessageContent deletion(Struct key, long id, Map<String, FieldValue> known) {
    return MessageContent.of(
        app,
        topic,
        MessageOperation.DELETE,
        key,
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
}
