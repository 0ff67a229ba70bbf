package io.github.kintoneconnect.source.config;

import static org.apache.kafka.common.config.ConfigDef.Importance.MEDIUM;
import static org.apache.kafka.common.config.ConfigDef.Type.LIST;

import io.github.kintoneconnect.common.config.SettingGroup;

/** The names and definitions of the settings for signals. */
public final class SignalSettings {
  public static final String TOPICS = "signal.topics";
  public static final String KAFKA_PREFIX = "signal.kafka.";
  public static final String BOOTSTRAP_SERVERS = KAFKA_PREFIX + "bootstrap.servers";

  private SignalSettings() {}

  static void define(SettingGroup group) {
    group
        .add(
            TOPICS,
            "Signal topics",
            LIST,
            "",
            null,
            MEDIUM,
            "Topics with webhooks and commands, such as the webhook connector's `kintone-events`. A webhook makes the source look at once, so `poll.interval.ms` can be long. With this set, `deletes.interval.ms` defaults to two poll intervals, and at least 5 minutes. An app can have its own `kintone.app.ID.signal.topics`.")
        .add(
            BOOTSTRAP_SERVERS,
            "Signal brokers",
            LIST,
            "",
            null,
            MEDIUM,
            "The brokers that have the signal topics. A task is not told its worker's. Any other consumer setting can follow `signal.kafka.`, as in `signal.kafka.security.protocol`. No consumer group is used.");
  }
}
