package io.github.kintoneconnect.cli;

import io.github.kintoneconnect.common.config.CommonSettings;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.validation.ConfigWarning;
import io.github.kintoneconnect.common.validation.ValidationReport;
import io.github.kintoneconnect.source.config.SourceConfig;
import io.github.kintoneconnect.source.config.SourceSettings;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.common.config.ConfigValue;

/** A connector's settings, with their variables resolved. */
record ConnectorConfig(ConnectorType type, Map<String, String> settings) {
  private static final String CONNECTOR_CLASS = "connector.class";

  static ConnectorConfig of(Map<String, String> written, Map<String, String> environment) {
    String connectorClass = written.getOrDefault(CONNECTOR_CLASS, "");
    ConnectorType type =
        Stream.of(ConnectorType.values())
            .filter(candidate -> candidate.isNamedBy(connectorClass))
            .findFirst()
            .orElseThrow(
                () ->
                    new SettingException(
                        CONNECTOR_CLASS,
                        "Use "
                            + ConnectorType.SOURCE.className()
                            + ", "
                            + ConnectorType.SINK.className()
                            + " or "
                            + ConnectorType.WEBHOOK.className()
                            + "."));
    return new ConnectorConfig(type, ConfigVariables.resolve(written, environment));
  }

  static ConnectorConfig read(String file, CommandEnvironment console) {
    return of(ConfigFile.parse(TextFile.read(file, console.in())), console.environment());
  }

  /**
   * Runs the validation that Connect would, which connects to Kintone.
   *
   * @throws InvalidConfigException if it finds an error
   */
  ValidationReport report() {
    List<ConfigProblem> errors = new ArrayList<>();
    if (type == ConnectorType.SINK) {
      subscriptionError().ifPresent(errors::add);
    }
    ValidationReport report = type.validate(settings);
    for (ConfigValue value : report.config().configValues()) {
      value
          .errorMessages()
          .forEach(message -> errors.add(new ConfigProblem(value.name(), message)));
    }
    if (!errors.isEmpty()) {
      throw new InvalidConfigException(errors, report.warnings());
    }
    return report;
  }

  /**
   * As {@link #report}, for a command whose standard output is data: warnings go to standard error.
   */
  ValidationReport validate(CommandEnvironment console) {
    ValidationReport report = report();
    for (ConfigWarning warning : report.warnings()) {
      // Isolation lets a refused password pass. Sending it again would count towards a lockout.
      if (warning.setting().equals(CommonSettings.PASSWORD)) {
        throw new InvalidConfigException(
            List.of(new ConfigProblem(warning.setting(), warning.message())), List.of());
      }
    }
    WarningOutput.print(report.warnings(), console.err());
    return report;
  }

  /** A source's settings without the apps that could not be read, or empty if no app is left. */
  Optional<Map<String, String>> sourceWithout(List<Long> apps) {
    Map<String, String> narrowed = new HashMap<>(settings);
    for (long app : apps) {
      narrowed.keySet().removeIf(name -> name.startsWith("kintone.app." + app + "."));
    }
    String others =
        new SourceConfig(settings)
            .appIds().stream()
                .filter(app -> !apps.contains(app))
                .map(String::valueOf)
                .collect(Collectors.joining(","));
    narrowed.put(SourceSettings.APPS, others);
    return others.isEmpty() ? Optional.empty() : Optional.of(narrowed);
  }

  /** What Connect itself requires of a sink's topics. */
  private Optional<ConfigProblem> subscriptionError() {
    if (isSet("topics") == isSet("topics.regex")) {
      return Optional.of(
          new ConfigProblem("topics", "A sink needs either topics or topics.regex, and not both."));
    }
    try {
      Pattern.compile(settings.getOrDefault("topics.regex", "").strip());
      return Optional.empty();
    } catch (PatternSyntaxException e) {
      return Optional.of(
          new ConfigProblem(
              "topics.regex",
              "This is not a regular expression. Look near character "
                  + (e.getIndex() + 1)
                  + ", and write \".*\" for any text."));
    }
  }

  ConnectorConfig expect(ConnectorType expected, String otherwise) {
    if (type != expected) {
      throw new InputException(
          "This is a "
              + type
              + " config. "
              + (type == ConnectorType.WEBHOOK ? "To validate it, use check." : otherwise));
    }
    return this;
  }

  private boolean isSet(String name) {
    return !settings.getOrDefault(name, "").isBlank();
  }

  @Override
  public String toString() {
    return type + " config";
  }
}
