package io.github.kintoneconnect.source.config;

import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.EnumSetting;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.config.SettingValues;
import java.util.Optional;

/** Reads the settings that an app can override with {@code kintone.app.ID.NAME}. */
final class PerAppValues {
  private final SettingValues values;
  private final String prefix;

  PerAppValues(SettingValues values, long app) {
    this.values = values;
    this.prefix = AppSettings.prefix(app);
  }

  /** The setting that applies: the app's own if it is set, or else the connector's. */
  String setting(String name) {
    return values.has(prefix + name) ? prefix + name : name;
  }

  Optional<String> text(String name) {
    return values.text(setting(name));
  }

  <E extends Enum<E>> E option(String name, EnumSetting<E> options) {
    return options.parse(setting(name), text(name).orElse(""));
  }

  boolean isTrue(String name) {
    String text = text(name).orElse("false");
    if (!text.equalsIgnoreCase("true") && !text.equalsIgnoreCase("false")) {
      throw new SettingException(
          setting(name), UserText.quote(text) + " is not an option. Use true or false.");
    }
    return text.equalsIgnoreCase("true");
  }

  long number(String name, long least, long most) {
    String text = text(name).orElse("");
    if (!text.matches("[0-9]{1,18}")
        || Long.parseLong(text) < least
        || Long.parseLong(text) > most) {
      throw new SettingException(
          setting(name),
          UserText.quote(text) + " is not a whole number from " + least + " to " + most + ".");
    }
    return Long.parseLong(text);
  }
}
