package io.github.kintoneconnect.source.message;

import io.github.kintoneconnect.client.comment.RecordComment;
import io.github.kintoneconnect.source.comments.CommentChange;
import io.github.kintoneconnect.source.config.AppConfig;
import io.github.kintoneconnect.source.config.MessageFormat;
import io.github.kintoneconnect.source.scan.MessageOperation;
import java.util.Date;
import java.util.List;
import java.util.Map;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.data.Timestamp;
import org.apache.kafka.connect.source.SourceRecord;
import org.jspecify.annotations.Nullable;

/** Builds the messages of one app's comments topic. They do not depend on the app's form. */
public final class CommentMessages {
  private static final String COMMENT_ID = "_comment_id";
  private static final String TEXT = "text";
  private static final String CREATED_AT = "createdAt";
  private static final String CREATOR = "creator";
  private static final String MENTIONS = "mentions";

  private final long app;
  private final String topic;
  private final boolean flagged;
  private final boolean isoTimes;
  private final boolean nestedAsJson;
  private final Schema keySchema;
  private final Schema creatorSchema;
  private final Schema mentionSchema;
  private final Schema valueSchema;
  private final OversizedRecordTrimmer trimmer;

  public CommentMessages(AppConfig config, String topic) {
    MessageFormat format = config.format();
    String namespace = "kintone.app" + config.id() + ".comments";
    this.app = config.id();
    this.topic = topic;
    this.flagged = format.deletions() == MessageFormat.Deletions.FLAG;
    this.isoTimes = format.temporals() == MessageFormat.Temporals.ISO;
    this.nestedAsJson = format.nested() == MessageFormat.Nested.JSON;
    this.keySchema = withIds(namespace + ".Key").build();
    this.creatorSchema = twoTexts(namespace + ".Creator", "code", "name").optional().build();
    this.mentionSchema = twoTexts(namespace + ".Mention", "code", "type").build();

    SchemaBuilder value = withIds(namespace + ".Value");
    if (flagged) {
      value.field(MessageFieldNames.DELETED, SchemaBuilder.bool().defaultValue(false).build());
    }
    this.valueSchema =
        value
            .field(TEXT, Schema.OPTIONAL_STRING_SCHEMA)
            .field(
                CREATED_AT,
                isoTimes ? Schema.OPTIONAL_STRING_SCHEMA : Timestamp.builder().optional().build())
            .field(CREATOR, nestedAsJson ? Schema.OPTIONAL_STRING_SCHEMA : creatorSchema)
            .field(
                MENTIONS,
                nestedAsJson
                    ? Schema.OPTIONAL_STRING_SCHEMA
                    : SchemaBuilder.array(mentionSchema).optional().build())
            .build();
    this.trimmer =
        new OversizedRecordTrimmer(
            config.sizeLimit(), keySchema, valueSchema, List.of(valueSchema.field(TEXT)));
  }

  public Schema keySchema() {
    return keySchema;
  }

  public Schema valueSchema() {
    return valueSchema;
  }

  /** Takes whether the comment was found by the first walk, which is the snapshot of comments. */
  public SourceRecord of(CommentChange change, boolean inFirstWalk, Map<String, ?> offset) {
    Struct key = ids(keySchema, change);
    Struct value = value(change);
    ConversionContext conversion = ConversionContext.withoutFiles();
    MessageOperation op = MessageOperation.DELETE;
    if (change.comment() != null && value != null) {
      op = inFirstWalk ? MessageOperation.SNAPSHOT : MessageOperation.CHANGE;
      trimmer.fit(key, value, conversion);
    }
    return MessageContent.of(app, topic, op, key, value).noting(conversion).withOffset(app, offset);
  }

  private @Nullable Struct value(CommentChange change) {
    RecordComment comment = change.comment();
    Struct value = ids(valueSchema, change);
    if (flagged) {
      value.put(MessageFieldNames.DELETED, comment == null);
    }
    if (comment == null) {
      return flagged ? value : null;
    }
    Struct creator =
        new Struct(creatorSchema)
            .put("code", comment.creator().code())
            .put("name", comment.creator().name());
    List<Struct> mentions =
        comment.mentions().stream()
            .map(it -> new Struct(mentionSchema).put("code", it.code()).put("type", it.type()))
            .toList();
    return value
        .put(TEXT, comment.text())
        .put(CREATED_AT, isoTimes ? comment.createdAt().toString() : Date.from(comment.createdAt()))
        .put(CREATOR, nestedAsJson ? NestedValueJson.of(creator) : creator)
        .put(MENTIONS, nestedAsJson ? NestedValueJson.of(mentions) : mentions);
  }

  private static Struct ids(Schema schema, CommentChange change) {
    return new Struct(schema)
        .put(MessageFieldNames.ID, change.record())
        .put(COMMENT_ID, change.commentId());
  }

  private static SchemaBuilder withIds(String name) {
    return SchemaBuilder.struct()
        .name(name)
        .field(MessageFieldNames.ID, Schema.INT64_SCHEMA)
        .field(COMMENT_ID, Schema.INT64_SCHEMA);
  }

  private static SchemaBuilder twoTexts(String name, String first, String second) {
    return SchemaBuilder.struct()
        .name(name)
        .field(first, Schema.STRING_SCHEMA)
        .field(second, Schema.STRING_SCHEMA);
  }
}
