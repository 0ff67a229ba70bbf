package io.github.kintoneconnect.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.github.kintoneconnect.common.validation.ConfigWarning;
import io.github.kintoneconnect.common.validation.ValidationReport;
import io.github.kintoneconnect.sink.DryRun;
import io.github.kintoneconnect.webhook.WebhookConfigValidator;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "check",
    description = "Validates a config against Kintone, and estimates its requests a day.")
final class CheckCommand extends BaseCommand {
  @Parameters(
      paramLabel = "CONFIG",
      description = "Connector JSON or a .properties file; - for standard input.")
  private String file = "";

  CheckCommand(CommandEnvironment console) {
    super(console);
  }

  @Override
  int run() {
    ConnectorConfig config = ConnectorConfig.read(file, console);
    ValidationReport report = config.report();
    List<Long> unconfirmed = report.unconfirmedApps();
    List<ConfigWarning> warnings = new ArrayList<>(report.warnings());
    ObjectNode result =
        JSON.createObjectNode().put("ok", true).put("connector", config.type().toString());
    List<String> requests = new ArrayList<>();
    if (config.type() == ConnectorType.SINK) {
      requests.addAll(DryRun.expectedRequests(config.settings()));
    } else if (config.type() == ConnectorType.WEBHOOK) {
      requests.add(WebhookConfigValidator.describe(config.settings()));
      requests.add("It makes no requests to Kintone.");
    } else {
      SourceForecast forecast = SourceForecast.of(config, unconfirmed);
      unconfirmed = forecast.unconfirmedApps();
      warnings.addAll(forecast.warnings());
      warnings.addAll(TopicCompaction.warnings(forecast.settings()));
      requests.addAll(forecast.describe(result));
    }

    if (json) {
      result.set("requests", JSON.valueToTree(requests));
      result.set("unconfirmedApps", JSON.valueToTree(unconfirmed));
      printJson(WarningOutput.addTo(result, warnings));
    } else {
      console.out().println(summary(config, unconfirmed));
      requests.forEach(console.out()::println);
      WarningOutput.print(warnings, console.out());
    }
    return OK;
  }

  private static String summary(ConnectorConfig config, List<Long> unconfirmed) {
    if (unconfirmed.isEmpty()) {
      return "The " + config + " is valid.";
    }
    return "A worker would accept the "
        + config
        + ", but "
        + (unconfirmed.size() == 1 ? "app " : "apps ")
        + unconfirmed.stream().map(String::valueOf).collect(Collectors.joining(", "))
        + " failed or could not be checked. The warnings say why.";
  }
}
