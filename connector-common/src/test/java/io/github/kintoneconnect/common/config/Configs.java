package io.github.kintoneconnect.common.config;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.config.Config;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigValue;

/** Builds the shared config from settings. */
final class Configs {
  static final ConfigDef DEFINITION = CommonSettings.with(definition -> {});

  private Configs() {}

  static CommonConfig of(Map<String, String> settings) {
    return new CommonConfig(new AbstractConfig(DEFINITION, settings, false));
  }

  /** The messages of a validation that stops short of connecting, by setting. */
  static Map<String, List<String>> mistakes(Map<String, String> settings) {
    ConfigErrors validation = new ConfigErrors(DEFINITION, settings);
    if (validation.isClean()) {
      validation.attempt(() -> of(settings).app(7, "kintone.app", "kintone.app.7."));
    }
    Config result = validation.result();
    return result.configValues().stream()
        .filter(value -> !value.errorMessages().isEmpty())
        .collect(Collectors.toMap(ConfigValue::name, ConfigValue::errorMessages));
  }
}
