package io.github.kintoneconnect.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.validation.ConfigWarning;
import java.util.List;
import java.util.concurrent.Callable;
import org.apache.kafka.common.KafkaException;
import picocli.CommandLine.Option;

/** What the commands share: {@code --json}, and how a failure becomes output and an exit status. */
abstract class BaseCommand implements Callable<Integer> {
  static final int OK = 0;
  static final int INVALID_CONFIG = 1;
  static final int BAD_INPUT = 2;
  static final int REJECTED = 3;
  static final ObjectMapper JSON = new ObjectMapper();

  final CommandEnvironment console;

  @Option(names = "--json", description = "Print JSON, one object a line, errors included.")
  boolean json;

  BaseCommand(CommandEnvironment console) {
    this.console = console;
  }

  abstract int run();

  @Override
  public final Integer call() {
    try {
      return run();
    } catch (InputException e) {
      report(List.of(new ConfigProblem(null, String.valueOf(e.getMessage()))), List.of());
      return BAD_INPUT;
    } catch (InvalidConfigException e) {
      report(e.errors(), e.warnings());
      return INVALID_CONFIG;
    } catch (KafkaException e) {
      report(
          List.of(
              new ConfigProblem(
                  e instanceof SettingException mistake ? mistake.setting() : null,
                  String.valueOf(e.getMessage()))),
          List.of());
      return INVALID_CONFIG;
    }
  }

  final void printJson(JsonNode line) {
    console.out().println(line);
  }

  /** Transforms belong to the worker, so what is shown here is what the connector itself sees. */
  final void warnOfTransforms(ConnectorConfig config) {
    if (!config.settings().getOrDefault("transforms", "").isBlank()) {
      console
          .err()
          .println("Note: the config's transforms run in the worker, and are not applied here.");
    }
  }

  private void report(List<ConfigProblem> errors, List<ConfigWarning> warnings) {
    if (json) {
      ObjectNode result = ConfigProblem.toJson(errors);
      printJson(warnings.isEmpty() ? result : WarningOutput.addTo(result, warnings));
    } else {
      errors.forEach(error -> console.err().println(error.line()));
      WarningOutput.print(warnings, console.err());
    }
  }
}
