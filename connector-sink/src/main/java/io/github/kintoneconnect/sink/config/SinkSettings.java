package io.github.kintoneconnect.sink.config;

import static org.apache.kafka.common.config.ConfigDef.Importance.HIGH;
import static org.apache.kafka.common.config.ConfigDef.Importance.LOW;
import static org.apache.kafka.common.config.ConfigDef.Importance.MEDIUM;
import static org.apache.kafka.common.config.ConfigDef.Type.BOOLEAN;
import static org.apache.kafka.common.config.ConfigDef.Type.INT;
import static org.apache.kafka.common.config.ConfigDef.Type.LONG;
import static org.apache.kafka.common.config.ConfigDef.Type.STRING;

import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.client.write.WriteRequest;
import io.github.kintoneconnect.common.config.CommonSettings;
import io.github.kintoneconnect.common.config.EnumSetting;
import io.github.kintoneconnect.common.config.IdSettings;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.config.SettingGroup;
import io.github.kintoneconnect.common.sync.SyncNote;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.ZoneId;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigDef.Range;

/** The names and definitions of the sink's settings. */
public final class SinkSettings {
  public static final String APP = "kintone.app";
  public static final String UPDATE_KEY = "kintone.update.key";
  public static final String UPDATE_KEY_TRIM = "update.key.trim";
  public static final String UPDATE_KEY_FROM = "update.key.from";
  public static final String UPDATE_KEY_SEPARATOR = "update.key.separator";
  public static final String FIELD_NAMES = "field.names";
  public static final String NULL_HANDLING_MODE = "null.handling.mode";
  public static final String TABLE = "kintone.table";
  public static final String TABLE_KEY = "kintone.table.key";
  public static final String REFERENCE_WAIT_MS = "reference.wait.ms";
  public static final String STATUS_FIELD = "status.field";
  public static final String STATUS_ASSIGNEE_FIELD = "status.assignee.field";
  public static final String COMMENT_MARKER = "comment.marker";
  public static final String TOPIC_PREFIX = "kintone.topic.";
  public static final String WRITE_MODE = "write.mode";
  public static final String DELETE_ENABLED = "delete.enabled";
  public static final String SKIP_UNCHANGED = "skip.unchanged";
  public static final String EXPECTED_REVISION_FIELD = "expected.revision.field";
  public static final String INSERT_LOST_RESPONSE = "insert.lost.response";
  public static final String UNKNOWN_FIELDS = "unknown.fields";
  public static final String TIME_ZONE = "time.zone";
  public static final String ATTACHMENTS_ENABLED = "attachments.enabled";
  public static final String MAX_CONSECUTIVE_MISMATCHES = "max.consecutive.mismatches";
  public static final String SYNC_CONFLICT_WINNER = "sync.conflict.winner";
  public static final String BATCH_SIZE = "batch.size";
  public static final String BULK_MAX_REQUESTS = "bulk.max.requests";
  public static final String LINGER_MS = "linger.ms";
  public static final String BUFFER_MAX_BYTES = "buffer.max.bytes";

  static final EnumSetting<WriteMode> WRITE_MODES = new EnumSetting<>(WriteMode.class);
  static final EnumSetting<TwoWaySyncConfig.Winner> WINNERS =
      new EnumSetting<>(TwoWaySyncConfig.Winner.class);
  static final EnumSetting<LostResponseMode> LOST_RESPONSES =
      new EnumSetting<>(LostResponseMode.class);
  static final EnumSetting<UnknownFieldsMode> UNKNOWN_FIELD_POLICIES =
      new EnumSetting<>(UnknownFieldsMode.class);

  /** The settings of how a topic is written, each of which a topic can have its own value for. */
  static final List<String> ROUTE_SETTINGS =
      List.of(
          UPDATE_KEY,
          UPDATE_KEY_TRIM,
          UPDATE_KEY_FROM,
          UPDATE_KEY_SEPARATOR,
          WRITE_MODE,
          FIELD_NAMES,
          NULL_HANDLING_MODE,
          TABLE,
          TABLE_KEY,
          REFERENCE_WAIT_MS,
          STATUS_FIELD,
          STATUS_ASSIGNEE_FIELD);

  private SinkSettings() {}

  /** What can follow {@code kintone.topic.TOPIC.} in the name of a setting. */
  public static List<String> perTopicNames() {
    return Stream.of(
            Stream.of("app"),
            ROUTE_SETTINGS.stream().map(SinkSettings::perTopicName),
            Stream.of("api.token", "guest.space.id", CommonSettings.APP_FAILURE_MODE))
        .flatMap(names -> names)
        .toList();
  }

  /** What follows {@code kintone.topic.TOPIC.} in a topic's own form of a setting. */
  static String perTopicName(String setting) {
    return setting.replaceFirst("^kintone\\.", "");
  }

  public static ConfigDef definition() {
    return CommonSettings.with(
        definition -> {
          writing(new SettingGroup(definition, "Writing"));
          events(new SettingGroup(definition, "Events"));
          SinkEventSettings.define(definition);
          batching(new SettingGroup(definition, "Batching"));
          sync(new SettingGroup(definition, "Two-way sync"));
        });
  }

  private static void writing(SettingGroup group) {
    group
        .add(
            APP,
            "App id",
            STRING,
            null,
            CommonSettings.parsedBy("", (name, value) -> IdSettings.parse(name, value.toString())),
            HIGH,
            "The app to write to. A topic can have its own `kintone.topic.TOPIC.NAME`, where NAME is one of `"
                + String.join("`, `", perTopicNames())
                + "`.")
        .add(
            UPDATE_KEY,
            "Update key",
            STRING,
            null,
            null,
            HIGH,
            "The code of the text or number field that identifies a record. The field must prohibit duplicate values. In update mode it can be `$id`; insert mode needs none. With `write.mode=refresh_lookups` it is the lookup field.")
        .add(
            UPDATE_KEY_TRIM,
            "Trim the update key",
            BOOLEAN,
            false,
            null,
            LOW,
            "Whether to strip white space from both ends of the update key's value. Kintone compares keys exactly, so otherwise a padded key is another record. A topic can have its own `kintone.topic.TOPIC.update.key.trim`.")
        .add(
            WRITE_MODE,
            "Write mode",
            STRING,
            "upsert",
            WRITE_MODES,
            HIGH,
            "`upsert` updates the record with the event's key or adds it. `update` rejects an event whose record does not exist. `insert` adds a record for every event, so a replay adds it again. `refresh_lookups` refreshes the copies in the records that look up the event's record. `comment` adds the event's `text` as a comment.")
        .add(
            DELETE_ENABLED,
            "Delete records",
            BOOLEAN,
            false,
            null,
            MEDIUM,
            "Whether tombstones and delete events delete the record with their key. Otherwise they are skipped and counted. It needs permission to view and delete records.")
        .add(
            SKIP_UNCHANGED,
            "Skip unchanged records",
            BOOLEAN,
            true,
            null,
            MEDIUM,
            "Whether to read the current records, 500 in a request, and leave out the events that would change nothing.")
        .add(
            EXPECTED_REVISION_FIELD,
            "Expected revision field",
            STRING,
            null,
            null,
            LOW,
            "The name in the event, such as `_revision`, of the revision that the record must still have. An event that expects another is rejected, so it cannot overwrite a person's edit.")
        .add(
            INSERT_LOST_RESPONSE,
            "Lost response to an insert",
            STRING,
            "fail",
            LOST_RESPONSES,
            LOW,
            "What insert mode does when it cannot know whether its records were added. `fail` stops the task and names the offsets. `resend` goes on, and may add them twice.");
  }

  private static void events(SettingGroup group) {
    group
        .add(
            UNKNOWN_FIELDS,
            "Unknown fields",
            STRING,
            "warn",
            UNKNOWN_FIELD_POLICIES,
            MEDIUM,
            "What to do about a name that is not in the form: `warn` once per name and write the rest, `reject` the event, or `ignore` the name.")
        .add(
            TIME_ZONE,
            "Time zone",
            STRING,
            "UTC",
            CommonSettings.parsedBy("", (name, value) -> zone(value.toString())),
            MEDIUM,
            "The zone, such as `Asia/Tokyo`, of datetimes that name none, and in which an instant becomes a date or a time.")
        .add(
            ATTACHMENTS_ENABLED,
            "Write attachments",
            BOOLEAN,
            false,
            null,
            LOW,
            "Whether to upload the files whose `content` an event holds. Otherwise attachment fields are left as they are.")
        .add(
            MAX_CONSECUTIVE_MISMATCHES,
            "Most consecutive mismatches",
            INT,
            100,
            Range.atLeast(0),
            LOW,
            "The task fails when this many events in a row cannot be read, have no key or match no field, since a setting is then the likely cause. It also fails when the first so many events, deletions or values of one field since its start all do not fit the app. It fails after at most 10 events that lack a permission which no other record shows the credentials to have. 0 rejects them all instead.");
  }

  private static void batching(SettingGroup group) {
    group
        .add(
            BATCH_SIZE,
            "Records per request",
            INT,
            WriteRequest.MAX_RECORDS,
            Range.between(1, WriteRequest.MAX_RECORDS),
            LOW,
            "The most records in one request.")
        .add(
            BULK_MAX_REQUESTS,
            "Requests per call",
            INT,
            WriteRequest.MAX_REQUESTS,
            Range.between(1, WriteRequest.MAX_REQUESTS),
            LOW,
            "The most requests in one bulkRequest. Fewer make each call, and the app's lock, shorter.")
        .add(
            LINGER_MS,
            "Linger (ms)",
            LONG,
            1000L,
            Range.between(0, Duration.ofDays(1).toMillis()),
            MEDIUM,
            "How long an event waits for others to share its request. The wait grows when the daily budget runs low.")
        .add(
            BUFFER_MAX_BYTES,
            "Buffer size (bytes)",
            LONG,
            64L << 20,
            Range.atLeast(1),
            LOW,
            "The estimated size of the unwritten events at which a task pauses its partitions. The task's apps share it equally.");
  }

  private static void sync(SettingGroup group) {
    group
        .add(
            SyncNote.SETTING,
            "Sync field",
            STRING,
            null,
            null,
            LOW,
            "Makes this sink one half of a two-way sync: the code of a text field in which it notes what it has written, so that its own writes are not sent back.")
        .add(
            SYNC_CONFLICT_WINNER,
            "Conflict winner",
            STRING,
            "unset",
            WINNERS,
            LOW,
            "Whose edit stays when a record is edited in both apps. One sink of the pair has `this_app`, and the other `other_app`.");
  }

  static ZoneId zone(String text) {
    String name = text.isBlank() ? "UTC" : text.strip();
    try {
      return ZoneId.of(
          ZoneId.getAvailableZoneIds().stream()
              .filter(name::equalsIgnoreCase)
              .findFirst()
              .orElse(name.equalsIgnoreCase("JST") ? "Asia/Tokyo" : name));
    } catch (DateTimeException e) {
      throw new SettingException(
          TIME_ZONE,
          UserText.quote(text)
              + " is not a time zone. Use a name such as Asia/Tokyo, or an offset such as +09:00.");
    }
  }
}
