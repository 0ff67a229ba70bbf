package io.github.kintoneconnect.cli;

import io.github.kintoneconnect.common.config.SettingException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.common.config.ConfigValue;

/** A connector's settings, with their variables resolved. */
record ConnectorConfig(Direction direction, Map<String, String> settings) {
  private static final String CONNECTOR_CLASS = "connector.class";

  static ConnectorConfig of(Map<String, String> written, Map<String, String> environment) {
    String connectorClass = written.getOrDefault(CONNECTOR_CLASS, "");
    Direction direction =
        Stream.of(Direction.values())
            .filter(candidate -> candidate.isNamedBy(connectorClass))
            .findFirst()
            .orElseThrow(
                () ->
                    new SettingException(
                        CONNECTOR_CLASS,
                        "Use "
                            + Direction.SOURCE.className()
                            + " or "
                            + Direction.SINK.className()
                            + "."));
    return new ConnectorConfig(direction, Variables.resolve(written, environment));
  }

  static ConnectorConfig read(String file, Console console) {
    return of(ConfigFile.parse(TextFile.read(file, console.in())), console.environment());
  }

  /** Runs the validation that Connect would, which connects to Kintone. */
  void validate() {
    List<Mistake> mistakes = new ArrayList<>();
    if (direction == Direction.SINK && isSet("topics") == isSet("topics.regex")) {
      mistakes.add(new Mistake("topics", "A sink needs either topics or topics.regex."));
    }
    for (ConfigValue value : direction.newConnector().validate(settings).configValues()) {
      value.errorMessages().forEach(message -> mistakes.add(new Mistake(value.name(), message)));
    }
    if (!mistakes.isEmpty()) {
      throw new InvalidConfigException(mistakes);
    }
  }

  ConnectorConfig expect(Direction expected, String otherwise) {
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
