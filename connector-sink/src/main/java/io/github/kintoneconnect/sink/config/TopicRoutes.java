package io.github.kintoneconnect.sink.config;

import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.CommonConfig;
import io.github.kintoneconnect.common.config.IdSettings;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.config.SettingValues;
import io.github.kintoneconnect.common.names.NameSuggestions;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Which topic goes to which app. Topics that are written to an app alike share a route. */
public final class TopicRoutes {

  private final CommonConfig common;
  private final SettingValues values;
  private final Map<String, String> settings;
  private final boolean transformed;
  private final Map<String, TopicRoute> byTopic = new HashMap<>();
  private final List<TopicRoute> all = new ArrayList<>();
  private final @Nullable TopicRoute fallback;

  TopicRoutes(Map<String, String> settings, CommonConfig common, SettingValues values) {
    this.common = common;
    this.values = values;
    this.settings = settings;
    List<String> subscribed =
        Stream.of(values.text("topics").orElse("").split(","))
            .map(String::strip)
            .filter(topic -> !topic.isEmpty())
            .toList();
    // A transform can give an event any topic.
    this.transformed = values.has("transforms");
    boolean closedList = !subscribed.isEmpty() && !transformed;
    for (String name : new TreeSet<>(settings.keySet())) {
      if (name.startsWith(SinkSettings.TOPIC_PREFIX)) {
        String topic = topicOf(name);
        if (closedList && !subscribed.contains(topic)) {
          throw new SettingException(
              name,
              UserText.quote(topic)
                  + " is not in topics. "
                  + NameSuggestions.closest(topic, subscribed)
                      .map(near -> "Did you mean " + UserText.quote(near) + "?")
                      .orElse("Add it there, or remove this setting."));
        }
        byTopic.computeIfAbsent(topic, unused -> route(SinkSettings.TOPIC_PREFIX + topic + "."));
      }
    }
    boolean covered =
        closedList
            ? byTopic.keySet().containsAll(subscribed)
            : !byTopic.isEmpty() && !values.has(SinkSettings.APP);
    this.fallback = covered ? null : route("kintone.");
  }

  public List<TopicRoute> all() {
    return List.copyOf(all);
  }

  /**
   * The route of an event, by the topic that transforms gave it or else the one it was read from.
   *
   * @throws SettingException if neither has an app
   */
  public TopicRoute of(String topic, String originalTopic) {
    TopicRoute route = byTopic.getOrDefault(topic, byTopic.getOrDefault(originalTopic, fallback));
    if (route == null) {
      throw new SettingException(
          SinkSettings.APP,
          "The topic "
              + UserText.quote(topic)
              + " has no app. Set this, or "
              + SinkSettings.TOPIC_PREFIX
              + UserText.oneLine(topic)
              + ".app.");
    }
    return route;
  }

  /** Whether a topic goes to {@code kintone.app} although other topics have apps of their own. */
  public boolean fallsBack(String topic, String originalTopic) {
    return !hasOwnApp(byTopic.containsKey(topic) ? topic : originalTopic)
        && byTopic.keySet().stream().anyMatch(this::hasOwnApp);
  }

  private boolean hasOwnApp(String topic) {
    return values.has(SinkSettings.TOPIC_PREFIX + topic + ".app");
  }

  /** The route that all of a topic's events will take, if that is known before they are read. */
  public Optional<TopicRoute> foreseen(String originalTopic) {
    if (all.size() == 1) {
      return Optional.of(all.get(0));
    }
    return transformed
        ? Optional.empty()
        : Optional.ofNullable(byTopic.getOrDefault(originalTopic, fallback));
  }

  private static String topicOf(String name) {
    String rest = name.substring(SinkSettings.TOPIC_PREFIX.length());
    return SinkSettings.perTopicNames().stream()
        .filter(suffix -> rest.endsWith("." + suffix) && rest.length() > suffix.length() + 1)
        .map(suffix -> rest.substring(0, rest.length() - suffix.length() - 1))
        .findFirst()
        .orElseThrow(
            () ->
                new SettingException(
                    name,
                    "This is not a setting. After "
                        + SinkSettings.TOPIC_PREFIX
                        + "TOPIC. comes one of "
                        + String.join(", ", SinkSettings.perTopicNames())
                        + "."));
  }

  private TopicRoute route(String prefix) {
    String appSetting = values.has(prefix + "app") ? prefix + "app" : SinkSettings.APP;
    String id =
        values
            .text(appSetting)
            .orElseThrow(
                () ->
                    new SettingException(
                        appSetting,
                        "Set the id of the app to write to, here or as "
                            + SinkSettings.TOPIC_PREFIX
                            + "TOPIC.app for every topic."));
    TopicRoute route =
        new TopicSettings(settings, values, prefix)
            .routeTo(common.app(IdSettings.parse(appSetting, id), appSetting, prefix));
    for (TopicRoute other : all) {
      if (other.writesLike(route)) {
        return other;
      }
    }
    all.add(route);
    return route;
  }
}
