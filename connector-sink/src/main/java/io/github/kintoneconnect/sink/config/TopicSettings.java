package io.github.kintoneconnect.sink.config;

import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.ConfiguredApp;
import io.github.kintoneconnect.common.config.EnumSetting;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.config.SettingValues;
import io.github.kintoneconnect.common.validation.ListSetting;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads how one topic is written: from its own settings, or else from the connector's. */
final class TopicSettings {
  private final Map<String, String> settings;
  private final SettingValues values;
  private final Map<String, String> ownNames = new HashMap<>();
  private final WriteMode mode;

  /**
   * Finds a topic's settings.
   *
   * @param prefix {@code kintone.topic.TOPIC.}, or {@code kintone.} for topics without settings
   */
  TopicSettings(Map<String, String> settings, SettingValues values, String prefix) {
    this.settings = settings;
    this.values = values;
    if (prefix.startsWith(SinkSettings.TOPIC_PREFIX)) {
      for (String name : SinkSettings.ROUTE_SETTINGS) {
        String own = prefix + SinkSettings.perTopicName(name);
        if (values.has(own)) {
          ownNames.put(name, own);
        }
      }
    }
    this.mode = option(SinkSettings.WRITE_MODE, SinkSettings.WRITE_MODES);
  }

  TopicRoute routeTo(ConfiguredApp app) {
    TableTarget table = table();
    return new TopicRoute(
        app,
        mode,
        updateKey(table != null),
        trimsKey(),
        keyParts(),
        option(SinkSettings.FIELD_NAMES, SinkEventSettings.FIELD_NAME_MATCHINGS),
        option(SinkSettings.NULL_HANDLING_MODE, SinkEventSettings.NULL_HANDLING_MODES),
        table,
        referenceWait(),
        status(table != null),
        Map.copyOf(ownNames));
  }

  private String updateKey(boolean writesRows) {
    if (mode == WriteMode.INSERT) {
      return "";
    }
    String key =
        text(SinkSettings.UPDATE_KEY)
            .orElseThrow(
                () ->
                    mistake(
                        SinkSettings.UPDATE_KEY,
                        mode == WriteMode.REFRESH_LOOKUPS
                            ? "Set the code of the lookup field whose copies are to be refreshed."
                            : "Set the code of the field that identifies a record. Only write.mode=insert needs none."));
    if (key.equals(Form.ID) && mode == WriteMode.UPSERT && !writesRows) {
      throw mistake(
          SinkSettings.UPDATE_KEY,
          "An upsert by $id would add an unknown record again on every replay. Set write.mode=update, or use a field that prohibits duplicate values.");
    }
    return key;
  }

  private boolean trimsKey() {
    String text = text(SinkSettings.UPDATE_KEY_TRIM).orElse("false");
    if (!text.equalsIgnoreCase("true") && !text.equalsIgnoreCase("false")) {
      throw mistake(
          SinkSettings.UPDATE_KEY_TRIM, UserText.quote(text) + " is neither true nor false.");
    }
    return Boolean.parseBoolean(text);
  }

  private @Nullable KeyParts keyParts() {
    String setting = SinkSettings.UPDATE_KEY_FROM;
    List<String> names = ListSetting.items(settings, nameOf(setting));
    if (names.isEmpty()) {
      refuseOwnWithout(SinkSettings.UPDATE_KEY_SEPARATOR, setting);
      return null;
    } else if (mode == WriteMode.INSERT) {
      refuseUnlessInherited(setting, SinkSettings.WRITE_MODE, "Insert mode has no key.");
      return null;
    } else if (names.stream().anyMatch(name -> name.contains("，") || name.contains("、"))) {
      throw mistake(setting, "The list holds a full-width comma. Separate names with \",\".");
    } else if (Set.copyOf(names).size() < names.size()) {
      throw mistake(setting, "A name is listed twice. List each part of the key once.");
    } else if (names.size() > 1 && text(SinkSettings.UPDATE_KEY).equals(Optional.of(Form.ID))) {
      throw mistake(
          setting,
          "$id is one number, and cannot be joined from several. Use a text field as key.");
    }
    String separator = text(SinkSettings.UPDATE_KEY_SEPARATOR).orElse("");
    if (separator.isEmpty()
        || separator.contains("\\")
        || separator.chars().anyMatch(Character::isISOControl)) {
      throw mistake(
          SinkSettings.UPDATE_KEY_SEPARATOR,
          "A separator cannot be empty or white space, which Kafka strips, nor hold a backslash or a control character. Use one such as | or -.");
    }
    return new KeyParts(names, separator);
  }

  private @Nullable TableTarget table() {
    Optional<String> table = text(SinkSettings.TABLE);
    if (table.isEmpty()) {
      refuseOwnWithout(SinkSettings.TABLE_KEY, SinkSettings.TABLE);
      return null;
    } else if (!mode.changesRecordByKey()) {
      refuseUnlessInherited(SinkSettings.TABLE, SinkSettings.WRITE_MODE, inMode("writes no rows"));
      return null;
    } else if (values.has(SinkSettings.EXPECTED_REVISION_FIELD)) {
      throw new SettingException(
          SinkSettings.EXPECTED_REVISION_FIELD,
          "A row is written to the revision that the sink has just read, and raises it. Remove this, or "
              + UserText.oneLine(nameOf(SinkSettings.TABLE))
              + ".");
    }
    return new TableTarget(
        table.get(),
        text(SinkSettings.TABLE_KEY)
            .orElseThrow(
                () ->
                    new SettingException(
                        nameOf(SinkSettings.TABLE) + ".key",
                        "Set the column that identifies a row of the table, or _row for its position.")));
  }

  private @Nullable StatusTarget status(boolean writesRows) {
    String setting = SinkSettings.STATUS_FIELD;
    Optional<String> field = text(setting);
    if (field.isEmpty()) {
      refuseOwnWithout(SinkSettings.STATUS_ASSIGNEE_FIELD, setting);
      return null;
    } else if (!mode.changesRecordByKey()) {
      refuseUnlessInherited(setting, SinkSettings.WRITE_MODE, inMode("takes no process action"));
      return null;
    } else if (writesRows) {
      refuseUnlessInherited(setting, SinkSettings.TABLE, "A table's row has no status.");
      return null;
    }
    return new StatusTarget(field.get(), text(SinkSettings.STATUS_ASSIGNEE_FIELD).orElse(null));
  }

  private Duration referenceWait() {
    String text = text(SinkSettings.REFERENCE_WAIT_MS).orElse("0");
    long longest = SinkEventSettings.LONGEST_REFERENCE_WAIT.toMillis();
    if (!text.matches("\\+?[0-9]{1,18}") || Long.parseLong(text) > longest) {
      throw mistake(
          SinkSettings.REFERENCE_WAIT_MS,
          UserText.quote(text) + " is not a number of milliseconds from 0 to " + longest + ".");
    }
    return Duration.ofMillis(Long.parseLong(text));
  }

  /** A topic that chooses its own way of writing drops the connector's settings that do not fit. */
  private void refuseUnlessInherited(String setting, String conflicting, String reason) {
    if (ownNames.containsKey(setting) || !ownNames.containsKey(conflicting)) {
      throw mistake(
          setting,
          reason + " Remove this, or change " + UserText.oneLine(nameOf(conflicting)) + ".");
    }
  }

  private void refuseOwnWithout(String setting, String needed) {
    if (ownNames.containsKey(setting)) {
      throw mistake(setting, withoutEffect(SinkSettings.perTopicName(needed)));
    }
  }

  static String withoutEffect(String needed) {
    return "This has no effect without " + needed + ". Set that too, or remove this.";
  }

  private String inMode(String consequence) {
    return SinkSettings.WRITE_MODE + "=" + EnumSetting.spelling(mode) + " " + consequence + ".";
  }

  private <E extends Enum<E>> E option(String setting, EnumSetting<E> options) {
    return options.parse(nameOf(setting), text(setting).orElse(""));
  }

  private Optional<String> text(String setting) {
    return values.text(nameOf(setting));
  }

  private String nameOf(String setting) {
    return ownNames.getOrDefault(setting, setting);
  }

  private SettingException mistake(String setting, String problem) {
    return new SettingException(nameOf(setting), problem);
  }
}
