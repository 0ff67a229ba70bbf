package io.github.kintoneconnect.source.config;

import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.CommonSettings;
import io.github.kintoneconnect.common.config.IdSettings;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.names.NameSuggestions;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The settings that name apps and topics, and the {@code kintone.app.ID.*} ones that no definition
 * can list.
 */
final class AppSettings {
  static final String DEFAULT_PREFIX = "kintone";
  static final String TOPIC = "topic";
  static final String QUERY = "query";
  static final String FIELDS = "fields";
  static final String DELETES_CONFIRM = "deletes.confirm";
  static final String KEY_FIELD = "key.field";
  static final String PAGE_SIZE = "page.size";

  private static final String PREFIX = "kintone.app.";
  static final List<String> NAMES =
      List.of(
          TOPIC,
          QUERY,
          FIELDS,
          KEY_FIELD,
          PAGE_SIZE,
          SourceSettings.SNAPSHOT_THREADS,
          "api.token",
          "guest.space.id",
          DELETES_CONFIRM,
          CommonSettings.APP_FAILURE_MODE,
          SourceSettings.OVERSIZED_RECORD_MODE,
          SourceSettings.MAX_MESSAGE_BYTES,
          SourceSettings.KEY_TAKEOVER_MODE,
          SourceSettings.TABLE_TOPICS,
          SourceSettings.FIELD_NAMES,
          SignalSettings.TOPICS,
          CommentsConfig.ENABLED,
          CommentsConfig.BUDGET_SHARE,
          SourceSettings.HEARTBEAT_INTERVAL_MS,
          SourceSettings.HEARTBEAT_TOPIC);
  private static final Pattern OWN = Pattern.compile("kintone\\.apps?\\.([0-9]+)\\.(.+)");
  private static final Pattern LEGAL_TOPIC = Pattern.compile("(?!\\.{1,2}$)[a-zA-Z0-9._-]{1,249}");
  private static final Pattern COMMAS = Pattern.compile("[,，、]");

  private AppSettings() {}

  static String prefix(long app) {
    return PREFIX + app + ".";
  }

  static List<Long> ids(List<?> entries) {
    List<Long> ids =
        entries.stream()
            .flatMap(entry -> items(String.valueOf(entry)).stream())
            .map(text -> IdSettings.parse(SourceSettings.APPS, text))
            .distinct()
            .toList();
    if (ids.isEmpty()) {
      throw new SettingException(
          SourceSettings.APPS,
          "Name at least one app by its id, the number after /k/ in its address.");
    }
    return ids;
  }

  /** The apps that have settings of their own among these. */
  static List<Long> idsIn(List<String> settings) {
    return settings.stream()
        .map(OWN::matcher)
        .filter(own -> own.matches() && own.group(1).matches("[1-9][0-9]{0,17}"))
        .map(own -> Long.parseLong(own.group(1)))
        .distinct()
        .sorted()
        .toList();
  }

  /** The items of a list, whose commas may be full-width. */
  static List<String> items(String list) {
    return COMMAS.splitAsStream(list).map(String::strip).filter(item -> !item.isEmpty()).toList();
  }

  static boolean isLegalTopic(String topic) {
    return LEGAL_TOPIC.matcher(topic).matches();
  }

  static String checkedTopic(String setting, String topic) {
    if (!isLegalTopic(topic.strip())) {
      throw new SettingException(
          setting,
          UserText.quote(topic)
              + " cannot name a topic. Use up to 249 ASCII letters, digits, \".\", \"_\" and \"-\".");
    }
    return topic.strip();
  }

  /**
   * The mistake in a setting that is not defined, if it is meant for this connector and would be
   * ignored.
   */
  static Optional<SettingException> stray(String setting, List<Long> apps, Set<String> defined) {
    Matcher own = OWN.matcher(setting);
    if (own.matches()) {
      return strayOwn(setting, own.group(1), own.group(2), apps)
          .map(problem -> new SettingException(setting, problem));
    }
    if (setting.startsWith(PREFIX)) {
      return Optional.of(
          new SettingException(
              setting,
              "Write an app's own setting as kintone.app.ID.NAME, where NAME is one of "
                  + String.join(", ", NAMES)
                  + "."));
    }
    if (!setting.startsWith("kintone.")) {
      return Optional.empty();
    }
    return Optional.of(
        new SettingException(
            setting,
            "The source has no such setting. "
                + NameSuggestions.closest(setting, new TreeSet<>(defined))
                    .map(near -> "Did you mean " + near + "?")
                    .orElse("Remove it.")));
  }

  private static Optional<String> strayOwn(
      String setting, String app, String name, List<Long> apps) {
    if (apps.stream().noneMatch(id -> id.toString().equals(app))) {
      return Optional.of(
          "App "
              + UserText.quote(app)
              + " is not in "
              + SourceSettings.APPS
              + ". Add it there, or remove this setting.");
    }
    if (setting.startsWith(PREFIX) && NAMES.contains(name)) {
      return Optional.empty();
    }
    return Optional.of(
        "An app has no such setting. "
            + NameSuggestions.closest(name, NAMES)
                .map(near -> "Did you mean " + PREFIX + app + "." + near + "?")
                .orElse("Its settings are " + String.join(", ", NAMES) + "."));
  }
}
