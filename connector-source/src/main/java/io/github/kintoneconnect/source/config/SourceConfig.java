package io.github.kintoneconnect.source.config;

import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.CommonConfig;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.config.SettingValues;
import io.github.kintoneconnect.source.deletes.MassDeletionGuard;
import io.github.kintoneconnect.source.filter.RecordFilter;
import io.github.kintoneconnect.source.plan.ReadPlanSettings;
import io.github.kintoneconnect.source.scan.EmittedRevisions;
import io.github.kintoneconnect.source.scan.ScanSettings;
import io.github.kintoneconnect.source.sync.SourceSync;
import io.github.kintoneconnect.source.sync.UnsafeSyncOption;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.common.config.AbstractConfig;

/**
 * The parsed values of {@link SourceSettings}. A mistake is a {@link ConfigException} that names
 * its setting.
 */
public final class SourceConfig {
  private final AbstractConfig config;
  private final SettingValues values;
  private final CommonConfig common;
  private final List<Long> appIds;
  private final Optional<DiscoveryConfig> discovery;
  private final SourceSync sync;
  private final SignalConfig signals;
  private final boolean hasDeletesInterval;

  public SourceConfig(Map<String, String> settings) {
    this.config = new AbstractConfig(SourceSettings.definition(), settings, false);
    this.values = new SettingValues(config);
    this.common = new CommonConfig(config);
    this.sync = SourceSync.of(values.text(SourceSync.SETTING));
    this.signals = new SignalConfig(settings);
    this.hasDeletesInterval = settings.containsKey(SourceSettings.DELETES_INTERVAL_MS);
    this.discovery = DiscoveryConfig.of(config, values, common);
    this.appIds =
        discovery.isPresent()
            ? discovery.get().discoveredIds()
            : AppSettings.ids(
                Objects.requireNonNullElse(config.getList(SourceSettings.APPS), List.of()));
  }

  public CommonConfig common() {
    return common;
  }

  public SignalConfig signals() {
    return signals;
  }

  /** Present with {@code kintone.apps=*}. */
  public Optional<DiscoveryConfig> discovery() {
    return discovery;
  }

  /** With {@code kintone.apps=*}, the apps that have been added to the settings for a task. */
  public List<Long> appIds() {
    return appIds;
  }

  /** Every app, after all the checks that need no connection. */
  public List<AppConfig> apps() {
    List<SettingException> strays = straySettings();
    if (!strays.isEmpty()) {
      throw strays.get(0);
    }
    return appIds.stream().map(this::app).toList();
  }

  /** The settings that are meant for this connector and would have no effect. */
  public List<SettingException> straySettings() {
    Set<String> defined = config.values().keySet();
    List<Long> apps = discovery.map(DiscoveryConfig::appsWithOwnSettings).orElse(appIds);
    return config.originals().keySet().stream()
        .filter(name -> !defined.contains(name) && values.has(name))
        .sorted()
        .flatMap(name -> AppSettings.stray(name, apps, defined).stream())
        .toList();
  }

  public AppConfig app(long id) {
    PerAppValues own = new PerAppValues(values, id);
    RecordSelection selection = selection(id, own);
    signals.check(id, topic(id), heartbeats(own).topic());
    return new AppConfig(
        discovery
            .map(every -> every.access(id))
            .orElseGet(() -> common.app(id, SourceSettings.APPS, AppSettings.prefix(id))),
        discovery.isPresent(),
        ownTopic(id),
        selection,
        readPlan(id, selection),
        (int) own.number(SourceSettings.SNAPSHOT_THREADS, 1, SourceSettings.MAX_SNAPSHOT_THREADS),
        format(own),
        sizeLimit(own),
        comments(id, own),
        heartbeats(own));
  }

  /**
   * Keys are record ids, so in a shared topic one app's records would replace and delete another's.
   */
  private String ownTopic(long id) {
    String setting = AppSettings.prefix(id) + AppSettings.TOPIC;
    String topic = topic(id);
    if (!values.has(setting)) {
      return AppSettings.checkedTopic(SourceSettings.TOPIC_PREFIX, topic);
    }
    for (long other : appsThatCouldUse(topic)) {
      if (other != id && topic(other).equals(topic)) {
        throw new SettingException(
            setting,
            "App "
                + other
                + " has this topic too, and their record ids would collide. Give each app its own topic.");
      }
    }
    return AppSettings.checkedTopic(setting, topic);
  }

  private List<Long> appsThatCouldUse(String topic) {
    return discovery.map(every -> every.appsThatCouldUse(topic)).orElse(appIds);
  }

  private String topic(long id) {
    return values
        .text(AppSettings.prefix(id) + AppSettings.TOPIC)
        .orElseGet(() -> topicPrefix() + "." + id);
  }

  private String topicPrefix() {
    return values.text(SourceSettings.TOPIC_PREFIX).orElse(AppSettings.DEFAULT_PREFIX);
  }

  private Optional<CommentsConfig> comments(long id, PerAppValues own) {
    Optional<CommentsConfig> found =
        CommentsConfig.of(
            own, topic(id), common.dailyBudget(), millis(SourceSettings.POLL_INTERVAL_MS));
    found.ifPresent(
        comments -> {
          for (long other : appsThatCouldUse(comments.topic())) {
            if (topic(other).equals(comments.topic())) {
              throw comments.clashWith("app " + other, "Give that app another topic.");
            }
          }
          if (own.text(SourceSettings.HEARTBEAT_TOPIC)
              .filter(comments.topic()::equals)
              .isPresent()) {
            throw comments.clashWith("heartbeats", "Give heartbeats a topic of their own.");
          }
        });
    return found;
  }

  private HeartbeatConfig heartbeats(PerAppValues own) {
    Duration interval =
        Duration.ofMillis(
            own.number(SourceSettings.HEARTBEAT_INTERVAL_MS, 0, SourceSettings.YEAR_MS));
    String topic = own.text(SourceSettings.HEARTBEAT_TOPIC).orElse(topicPrefix() + "-heartbeat");
    if (!interval.isZero()) {
      String setting = own.setting(SourceSettings.HEARTBEAT_TOPIC);
      AppSettings.checkedTopic(setting, topic);
      for (long app : appsThatCouldUse(topic)) {
        if (topic(app).equals(topic)) {
          throw new SettingException(
              setting,
              UserText.quote(topic)
                  + " is the topic of app "
                  + app
                  + ", whose consumers would take heartbeats for records. Give heartbeats a topic of their own.");
        }
      }
    }
    return new HeartbeatConfig(interval, topic);
  }

  private MessageSizeLimit sizeLimit(PerAppValues own) {
    MessageSizeLimit limit =
        new MessageSizeLimit(
            own.option(SourceSettings.OVERSIZED_RECORD_MODE, SourceSettings.OVERSIZED_RECORDS),
            (int)
                own.number(
                    SourceSettings.MAX_MESSAGE_BYTES,
                    SourceSettings.MIN_MESSAGE_BYTES,
                    Integer.MAX_VALUE));
    if (limit.trims()) {
      sync.refuse(UnsafeSyncOption.TRIMMING, own.setting(SourceSettings.OVERSIZED_RECORD_MODE));
    }
    return limit;
  }

  private RecordSelection selection(long id, PerAppValues own) {
    String prefix = AppSettings.prefix(id);
    String filterSetting =
        values.has(prefix + AppSettings.QUERY) ? prefix + AppSettings.QUERY : SourceSettings.QUERY;
    Optional<RecordFilter> filter =
        values
            .text(filterSetting)
            .map(text -> SettingException.blaming(filterSetting, () -> RecordFilter.parse(text)));
    Optional<String> ownFields = values.text(prefix + AppSettings.FIELDS);
    String fields =
        ownFields.orElseGet(
            () ->
                String.join(
                    ",",
                    Objects.requireNonNullElse(config.getList(SourceSettings.FIELDS), List.of())));
    return new RecordSelection(
        filter,
        filterSetting,
        new LinkedHashSet<>(AppSettings.items(fields)),
        ownFields.isPresent() ? prefix + AppSettings.FIELDS : SourceSettings.FIELDS,
        keyField(own, filter.map(unused -> filterSetting)),
        tableTopics(id, own));
  }

  private Optional<TableTopicsConfig> tableTopics(long id, PerAppValues own) {
    if (!own.isTrue(SourceSettings.TABLE_TOPICS)) {
      return Optional.empty();
    }
    sync.refuse(UnsafeSyncOption.TABLE_TOPICS, own.setting(SourceSettings.TABLE_TOPICS));
    return Optional.of(
        new TableTopicsConfig(
            topic -> useOf(topic, id, own),
            values.text("exactly.once.support").filter("required"::equalsIgnoreCase).isPresent()));
  }

  /** What the connector sends to a topic that an app's table would go to. */
  private Optional<String> useOf(String topic, long id, PerAppValues own) {
    if (comments(id, own).map(CommentsConfig::topic).filter(topic::equals).isPresent()) {
      return Optional.of("the comments");
    }
    if (heartbeats(own).topic().equals(topic)) {
      return Optional.of("the heartbeats");
    }
    return appsThatCouldUse(topic).stream()
        .filter(app -> topic(app).equals(topic))
        .findFirst()
        .map(app -> "app " + app);
  }

  private Optional<KeyFieldConfig> keyField(PerAppValues own, Optional<String> filterSetting) {
    String setting = own.setting(SourceSettings.KEY_FIELD);
    boolean takeoverIsUpdate =
        own.option(SourceSettings.KEY_TAKEOVER_MODE, SourceSettings.KEY_TAKEOVERS)
            == SourceSettings.KeyTakeoverMode.UPDATE;
    if (!values.has(setting)) {
      sync.refuse(UnsafeSyncOption.NO_KEY_FIELD, setting);
    }
    filterSetting.ifPresent(name -> sync.refuse(UnsafeSyncOption.FILTER, name));
    if (!snapshots()) {
      sync.refuse(UnsafeSyncOption.NO_SNAPSHOT, SourceSettings.SNAPSHOT_MODE);
    }
    if (takeoverIsUpdate) {
      sync.refuse(
          UnsafeSyncOption.KEY_TAKEOVER_AS_UPDATE, own.setting(SourceSettings.KEY_TAKEOVER_MODE));
    }
    // Rows are deleted under their record's last key, also when only that key changes.
    boolean remembered =
        !millis(SourceSettings.DELETES_INTERVAL_MS).isZero()
            || own.isTrue(SourceSettings.TABLE_TOPICS);
    return values
        .text(setting)
        .map(field -> new KeyFieldConfig(field, setting, remembered, takeoverIsUpdate, sync));
  }

  private boolean snapshots() {
    return SourceSettings.SNAPSHOTS.read(config, SourceSettings.SNAPSHOT_MODE)
        == SourceSettings.SnapshotMode.INITIAL;
  }

  private ReadPlanSettings readPlan(long id, RecordSelection selection) {
    String confirm = AppSettings.prefix(id) + AppSettings.DELETES_CONFIRM;
    String confirmed = values.text(confirm).orElse("0");
    if (!confirmed.matches("[0-9]{1,10}")) {
      throw new SettingException(
          confirm, "Use the record id that the warning about held deletions gives.");
    }
    Duration deletes = deletesInterval(id);
    return new ReadPlanSettings(
        new ScanSettings(
            millis(SourceSettings.SETTLE_LAG_MS),
            !deletes.isZero(),
            pageSize(AppSettings.prefix(id) + AppSettings.PAGE_SIZE),
            Query.MAX_LIMIT,
            EmittedRevisions.CAPACITY),
        millis(SourceSettings.POLL_INTERVAL_MS),
        deletes,
        millis(SourceSettings.SNAPSHOT_INTERVAL_MS),
        new MassDeletionGuard(
            config.getDouble(SourceSettings.DELETES_MAX_SHARE),
            Long.parseLong(confirmed),
            selection.takeoverIsUpdate()),
        snapshots(),
        selection.fingerprint());
  }

  /** With webhooks, a check is only for the deletions that they miss, as a poll is for edits. */
  private Duration deletesInterval(long id) {
    Duration interval = millis(SourceSettings.DELETES_INTERVAL_MS);
    Duration twoPolls = millis(SourceSettings.POLL_INTERVAL_MS).multipliedBy(2);
    boolean followsPolls = !hasDeletesInterval && !signals.topics(id).isEmpty();
    return followsPolls && twoPolls.compareTo(interval) > 0 ? twoPolls : interval;
  }

  private int pageSize(String ownSetting) {
    String size =
        values.text(ownSetting).orElseGet(() -> config.getInt(SourceSettings.PAGE_SIZE).toString());
    if (!size.matches("[1-9][0-9]{0,2}") || Integer.parseInt(size) > Query.MAX_LIMIT) {
      throw new SettingException(
          ownSetting,
          UserText.quote(size) + " is not a page size. Use 1 to " + Query.MAX_LIMIT + " records.");
    }
    return Integer.parseInt(size);
  }

  private MessageFormat format(PerAppValues own) {
    return new MessageFormat(
        SourceSettings.DECIMALS.read(config, SourceSettings.DECIMAL_MODE),
        SourceSettings.TEMPORALS.read(config, SourceSettings.TEMPORAL_MODE),
        SourceSettings.NAMES.read(config, SourceSettings.NAME_MODE),
        SourceSettings.NESTED.read(config, SourceSettings.NESTED_MODE),
        SourceSettings.DELETIONS.read(config, SourceSettings.DELETES_MODE),
        common.renames(),
        own.option(SourceSettings.FIELD_NAMES, SourceSettings.NAME_SOURCES),
        Map.of(),
        Boolean.TRUE.equals(config.getBoolean(SourceSettings.ATTACHMENTS_ENABLED))
            ? new MessageFormat.AttachmentLimits(
                config.getInt(SourceSettings.ATTACHMENTS_MAX_FILE_BYTES),
                config.getInt(SourceSettings.ATTACHMENTS_MAX_MESSAGE_BYTES))
            : null);
  }

  private Duration millis(String setting) {
    return Duration.ofMillis(config.getLong(setting));
  }
}
