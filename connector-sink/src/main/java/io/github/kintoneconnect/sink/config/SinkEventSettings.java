package io.github.kintoneconnect.sink.config;

import static org.apache.kafka.common.config.ConfigDef.Importance.LOW;
import static org.apache.kafka.common.config.ConfigDef.Importance.MEDIUM;
import static org.apache.kafka.common.config.ConfigDef.Type.LIST;
import static org.apache.kafka.common.config.ConfigDef.Type.LONG;
import static org.apache.kafka.common.config.ConfigDef.Type.STRING;

import io.github.kintoneconnect.common.config.EnumSetting;
import io.github.kintoneconnect.common.config.SettingGroup;
import java.time.Duration;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigDef.Range;

/**
 * Defines the settings that say what an event's names, key, nulls, row, status and comment mean.
 */
final class SinkEventSettings {
  static final EnumSetting<FieldNameMatching> FIELD_NAME_MATCHINGS =
      new EnumSetting<>(FieldNameMatching.class);
  static final EnumSetting<NullHandlingMode> NULL_HANDLING_MODES =
      new EnumSetting<>(NullHandlingMode.class);
  static final EnumSetting<CommentMarkerMode> COMMENT_MARKERS =
      new EnumSetting<>(CommentMarkerMode.class);
  static final Duration LONGEST_REFERENCE_WAIT = Duration.ofDays(7);

  private SinkEventSettings() {}

  static void define(ConfigDef definition) {
    namesAndKeys(new SettingGroup(definition, "Names, keys and nulls"));
    rows(new SettingGroup(definition, "Rows and references"));
    status(new SettingGroup(definition, "Process management"));
    comments(new SettingGroup(definition, "Comments"));
  }

  private static void namesAndKeys(SettingGroup group) {
    group
        .add(
            SinkSettings.FIELD_NAMES,
            "Field names",
            STRING,
            "code",
            FIELD_NAME_MATCHINGS,
            MEDIUM,
            "What the names in an event are matched to: each field's `code`, or its `label` and then its code. A name that could mean two fields is refused until `field.renames` gives its code.")
        .add(
            SinkSettings.UPDATE_KEY_FROM,
            "Parts of the update key",
            LIST,
            "",
            null,
            MEDIUM,
            "The event fields whose values, joined, are the value of `kintone.update.key`. Each is taken from the value or else the message key, so tombstones work.")
        .add(
            SinkSettings.UPDATE_KEY_SEPARATOR,
            "Separator of the key's parts",
            STRING,
            "|",
            null,
            LOW,
            "What stands between the parts of `update.key.from`. A separator or a backslash within a part gets a backslash before it.")
        .add(
            SinkSettings.NULL_HANDLING_MODE,
            "Null handling",
            STRING,
            "clear",
            NULL_HANDLING_MODES,
            MEDIUM,
            "Whether a null will `clear` its field, or the sink will `ignore` it and leave the field as it is. Empty text and an empty list clear a field either way.");
  }

  private static void rows(SettingGroup group) {
    group
        .add(
            SinkSettings.TABLE,
            "Table",
            STRING,
            null,
            null,
            MEDIUM,
            "Makes each event one row of this table, in the record that `kintone.update.key` names.")
        .add(
            SinkSettings.TABLE_KEY,
            "Row key",
            STRING,
            null,
            null,
            MEDIUM,
            "The column that identifies a row of `kintone.table` within its record, or `_row` for the row's position from 1.")
        .add(
            SinkSettings.REFERENCE_WAIT_MS,
            "Wait for a reference (ms)",
            LONG,
            0L,
            Range.between(0, LONGEST_REFERENCE_WAIT.toMillis()),
            MEDIUM,
            "How long an event waits for the record of its row or comment, or for its lookup value, to appear before it is rejected. Only its own partition waits.");
  }

  private static void comments(SettingGroup group) {
    group.add(
        SinkSettings.COMMENT_MARKER,
        "Comment marker",
        STRING,
        "invisible",
        COMMENT_MARKERS,
        LOW,
        "With `write.mode=comment`, how the end of a comment says which event it came from, so that a replay does not post it again: in `invisible` characters, or on a `visible` last line. With `none` the text is exactly the event's, and a crash can repeat comments.");
  }

  private static void status(SettingGroup group) {
    group
        .add(
            SinkSettings.STATUS_FIELD,
            "Status field",
            STRING,
            null,
            null,
            LOW,
            "The event field that holds the status that the record should have. The sink takes the process actions that lead there.")
        .add(
            SinkSettings.STATUS_ASSIGNEE_FIELD,
            "Assignee field",
            STRING,
            null,
            null,
            LOW,
            "The event field that holds the next assignee, for the actions that need one.");
  }
}
