package io.github.kintoneconnect.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.common.config.CommonSettings;
import io.github.kintoneconnect.common.config.EnumSetting;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Set;
import org.apache.kafka.common.config.ConfigDef;
import org.junit.jupiter.api.Test;

/**
 * Keeps docs/settings.md equal to the connectors' definitions. {@code -Dsettings.update} rewrites
 * it.
 */
class SettingsReferenceTest {
  private static final Path PAGE = Path.of("..", "docs", "settings.md");

  @Test
  void thePageIsCurrent() throws IOException {
    String page = page();
    if (System.getProperty("settings.update") != null) {
      Files.writeString(PAGE, page);
    }

    assertThat(Files.readString(PAGE))
        .as("docs/settings.md is stale; docs/contributing.md says how to rewrite it")
        .isEqualTo(page);
  }

  private static String page() {
    ConfigDef common = CommonSettings.with(none -> {});
    StringBuilder page =
        new StringBuilder(
            "# Settings\n\n<!-- Generated from the connectors' ConfigDefs by SettingsReferenceTest. -->\n");
    section(page, "Both connectors", common, Set.of());
    for (ConnectorType direction : ConnectorType.values()) {
      section(
          page,
          "The "
              + direction
              + (direction == ConnectorType.WEBHOOK ? " connector: `" : ": `")
              + direction.className()
              + "`",
          direction.newConnector().config(),
          common.names());
    }
    return page.toString();
  }

  private static void section(
      StringBuilder page, String title, ConfigDef definition, Set<String> shownAlready) {
    page.append("\n## ").append(title).append('\n');
    String group = "";
    for (ConfigDef.ConfigKey key : definition.configKeys().values()) {
      if (shownAlready.contains(key.name)) {
        continue;
      }
      if (!key.group.equals(group)) {
        group = key.group;
        page.append("\n### ")
            .append(group)
            .append("\n\n| Setting | Type | Default | |\n|---|---|---|---|\n");
      }
      String type =
          key.validator instanceof EnumSetting<?> choice
              ? choice.toString()
              : EnumSetting.spelling(key.type);
      page.append(
          "| `"
              + key.name
              + "` | "
              + type
              + " | "
              + defaultOf(key)
              + " | "
              + key.documentation
              + " |\n");
    }
  }

  private static String defaultOf(ConfigDef.ConfigKey key) {
    if (!key.hasDefault()) {
      return "required";
    }
    String text =
        Objects.requireNonNullElse(ConfigDef.convertToString(key.defaultValue, key.type), "");
    return text.isEmpty() ? "" : "`" + text + "`";
  }
}
