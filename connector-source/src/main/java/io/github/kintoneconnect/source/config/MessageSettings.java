package io.github.kintoneconnect.source.config;

import static org.apache.kafka.common.config.ConfigDef.Importance.LOW;
import static org.apache.kafka.common.config.ConfigDef.Importance.MEDIUM;
import static org.apache.kafka.common.config.ConfigDef.Type.BOOLEAN;
import static org.apache.kafka.common.config.ConfigDef.Type.INT;
import static org.apache.kafka.common.config.ConfigDef.Type.STRING;

import io.github.kintoneconnect.common.config.SettingGroup;
import org.apache.kafka.common.config.ConfigDef.Range;

/** The definitions of the {@link SourceSettings} that shape messages. */
final class MessageSettings {
  private static final int MAX_CONTENT_BYTES = 100 << 20;

  private MessageSettings() {}

  static void messages(SettingGroup group) {
    group
        .add(
            SourceSettings.DECIMAL_MODE,
            "Numbers",
            STRING,
            "precise",
            SourceSettings.DECIMALS,
            MEDIUM,
            "`precise` is Connect's Decimal with 10 decimals, which JsonConverter writes as base64 unless its `decimal.format` is `NUMERIC`. `string` is Kintone's own text. `double` keeps about 15 digits.")
        .add(
            SourceSettings.TEMPORAL_MODE,
            "Dates and times",
            STRING,
            "connect",
            SourceSettings.TEMPORALS,
            MEDIUM,
            "`connect` is Connect's Date, Time and Timestamp. `iso` is text such as `2026-04-01T00:30:00Z`, for JSON without schemas.")
        .add(
            SourceSettings.NESTED_MODE,
            "Tables and lists",
            STRING,
            "connect",
            SourceSettings.NESTED,
            LOW,
            "`connect` is arrays and structs. `json` writes each table, list and person as JSON text, for targets with flat columns only.")
        .add(
            SourceSettings.TABLE_TOPICS,
            "A topic for each table",
            BOOLEAN,
            false,
            null,
            MEDIUM,
            "Sends each subtable's rows to the topic `APP_TOPIC.NAME`, one message a row, keyed by the record and the row's position, and leaves the subtable out of the record's message. Changing it reads the app again.")
        .add(
            SourceSettings.FIELD_NAMES,
            "Name fields by",
            STRING,
            "code",
            SourceSettings.NAME_SOURCES,
            MEDIUM,
            "`code` names a message's fields by their field codes, and `label` by their labels. `field.renames` is keyed by code either way, and wins. Labels that clash, or that would give a field another's name, are refused with the `field.renames` that mends it.")
        .add(
            SourceSettings.NAME_MODE,
            "Field name adjustment",
            STRING,
            "none",
            SourceSettings.NAMES,
            MEDIUM,
            "`none` uses the codes or labels as they are. `avro` makes them ASCII and legal in Avro and BigQuery; use `field.renames` to choose readable ones.")
        .add(
            SourceSettings.OVERSIZED_RECORD_MODE,
            "Oversized records",
            STRING,
            "fail",
            SourceSettings.OVERSIZED_RECORDS,
            MEDIUM,
            "`fail` stops the task at a record that Kafka refuses as too large, whatever `errors.tolerance` says. `trim` leaves the record's largest fields null until it fits `max.message.bytes`, and lists them in the header `kintone.unavailable.fields`.")
        .add(
            SourceSettings.MAX_MESSAGE_BYTES,
            "Largest message (bytes)",
            INT,
            1_000_000,
            Range.atLeast(SourceSettings.MIN_MESSAGE_BYTES),
            LOW,
            "The size that `oversized.record.mode=trim` keeps a message below, measured as JSON with its schema. With `fail`, a larger message is still sent, with a warning. It does not change the producer's or the topic's limit.");
  }

  static void attachments(SettingGroup group) {
    group
        .add(
            SourceSettings.ATTACHMENTS_ENABLED,
            "Include file contents",
            BOOLEAN,
            false,
            null,
            LOW,
            "Adds `content` and `contentOmitted` to each file. Downloads do not count against the daily request limit.")
        .add(
            SourceSettings.ATTACHMENTS_MAX_FILE_BYTES,
            "Largest file (bytes)",
            INT,
            512 << 10,
            Range.between(0, MAX_CONTENT_BYTES),
            LOW,
            "A larger file keeps its metadata, and its `contentOmitted` is `too_large`.")
        .add(
            SourceSettings.ATTACHMENTS_MAX_MESSAGE_BYTES,
            "Largest message with files (bytes)",
            INT,
            640 << 10,
            Range.between(0, MAX_CONTENT_BYTES),
            LOW,
            "Contents are included while they and the record's text fit this size; after that `contentOmitted` is `message_full`. The default fits a 1 MB message even as base64 JSON. Raise the producer's and the topic's limits with it.");
  }
}
