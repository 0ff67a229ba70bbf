package io.github.kintoneconnect.cli;

import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.SettingException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.config.ConfigTransformer;
import org.apache.kafka.common.config.provider.ConfigProvider;
import org.apache.kafka.common.config.provider.DirectoryConfigProvider;
import org.apache.kafka.common.config.provider.EnvVarConfigProvider;
import org.apache.kafka.common.config.provider.FileConfigProvider;

/** Resolves variables as a worker with Kafka's env, file and directory providers does. */
final class ConfigVariables {
  private static final Pattern VARIABLE = Pattern.compile("\\$\\{([\\w-]+):[^{}]*+}");

  private ConfigVariables() {}

  /** The variables that the settings refer to. */
  static List<String> in(Map<String, String> settings) {
    return settings.values().stream()
        .flatMap(value -> VARIABLE.matcher(value).results())
        .map(MatchResult::group)
        .distinct()
        .toList();
  }

  /** Whether a value has no text of its own, but for the commas between several tokens. */
  static boolean isOnlyVariables(String value) {
    return VARIABLE.matcher(value).replaceAll("").matches("[,\\s]*");
  }

  static Map<String, String> resolve(Map<String, String> written, Map<String, String> environment) {
    Map<String, ConfigProvider> providers =
        Map.of(
            "env",
            new EnvVarConfigProvider(environment),
            "file",
            new FileConfigProvider(),
            "directory",
            new DirectoryConfigProvider());
    providers.values().forEach(provider -> provider.configure(Map.of()));
    Map<String, String> resolved = new HashMap<>(written);
    // One variable at a time: Kafka's own search takes minutes on many unclosed ones.
    resolved.replaceAll(
        (name, value) ->
            VARIABLE
                .matcher(value)
                .replaceAll(
                    variable -> Matcher.quoteReplacement(valueOf(variable, name, providers))));
    return resolved;
  }

  private static String valueOf(
      MatchResult variable, String setting, Map<String, ConfigProvider> providers) {
    String value;
    try {
      value =
          new ConfigTransformer(providers)
              .transform(Map.of(setting, variable.group()))
              .data()
              .getOrDefault(setting, "");
    } catch (ConfigException e) {
      throw new SettingException(
          setting, UserText.oneLine(variable.group() + " cannot be resolved. " + e.getMessage()));
    }
    // A transform's own placeholders look alike, and other plugins' secrets are not needed here.
    if ((setting.startsWith("kintone.") || setting.startsWith("webhook."))
        && value.equals(variable.group())) {
      String fix =
          providers.containsKey(variable.group(1))
              ? " has no value here. Set it and try again."
              : " needs a worker's provider. Here, use env, file or directory.";
      throw new SettingException(setting, UserText.oneLine(variable.group()) + fix);
    }
    return value;
  }
}
