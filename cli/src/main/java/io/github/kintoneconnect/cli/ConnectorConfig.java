package io.github.kintoneconnect.cli;

import io.github.kintoneconnect.common.config.SettingException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.common.config.ConfigValue;

/** A connector's settings, with their variables resolved. */
record ConnectorConfig(ConnectorType direction, Map<String, String> settings) {
  private static final String CONNECTOR_CLASS = "connector.class";

  static ConnectorConfig of(Map<String, String> written, Map<String, String> environment) {
    String connectorClass = written.getOrDefault(CONNECTOR_CLASS, "");
    ConnectorType direction =
        Stream.of(ConnectorType.values())
            .filter(candidate -> candidate.isNamedBy(connectorClass))
            .findFirst()
            .orElseThrow(
                () ->
                    new SettingException(
                        CONNECTOR_CLASS,
                        "Use "
                            + ConnectorType.SOURCE.className()
                            + " or "
                            + ConnectorType.SINK.className()
                            + "."));
    return new ConnectorConfig(direction, ConfigVariables.resolve(written, environment));
  }

  static ConnectorConfig read(String file, CommandEnvironment console) {
    return of(ConfigFile.parse(TextFile.read(file, console.in())), console.environment());
  }

  /** Runs the validation that Connect would, which connects to Kintone. */
  void validate() {
    List<ConfigProblem> mistakes = new ArrayList<>();
    if (direction == ConnectorType.SINK && isSet("topics") == isSet("topics.regex")) {
      mistakes.add(new ConfigProblem("topics", "A sink needs either topics or topics.regex."));
    }
    for (ConfigValue value : direction.newConnector().validate(settings).configValues()) {
      value
          .errorMessages()
          .forEach(message -> mistakes.add(new ConfigProblem(value.name(), message)));
    }
    if (!mistakes.isEmpty()) {
      throw new InvalidConfigException(mistakes);
    }
  }

  ConnectorConfig expect(ConnectorType expected, String otherwise) {
    if (direction != expected) {
      throw new InputException("This is a " + direction + " config. " + otherwise);
    }
    return this;
  }

  private boolean isSet(String name) {
    return !settings.getOrDefault(name, "").isBlank();
  }

  @Override
  public String toString() {
    return direction + " config";
  }
}
