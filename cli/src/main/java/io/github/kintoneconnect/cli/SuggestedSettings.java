package io.github.kintoneconnect.cli;

import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.CommonSettings;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.sink.config.SinkSettings;
import io.github.kintoneconnect.sink.config.WriteMode;
import io.github.kintoneconnect.sink.convert.UpdateKeyField;
import io.github.kintoneconnect.source.config.SourceSettings;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The settings that suit an app's form, for JSON without schemas. */
record SuggestedSettings(long app, Map<String, String> connection, Form form) {
  private static final String JSON_CONVERTER = "org.apache.kafka.connect.json.JsonConverter";

  Map<String, String> source(@Nullable String topic) {
    Map<String, String> settings = new LinkedHashMap<>(connection);
    settings.put(SourceSettings.APPS, Long.toString(app));
    if (topic != null) {
      settings.put("kintone.app." + app + ".topic", topic);
    }
    String renames =
        form.fieldsAndColumns().stream()
            .filter(field -> !usesLabels())
            .map(FormField::code)
            .filter(
                code ->
                    Set.of("_id", "_revision").contains(code)
                        || (hasTableTopics() && Set.of("_row", "_row_id").contains(code)))
            .map(code -> code + ":field" + code)
            .collect(Collectors.joining(","));
    if (!renames.isEmpty()) {
      settings.put(CommonSettings.FIELD_RENAMES, renames);
    }
    return withSourceDefaults(settings);
  }

  /** Then the clashes are not those of the codes. */
  private boolean usesLabels() {
    return given(SourceSettings.FIELD_NAMES).equalsIgnoreCase("label");
  }

  private boolean hasTableTopics() {
    return given(SourceSettings.TABLE_TOPICS).equalsIgnoreCase("true");
  }

  private String given(String setting) {
    return connection
        .getOrDefault("kintone.app." + app + "." + setting, connection.getOrDefault(setting, ""))
        .strip();
  }

  /** A source for a whole domain, which no one form describes. */
  static Map<String, String> everyApp(Map<String, String> connection) {
    Map<String, String> settings = new LinkedHashMap<>(connection);
    settings.put(SourceSettings.APPS, "*");
    settings.put("tasks.max", "4");
    withSourceDefaults(settings);
    // The producer takes a whole batch of memory for each topic that has a message waiting.
    settings.remove("producer.override.batch.size");
    return settings;
  }

  private static Map<String, String> withSourceDefaults(Map<String, String> settings) {
    settings.put("decimal.handling.mode", "string");
    settings.put("temporal.handling.mode", "iso");
    // The topic equals the app only if it keeps each record's last message for ever.
    settings.putAll(TopicCompaction.settings());
    // Larger batches save the producer and the broker much of a snapshot's CPU time.
    settings.put("producer.override.batch.size", "262144");
    settings.put("producer.override.linger.ms", "20");
    plainJson(settings, "key");
    plainJson(settings, "value");
    return settings;
  }

  Map<String, String> sink(@Nullable String topic, @Nullable String updateKey) {
    String from = topic == null ? "to-kintone." + app : topic;
    Map<String, String> settings = new LinkedHashMap<>(connection);
    settings.put("topics", from);
    settings.put(SinkSettings.APP, Long.toString(app));
    if (!connection.getOrDefault(SinkSettings.WRITE_MODE, "").equalsIgnoreCase("insert")) {
      settings.put(SinkSettings.UPDATE_KEY, updateKey == null ? onlyKey() : updateKey);
    }
    // The sink reads JSON text itself, so a key may be JSON or plain text.
    settings.put("key.converter", "org.apache.kafka.connect.storage.StringConverter");
    plainJson(settings, "value");
    settings.put("errors.tolerance", "all");
    settings.put("errors.deadletterqueue.topic.name", from + ".dead-letters");
    settings.put("errors.deadletterqueue.topic.replication.factor", "-1");
    settings.put("errors.deadletterqueue.context.headers.enable", "true");
    return settings;
  }

  private String onlyKey() {
    boolean refreshes =
        connection.getOrDefault(SinkSettings.WRITE_MODE, "").equalsIgnoreCase("refresh_lookups");
    List<String> keys =
        UpdateKeyField.choices(refreshes ? WriteMode.REFRESH_LOOKUPS : WriteMode.UPSERT, form);
    if (keys.isEmpty() && refreshes) {
      throw new SettingException(
          "--update-key",
          "App "
              + app
              + " has no lookup field. Give the app that holds the copies, not the one that it looks up.");
    } else if (keys.isEmpty()
        && connection.getOrDefault(SinkSettings.WRITE_MODE, "").equalsIgnoreCase("comment")) {
      return Form.ID;
    } else if (keys.isEmpty()) {
      throw new SettingException(
          "--update-key",
          "App "
              + app
              + " has no text or number field that prohibits duplicate values. Make one so, or add --set write.mode=insert to add a record for every event.");
    }
    if (keys.size() > 1) {
      throw new SettingException(
          "--update-key",
          "Choose one of "
              + keys.stream().map(UserText::quote).collect(Collectors.joining(", "))
              + ".");
    }
    return keys.get(0);
  }

  private static void plainJson(Map<String, String> settings, String part) {
    settings.put(part + ".converter", JSON_CONVERTER);
    settings.put(part + ".converter.schemas.enable", "false");
  }
}
