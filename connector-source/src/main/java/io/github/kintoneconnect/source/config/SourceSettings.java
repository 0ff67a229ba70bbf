package io.github.kintoneconnect.source.config;

import static io.github.kintoneconnect.common.config.CommonSettings.parsedBy;
import static org.apache.kafka.common.config.ConfigDef.Importance.HIGH;
import static org.apache.kafka.common.config.ConfigDef.Importance.LOW;
import static org.apache.kafka.common.config.ConfigDef.Importance.MEDIUM;
import static org.apache.kafka.common.config.ConfigDef.Type.DOUBLE;
import static org.apache.kafka.common.config.ConfigDef.Type.INT;
import static org.apache.kafka.common.config.ConfigDef.Type.LIST;
import static org.apache.kafka.common.config.ConfigDef.Type.LONG;
import static org.apache.kafka.common.config.ConfigDef.Type.STRING;

import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.common.config.CommonSettings;
import io.github.kintoneconnect.common.config.EnumSetting;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.config.SettingGroup;
import io.github.kintoneconnect.source.filter.RecordFilter;
import io.github.kintoneconnect.source.sync.SourceSync;
import java.time.Duration;
import java.util.List;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigDef.Range;
import org.jspecify.annotations.Nullable;

/** The names and definitions of the source's settings. */
public final class SourceSettings {
  public static final String APPS = "kintone.apps";
  public static final String TOPIC_PREFIX = "topic.prefix";
  public static final String QUERY = "kintone.query";
  public static final String FIELDS = "kintone.fields";
  public static final String FIELD_NAMES = "field.names";
  public static final String TABLE_TOPICS = "table.topics";
  static final String KEY_FIELD = "key.field";
  static final String POLL_INTERVAL_MS = "poll.interval.ms";
  static final String PAGE_SIZE = AppSettings.PAGE_SIZE;
  static final String SETTLE_LAG_MS = "settle.lag.ms";
  static final String SNAPSHOT_MODE = "snapshot.mode";
  static final String SNAPSHOT_INTERVAL_MS = "snapshot.interval.ms";
  static final String SNAPSHOT_THREADS = "snapshot.threads";
  static final int MAX_SNAPSHOT_THREADS = 32;
  static final String DELETES_INTERVAL_MS = "deletes.interval.ms";
  static final String DELETES_MAX_SHARE = "deletes.max.share";
  static final String DELETES_MODE = "deletes.handling.mode";
  static final String DECIMAL_MODE = "decimal.handling.mode";
  static final String TEMPORAL_MODE = "temporal.handling.mode";
  static final String NESTED_MODE = "nested.handling.mode";
  static final String NAME_MODE = "field.name.adjustment.mode";
  static final String ATTACHMENTS_ENABLED = "attachments.enabled";
  static final String ATTACHMENTS_MAX_FILE_BYTES = "attachments.max.file.bytes";
  static final String ATTACHMENTS_MAX_MESSAGE_BYTES = "attachments.max.message.bytes";
  static final String KEY_TAKEOVER_MODE = "key.takeover.mode";
  static final String OVERSIZED_RECORD_MODE = "oversized.record.mode";
  static final String MAX_MESSAGE_BYTES = "max.message.bytes";
  static final String HEARTBEAT_INTERVAL_MS = "heartbeat.interval.ms";
  static final String HEARTBEAT_TOPIC = "heartbeat.topic";

  enum KeyTakeoverMode {
    TOMBSTONE,
    UPDATE
  }

  enum SnapshotMode {
    INITIAL,
    NEVER
  }

  static final EnumSetting<KeyTakeoverMode> KEY_TAKEOVERS =
      new EnumSetting<>(KeyTakeoverMode.class);
  static final EnumSetting<MessageSizeLimit.OversizedRecordMode> OVERSIZED_RECORDS =
      new EnumSetting<>(MessageSizeLimit.OversizedRecordMode.class);
  static final EnumSetting<SnapshotMode> SNAPSHOTS = new EnumSetting<>(SnapshotMode.class);
  static final EnumSetting<MessageFormat.Deletions> DELETIONS =
      new EnumSetting<>(MessageFormat.Deletions.class);
  static final EnumSetting<MessageFormat.Decimals> DECIMALS =
      new EnumSetting<>(MessageFormat.Decimals.class);
  static final EnumSetting<MessageFormat.Temporals> TEMPORALS =
      new EnumSetting<>(MessageFormat.Temporals.class);
  static final EnumSetting<MessageFormat.Nested> NESTED =
      new EnumSetting<>(MessageFormat.Nested.class);
  static final EnumSetting<MessageFormat.NameSource> NAME_SOURCES =
      new EnumSetting<>(MessageFormat.NameSource.class);
  static final EnumSetting<MessageFormat.Names> NAMES =
      new EnumSetting<>(MessageFormat.Names.class);

  static final long YEAR_MS = Duration.ofDays(365).toMillis();
  static final int MIN_MESSAGE_BYTES = 1_000;

  private SourceSettings() {}

  public static ConfigDef definition() {
    return CommonSettings.with(
        definition -> {
          apps(new SettingGroup(definition, "Apps"));
          DiscoverySettings.define(new SettingGroup(definition, "Every app"));
          reading(new SettingGroup(definition, "Reading"));
          deletes(new SettingGroup(definition, "Deletes"));
          MessageSettings.messages(new SettingGroup(definition, "Messages"));
          MessageSettings.attachments(new SettingGroup(definition, "Attachments"));
          keys(new SettingGroup(definition, "Keys and two-way sync"));
          CommentsConfig.define(new SettingGroup(definition, "Comments"));
          heartbeats(new SettingGroup(definition, "Heartbeats"));
          SignalSettings.define(new SettingGroup(definition, "Signals"));
        });
  }

  /** What may follow {@code kintone.app.ID.} in a setting's name. */
  public static List<String> perAppNames() {
    return AppSettings.NAMES;
  }

  private static void apps(SettingGroup group) {
    group
        .add(
            APPS,
            "App ids",
            LIST,
            ConfigDef.NO_DEFAULT_VALUE,
            parsedBy(
                "",
                (name, value) -> {
                  if (!DiscoverySettings.isEveryApp((List<?>) value)) {
                    AppSettings.ids((List<?>) value);
                  }
                }),
            HIGH,
            "The apps to read, which are spread over the tasks. `*` is every app that the user can view, and needs a password or OAuth. An app can have its own `kintone.app.ID.topic`, `.query`, `.fields`, `.key.field`, `.table.topics`, `.field.names`, `.page.size`, `.snapshot.threads`, `.api.token`, `.guest.space.id`, `.app.failure.mode`, `.oversized.record.mode`, `.max.message.bytes`, `.key.takeover.mode`, `.heartbeat.interval.ms` and `.heartbeat.topic`.")
        .add(
            TOPIC_PREFIX,
            "Topic prefix",
            STRING,
            AppSettings.DEFAULT_PREFIX,
            parsedBy("", (name, value) -> AppSettings.checkedTopic(name, value.toString())),
            HIGH,
            "An app's topic is `PREFIX.APP_ID`, unless `kintone.app.ID.topic` names another.")
        .add(
            QUERY,
            "Filter",
            STRING,
            null,
            parsedBy("", (name, value) -> RecordFilter.parse(value.toString())),
            MEDIUM,
            "A condition in Kintone's query language, without `order by`, `limit` or `offset`. A record that stops matching is emitted as a deletion. Changing it reads the app again.")
        .add(
            FIELDS,
            "Fields",
            LIST,
            "",
            null,
            MEDIUM,
            "The codes of the fields to read, or none for all. A table is read whole. Changing them reads the app again.");
  }

  private static void reading(SettingGroup group) {
    group
        .add(
            POLL_INTERVAL_MS,
            "Poll interval (ms)",
            LONG,
            30_000L,
            Range.between(1, YEAR_MS),
            MEDIUM,
            "The wait between two searches for changes. Each costs a request, so the default costs 2,880 a day for each app.")
        .add(
            PAGE_SIZE,
            "Page size",
            INT,
            Query.MAX_LIMIT,
            Range.between(1, Query.MAX_LIMIT),
            LOW,
            "The records that one request reads. Lower it only for records so large that a page times out or fills the heap, as it costs more requests.")
        .add(
            SETTLE_LAG_MS,
            "Settle lag (ms)",
            LONG,
            120_000L,
            Range.between(0, YEAR_MS),
            LOW,
            "The longest that a write takes to become visible. Polls look back this far. It does not delay messages.")
        .add(
            SNAPSHOT_MODE,
            "Snapshot mode",
            STRING,
            "initial",
            SNAPSHOTS,
            MEDIUM,
            "`initial` emits every record at the first start, and again when the filter or field list changes. `never` emits only what changes from then on.")
        .add(
            SNAPSHOT_INTERVAL_MS,
            "Snapshot interval (ms)",
            LONG,
            0L,
            Range.between(0, YEAR_MS),
            LOW,
            "How often every record is emitted again, to catch what changes without a save, such as a user's name. It costs a request for each page. 0 means never.")
        .add(
            SNAPSHOT_THREADS,
            "Snapshot threads",
            INT,
            4,
            Range.between(1, MAX_SNAPSHOT_THREADS),
            LOW,
            "The pages of one app that a snapshot reads at once. Each is one of the domain's 100 concurrent requests, which people share. Gaps in the record ids can then cost up to a quarter more requests.");
  }

  private static void deletes(SettingGroup group) {
    group
        .add(
            DELETES_INTERVAL_MS,
            "Deletion check interval (ms)",
            LONG,
            300_000L,
            Range.between(0, YEAR_MS),
            MEDIUM,
            "How often the app's ids are compared with the emitted ones, at one or two requests when nothing is missing. 0 turns deletions off. With `signal.topics`, the default is two poll intervals if that is longer.")
        .add(
            DELETES_MAX_SHARE,
            "Largest share deleted at once",
            DOUBLE,
            0.5,
            new Share(),
            LOW,
            "A lost permission looks like mass deletion. When more than this share of an app and more than 10 records are missing, their deletions wait for `kintone.app.ID.deletes.confirm`, whose value the log gives. 1 never waits.")
        .add(
            DELETES_MODE,
            "Deletion format",
            STRING,
            "tombstone",
            DELETIONS,
            MEDIUM,
            "`tombstone` is a null value. `flag` adds the boolean `_deleted` to every row and emits a deletion as a row of `_id` and `_deleted`, for sinks that drop tombstones.");
  }

  private static void keys(SettingGroup group) {
    group
        .add(
            KEY_FIELD,
            "Key field",
            STRING,
            null,
            null,
            MEDIUM,
            "The code of a unique text or number field to key messages and tombstones by, in place of `_id`. With deletions or `table.topics` on, the offsets remember every key. Changing it reads the app again.")
        .add(
            KEY_TAKEOVER_MODE,
            "Key takeover",
            STRING,
            "tombstone",
            KEY_TAKEOVERS,
            LOW,
            "What is sent when a `key.field` value passes to another record. `tombstone` sends the first record's tombstone, then the second record. `update` sends only the second record, which suits an app that is emptied and imported again.")
        .add(
            SourceSync.SETTING,
            "Sync field",
            STRING,
            null,
            null,
            LOW,
            "For a two-way sync: the text field in which this app's sink keeps its notes. It needs `key.field`, and allows no filter.");
  }

  private static void heartbeats(SettingGroup group) {
    group
        .add(
            HEARTBEAT_INTERVAL_MS,
            "Heartbeat interval (ms)",
            LONG,
            0L,
            Range.between(0, YEAR_MS),
            LOW,
            "When an app has sent nothing for this long, a heartbeat stores its offset, so that progress without messages survives a restart. It costs no request. 0 means no heartbeats.")
        .add(
            HEARTBEAT_TOPIC,
            "Heartbeat topic",
            STRING,
            null,
            null,
            LOW,
            "The topic for heartbeats. By default it is `PREFIX-heartbeat`, where `PREFIX` is `topic.prefix`.");
  }

  /** Kafka's own range check lets NaN through, which would switch the guard off. */
  private static final class Share implements ConfigDef.Validator {
    @Override
    public void ensureValid(String name, @Nullable Object value) {
      if (!(value instanceof Double share && share >= 0 && share <= 1)) {
        throw new SettingException(
            name, "Use a share from 0 to 1, such as 0.5 for half of the app.");
      }
    }

    @Override
    public String toString() {
      return "[0,...,1]";
    }
  }
}
