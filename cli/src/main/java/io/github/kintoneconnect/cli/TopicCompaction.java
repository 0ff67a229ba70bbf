package io.github.kintoneconnect.cli;

import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.validation.ConfigWarning;
import io.github.kintoneconnect.common.validation.ListSetting;
import io.github.kintoneconnect.source.config.CommentsConfig;
import io.github.kintoneconnect.source.config.SourceConfig;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The settings with which a worker creates a source's topics compacted. A broker's default deletes
 * messages after a week, and with them every record that has not changed since.
 */
final class TopicCompaction {
  private static final String PREFIX = "topic.creation.";
  private static final String DEFAULT_GROUP = PREFIX + "default.";
  private static final String POLICY = "cleanup.policy";
  private static final List<String> REQUIRED =
      List.of(DEFAULT_GROUP + "partitions", DEFAULT_GROUP + "replication.factor");

  private TopicCompaction() {}

  /** They cover the heartbeat topic too. -1 takes the broker's default. */
  static Map<String, String> settings() {
    Map<String, String> settings = new LinkedHashMap<>();
    REQUIRED.forEach(name -> settings.put(name, "-1"));
    settings.put(DEFAULT_GROUP + POLICY, "compact");
    return settings;
  }

  /** For a valid source config. Whether a topic exists already cannot be seen from here. */
  static List<ConfigWarning> warnings(Map<String, String> settings) {
    List<ConfigWarning> warnings = new ArrayList<>();
    boolean createsTopics = settings.keySet().stream().anyMatch(name -> name.startsWith(PREFIX));
    for (String name : REQUIRED) {
      if (createsTopics && settings.getOrDefault(name, "").isBlank()) {
        warnings.add(
            ConfigWarning.of(
                name,
                "A worker needs this beside any other topic.creation setting. Set it to -1 for the broker's default."));
      }
    }
    new SourceConfig(settings)
        .apps().stream()
            .flatMap(
                app ->
                    Stream.concat(
                        Stream.of(app.topic()), app.comments().map(CommentsConfig::topic).stream()))
            .collect(
                Collectors.groupingBy(
                    topic -> group(settings, topic), TreeMap::new, Collectors.toList()))
            .forEach(
                (group, topics) -> {
                  if (!keepsEveryRecord(settings, group)) {
                    warnings.add(notCompacted(group, topics, createsTopics));
                  }
                });
    return warnings;
  }

  /** The prefix of the first group that takes the topic. A group inherits no cleanup policy. */
  private static String group(Map<String, String> settings, String topic) {
    return ListSetting.items(settings, PREFIX + "groups").stream()
        .map(alias -> PREFIX + alias + ".")
        .filter(group -> matches(settings, group + "include", topic))
        .filter(group -> !matches(settings, group + "exclude", topic))
        .findFirst()
        .orElse(DEFAULT_GROUP);
  }

  private static boolean matches(Map<String, String> settings, String name, String topic) {
    try {
      return ListSetting.items(settings, name).stream().anyMatch(topic::matches);
    } catch (PatternSyntaxException e) {
      throw new SettingException(
          name, "This is not a list of regular expressions. Write \".*\" for any text.");
    }
  }

  private static boolean keepsEveryRecord(Map<String, String> settings, String group) {
    return ListSetting.items(settings, group + POLICY).equals(List.of("compact"))
        || settings.getOrDefault(group + "retention.ms", "").strip().equals("-1");
  }

  private static ConfigWarning notCompacted(
      String group, List<String> topics, boolean createsTopics) {
    return ConfigWarning.of(
        group + POLICY,
        "This config does not make "
            + UserText.quote(topics.get(0))
            + (topics.size() > 1 ? " and " + (topics.size() - 1) + " more" : "")
            + " a compacted topic. Without compaction, Kafka deletes messages after the retention time, a week by default, and unchanged records leave the topic. Set this to compact"
            + (createsTopics ? "" : ", and " + String.join(" and ", REQUIRED) + " to -1")
            + ". A topic that exists already keeps its own cleanup.policy.");
  }
}
