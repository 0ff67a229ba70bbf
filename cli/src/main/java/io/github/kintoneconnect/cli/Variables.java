package io.github.kintoneconnect.cli;

import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.SettingException;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.common.config.ConfigTransformer;
import org.apache.kafka.common.config.provider.ConfigProvider;
import org.apache.kafka.common.config.provider.DirectoryConfigProvider;
import org.apache.kafka.common.config.provider.EnvVarConfigProvider;
import org.apache.kafka.common.config.provider.FileConfigProvider;

/** Resolves variables as a worker with Kafka's env, file and directory providers does. */
final class Variables {
  private static final Pattern VARIABLE = Pattern.compile("\\$\\{([\\w-]+):[^}]*}");

  private Variables() {}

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
    Map<String, String> resolved = new ConfigTransformer(providers).transform(written).data();
    written.forEach(
        (name, value) -> {
          Matcher variable = VARIABLE.matcher(value);
          // A transform's own placeholders look alike, and other plugins' secrets are not needed
          // here.
          while (name.startsWith("kintone.") && variable.find()) {
            if (resolved.getOrDefault(name, "").contains(variable.group())) {
              String fix =
                  providers.containsKey(variable.group(1))
                      ? " has no value here. Set it and try again."
                      : " needs a worker's provider. Here, use env, file or directory.";
              throw new SettingException(name, UserText.oneLine(variable.group()) + fix);
            }
          }
        });
    return resolved;
  }
}
