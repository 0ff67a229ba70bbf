package io.github.kintoneconnect.source.message;

import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.CommonSettings;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.source.config.AppConfig;
import io.github.kintoneconnect.source.config.MessageFormat;
import io.github.kintoneconnect.source.config.TableTopicsConfig;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Where a table's rows go, and how they are keyed.
 *
 * @param ending what follows the app's topic and a dot
 * @param key empty if records are keyed by their ids
 */
public record TableTopic(String code, String appTopic, String ending, Optional<KeyLayout> key) {
  public String topic() {
    return appTopic + "." + ending;
  }

  /** Whether a row of this table and one of the other would have the same key. */
  public boolean hasKeysOf(TableTopic other) {
    return ending.equals(other.ending) && key.equals(other.key);
  }

  /**
   * Names the topics of an app's tables.
   *
   * @throws SettingException if a topic cannot be used
   */
  static List<TableTopic> of(
      AppConfig config, MessageFormat format, Form form, Optional<KeyLayout> key) {
    List<TableTopic> topics = new ArrayList<>();
    Map<String, String> codesByTopic = new HashMap<>();
    for (FormField table : config.selection().tablesWithTopics(form)) {
      String ending =
          TableTopicsConfig.topicEnding(config.topic(), MessageFieldNames.of(format, table));
      TableTopic topic = new TableTopic(table.code(), config.topic(), ending, key);
      // Kafka refuses a topic whose name differs from another's only in dots and underscores.
      String other = codesByTopic.putIfAbsent(ending.replace('.', '_'), table.code());
      if (other != null) {
        throw topic.unusable("which collides with that of the table " + UserText.quote(other));
      }
      if (!TableTopicsConfig.isLegal(topic.topic())) {
        throw topic.unusable("which is longer than Kafka allows");
      }
      Optional<String> use =
          config.selection().tableTopics().flatMap(it -> it.otherUse().apply(topic.topic()));
      if (use.isPresent()) {
        throw topic.unusable("which is that of " + use.get());
      }
      topics.add(topic);
    }
    return topics;
  }

  private SettingException unusable(String why) {
    return new SettingException(
        CommonSettings.FIELD_RENAMES,
        "The table "
            + UserText.quote(code)
            + " would go to the topic "
            + topic()
            + ", "
            + why
            + ". Give it another name here, as in "
            + UserText.quote(code + ":other_name")
            + ".");
  }
}
