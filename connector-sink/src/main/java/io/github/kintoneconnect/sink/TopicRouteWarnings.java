package io.github.kintoneconnect.sink;

import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.names.NameSuggestions;
import io.github.kintoneconnect.common.validation.ConfigWarning;
import io.github.kintoneconnect.common.validation.ListSetting;
import io.github.kintoneconnect.sink.config.SinkSettings;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/**
 * Finds the per-topic settings that no event can reach, and the topics that have no app of their
 * own.
 */
final class TopicRouteWarnings {
  private static final String STOCK_TRANSFORMS = "org.apache.kafka.connect.transforms.";

  private final Map<String, String> settings;
  private final List<String> topics;

  /** The topic of each per-topic setting, by the setting's name. */
  private final Map<String, String> routeSettings = new TreeMap<>();

  TopicRouteWarnings(Map<String, String> settings) {
    this.settings = settings;
    this.topics = ListSetting.items(settings, "topics");
    for (String name : settings.keySet()) {
      if (name.startsWith(SinkSettings.TOPIC_PREFIX) && !value(name).isEmpty()) {
        String rest = name.substring(SinkSettings.TOPIC_PREFIX.length());
        SinkSettings.perTopicNames().stream()
            .filter(ending -> rest.endsWith("." + ending))
            .max(Comparator.comparingInt(String::length))
            .ifPresent(
                ending ->
                    routeSettings.put(
                        name, rest.substring(0, rest.length() - ending.length() - 1)));
      }
    }
  }

  List<ConfigWarning> find() {
    List<ConfigWarning> warnings = new ArrayList<>();
    if (mayRenameTopics()) {
      // Only the running task sees the names that events end up with.
      return warnings;
    }
    routeSettings.forEach(
        (name, topic) ->
            whyUnreachable(topic)
                .ifPresent(
                    reason ->
                        warnings.add(
                            ConfigWarning.of(
                                name, "No event will use this setting, because " + reason))));
    boolean severalApps =
        routeSettings.values().stream()
            .anyMatch(topic -> !value(SinkSettings.TOPIC_PREFIX + topic + ".app").isEmpty());
    if (severalApps && !value(SinkSettings.APP).isEmpty()) {
      topics.stream()
          .distinct()
          .filter(topic -> !routeSettings.containsValue(topic))
          .forEach(topic -> warnings.add(fallsBack(topic)));
    }
    return warnings;
  }

  private Optional<String> whyUnreachable(String topic) {
    if (!topics.isEmpty() && !topics.contains(topic)) {
      return Optional.of(
          UserText.quote(topic)
              + " is not in topics. "
              + NameSuggestions.closest(topic, topics)
                  .map(near -> "Did you mean " + UserText.quote(near) + "?")
                  .orElse("Add it there, or remove this setting."));
    }
    String regex = value("topics.regex");
    try {
      return regex.isEmpty() || Pattern.matches(regex, topic)
          ? Optional.empty()
          : Optional.of(
              "topics.regex "
                  + UserText.quote(regex)
                  + " does not match the whole of "
                  + UserText.quote(topic)
                  + ". Correct the topic's name here, or the pattern.");
    } catch (PatternSyntaxException e) {
      // Connect itself refuses the config.
      return Optional.empty();
    }
  }

  private ConfigWarning fallsBack(String topic) {
    return ConfigWarning.of(
        SinkSettings.APP,
        "The topic "
            + UserText.quote(topic)
            + " has no route of its own while others do, so its events go to this fallback app, "
            + UserText.oneLine(value(SinkSettings.APP))
            + ". Set "
            + UserText.oneLine(SinkSettings.TOPIC_PREFIX + topic)
            + ".app to choose its app, or to confirm this one.");
  }

  /** Of Connect's own transforms only the routers do. Any other transform might. */
  private boolean mayRenameTopics() {
    return ListSetting.items(settings, "transforms").stream()
        .map(alias -> value("transforms." + alias + ".type"))
        .anyMatch(type -> type.contains("Router") || !type.startsWith(STOCK_TRANSFORMS));
  }

  private String value(String name) {
    return Objects.requireNonNullElse(settings.get(name), "").strip();
  }
}
