package io.github.kintoneconnect.common.config;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.apache.kafka.common.config.Config;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigValue;

/** Collects the mistakes in a config, each on the setting that holds it. */
public final class ConfigErrors {
  private static final Pattern REFERENCE = Pattern.compile("\\$\\{[^}]+}");

  private final Map<String, ConfigValue> values = new LinkedHashMap<>();
  private final List<String> unresolved = new ArrayList<>();

  /** Starts with what the definition can tell: types, ranges and missing settings. */
  public ConfigErrors(ConfigDef definition, Map<String, String> settings) {
    Map<String, ConfigValue> checked = definition.validateAll(settings);
    for (String name : definition.configKeys().keySet()) {
      ConfigValue value = checked.getOrDefault(name, new ConfigValue(name));
      // A value that cannot be parsed is validated as null, which adds a second, misleading
      // message.
      List<String> first = new ArrayList<>(value.errorMessages().stream().limit(1).toList());
      ConfigValue kept = new ConfigValue(name, value.value(), value.recommendedValues(), first);
      kept.visible(value.visible());
      values.put(name, kept);
      if (first.isEmpty() && isNullInPlaceOfDefault(definition, settings, name)) {
        report(new SettingException(name, "The value is null. Give it a value, or remove it."));
      }
    }
    settings.forEach(
        (name, value) -> {
          if ((values.containsKey(name) || name.startsWith("kintone."))
              && value != null
              && REFERENCE.matcher(value).find()) {
            unresolved.add(name);
          }
        });
  }

  /** JSON can hold a null, which Kafka takes as the value although the setting has a default. */
  private static boolean isNullInPlaceOfDefault(
      ConfigDef definition, Map<String, String> settings, String name) {
    return settings.containsKey(name)
        && settings.get(name) == null
        && definition.defaultValues().get(name) != null;
  }

  /** Runs a step that may throw {@link SettingException}, and gives its result if it did not. */
  public <T> Optional<T> attempt(Supplier<T> step) {
    try {
      return Optional.of(step.get());
    } catch (SettingException e) {
      report(e);
      return Optional.empty();
    }
  }

  /** Records a mistake. A per-app or per-topic setting is listed without its value. */
  public void report(SettingException mistake) {
    ConfigValue value = values.computeIfAbsent(mistake.setting(), ConfigValue::new);
    if (!value.errorMessages().contains(mistake.getMessage())) {
      value.addErrorMessage(mistake.getMessage());
    }
  }

  /** Offers a UI values that only the app's form can tell. */
  public void recommend(String setting, List<String> options) {
    values.computeIfAbsent(setting, ConfigValue::new).recommendedValues(List.copyOf(options));
  }

  public boolean isClean() {
    return values.values().stream().allMatch(value -> value.errorMessages().isEmpty());
  }

  public Config result() {
    // Connect passes on a reference that it cannot resolve. A password may look like one, so it
    // counts only when something has failed.
    if (!isClean()) {
      for (String name : unresolved) {
        report(
            new SettingException(
                name,
                "The value looks like a ${...} variable that the worker did not resolve. Check that its provider is in every worker's config.providers, and that the variable or key exists there."));
      }
    }
    return new Config(List.copyOf(values.values()));
  }
}
