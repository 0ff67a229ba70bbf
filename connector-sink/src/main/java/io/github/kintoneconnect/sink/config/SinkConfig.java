package io.github.kintoneconnect.sink.config;

import io.github.kintoneconnect.common.config.CommonConfig;
import io.github.kintoneconnect.common.config.EnumSetting;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.config.SettingValues;
import java.time.Duration;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.config.ConfigDef;

/** The parsed values of {@link SinkSettings}, and the settings of Connect's that the sink heeds. */
public final class SinkConfig {
  private static final String TASK_INDEX = "task.index";
  private static final String TASK_COUNT = "task.count";
  private static final String POLL_INTERVAL = "consumer.override.max.poll.interval.ms";

  /** Enough to read the form and a record, and to write it. */
  private static final int SMALLEST_BUDGET = 10;

  private final AbstractConfig config;
  private final SettingValues values;
  private final CommonConfig common;
  private final WriteMode mode;
  private final TopicRoutes routes;
  private final Optional<TwoWaySyncConfig> sync;

  /**
   * Parses a connector's or a task's settings.
   *
   * @throws ConfigException on the first mistake
   */
  public SinkConfig(Map<String, String> settings) {
    config = new AbstractConfig(SinkSettings.definition(), settings, false);
    values = new SettingValues(config);
    common = new CommonConfig(config);
    mode = SinkSettings.WRITE_MODES.read(config, SinkSettings.WRITE_MODE);
    routes = new TopicRoutes(settings, common, values);
    refuseSettingsThatNoRouteUses();
    sync = TwoWaySyncConfig.read(config, values, routes.all());
    routes.all().forEach(this::refuseRevisionChecksWithStatus);
  }

  private void refuseRevisionChecksWithStatus(TopicRoute route) {
    if (route.status() != null && (sync.isPresent() || revisionField().isPresent())) {
      throw new SettingException(
          route.setting(SinkSettings.STATUS_FIELD),
          "Each process action raises its record's revision, which "
              + (sync.isPresent() ? "a two-way sync" : SinkSettings.EXPECTED_REVISION_FIELD)
              + " would take for someone else's edit. Remove one of the two.");
    }
  }

  private void refuseSettingsThatNoRouteUses() {
    List<TopicRoute> all = routes.all();
    if (all.stream().noneMatch(route -> route.writeMode().changesRecordByKey())
        && (deletes() || revisionField().isPresent())) {
      WriteMode only = all.get(0).writeMode();
      throw new SettingException(
          deletes() ? SinkSettings.DELETE_ENABLED : SinkSettings.EXPECTED_REVISION_FIELD,
          only == WriteMode.INSERT
              ? "Insert mode has no key by which to find a record. Remove this, or use write.mode=upsert."
              : "This has no effect with write.mode="
                  + EnumSetting.spelling(only)
                  + ". Remove it.");
    }
    if (values.has(SinkSettings.TABLE_KEY)
        && all.stream().allMatch(route -> route.table() == null)) {
      throw new SettingException(
          SinkSettings.TABLE_KEY, TopicSettings.withoutEffect(SinkSettings.TABLE));
    }
    if (values.has(SinkSettings.STATUS_ASSIGNEE_FIELD)
        && all.stream().allMatch(route -> route.status() == null)) {
      throw new SettingException(
          SinkSettings.STATUS_ASSIGNEE_FIELD,
          TopicSettings.withoutEffect(SinkSettings.STATUS_FIELD));
    }
  }

  /** The settings of one of a connector's tasks. */
  public static Map<String, String> forTask(Map<String, String> settings, int index, int count) {
    Map<String, String> task = new HashMap<>(settings);
    task.put(TASK_INDEX, Integer.toString(index));
    task.put(TASK_COUNT, Integer.toString(count));
    return task;
  }

  public CommonConfig common() {
    return common;
  }

  public TopicRoutes routes() {
    return routes;
  }

  /** The mode of the topics that have none of their own. See {@link TopicRoute#writeMode}. */
  public WriteMode mode() {
    return mode;
  }

  public Optional<TwoWaySyncConfig> sync() {
    return sync;
  }

  public String connectorName() {
    return values.text("name").orElse("kintone-sink");
  }

  public int taskIndex() {
    return number(TASK_INDEX, 0);
  }

  /** This task's equal share of an app's daily budget, or 0 for no budget. */
  public int taskBudget() {
    return common.dailyBudget() == 0
        ? 0
        : Math.max(SMALLEST_BUDGET, common.dailyBudget() / number(TASK_COUNT, 1));
  }

  public boolean deletes() {
    return config.getBoolean(SinkSettings.DELETE_ENABLED);
  }

  /** Whether the route's deletions are carried out. */
  public boolean deletes(TopicRoute route) {
    return deletes() && route.writeMode().changesRecordByKey();
  }

  public boolean skipsUnchanged() {
    return config.getBoolean(SinkSettings.SKIP_UNCHANGED);
  }

  public boolean attachments() {
    return config.getBoolean(SinkSettings.ATTACHMENTS_ENABLED);
  }

  public Optional<String> revisionField() {
    return values.text(SinkSettings.EXPECTED_REVISION_FIELD);
  }

  public LostResponseMode lostResponse() {
    return SinkSettings.LOST_RESPONSES.read(config, SinkSettings.INSERT_LOST_RESPONSE);
  }

  public CommentMarkerMode commentMarker() {
    return SinkEventSettings.COMMENT_MARKERS.read(config, SinkSettings.COMMENT_MARKER);
  }

  public UnknownFieldsMode unknownFields() {
    return SinkSettings.UNKNOWN_FIELD_POLICIES.read(config, SinkSettings.UNKNOWN_FIELDS);
  }

  public ZoneId zone() {
    return SinkSettings.zone(values.text(SinkSettings.TIME_ZONE).orElse(""));
  }

  public int maxConsecutiveMismatches() {
    return config.getInt(SinkSettings.MAX_CONSECUTIVE_MISMATCHES);
  }

  public int batchSize() {
    return config.getInt(SinkSettings.BATCH_SIZE);
  }

  public int maxRequests() {
    return config.getInt(SinkSettings.BULK_MAX_REQUESTS);
  }

  /** The events that fill one bulkRequest. */
  public int eventsPerBatch() {
    return batchSize() * maxRequests();
  }

  public Duration linger() {
    return Duration.ofMillis(config.getLong(SinkSettings.LINGER_MS));
  }

  public long bufferBytes() {
    return config.getLong(SinkSettings.BUFFER_MAX_BYTES);
  }

  /** Whether Connect lets the task go on after a rejected event. */
  public boolean toleratesErrors() {
    return values.text("errors.tolerance").filter("all"::equalsIgnoreCase).isPresent();
  }

  /** How long the task's thread may wait at a time. A rebalance waits twice between two polls. */
  public Duration longestWait() {
    return Duration.ofMillis(number(POLL_INTERVAL, 300_000) / 3);
  }

  private int number(String name, int fallback) {
    return values
        .text(name)
        .map(text -> (Integer) ConfigDef.parseType(name, text, ConfigDef.Type.INT))
        .orElse(fallback);
  }
}
