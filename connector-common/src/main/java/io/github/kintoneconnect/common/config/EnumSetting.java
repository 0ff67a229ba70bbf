package io.github.kintoneconnect.common.config;

import io.github.kintoneconnect.client.text.UserText;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.jspecify.annotations.Nullable;

/** A setting whose values are the constants of an enum, in any case. */
public final class EnumSetting<E extends Enum<E>>
    implements ConfigDef.Validator, ConfigDef.Recommender {
  private final List<E> options;

  public EnumSetting(Class<E> type) {
    this.options = List.of(type.getEnumConstants());
  }

  /** How a constant is written in a config. */
  public static String spelling(Enum<?> option) {
    return option.name().toLowerCase(Locale.ROOT);
  }

  public E read(AbstractConfig config, String name) {
    return parse(name, config.getString(name));
  }

  /** Reads a value that is not in the definition, such as a per-app one. */
  public E parse(String name, @Nullable Object value) {
    String text = String.valueOf(value).strip();
    return options.stream()
        .filter(option -> option.name().equalsIgnoreCase(text))
        .findFirst()
        .orElseThrow(
            () ->
                new SettingException(
                    name, UserText.quote(text) + " is not an option. Use one of " + this + "."));
  }

  @Override
  public void ensureValid(String name, @Nullable Object value) {
    parse(name, value);
  }

  @Override
  public List<Object> validValues(String name, Map<String, Object> parsed) {
    return options.stream().<Object>map(EnumSetting::spelling).toList();
  }

  @Override
  public boolean visible(String name, Map<String, Object> parsed) {
    return true;
  }

  @Override
  public String toString() {
    return options.stream().map(EnumSetting::spelling).collect(Collectors.joining(", "));
  }
}
