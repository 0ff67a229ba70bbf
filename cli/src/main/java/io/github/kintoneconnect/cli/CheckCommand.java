package io.github.kintoneconnect.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.github.kintoneconnect.sink.DryRun;
import io.github.kintoneconnect.source.SourcePreview;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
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
    config.validate();
    ObjectNode result =
        JSON.createObjectNode().put("ok", true).put("connector", config.direction().toString());
    List<String> requests = new ArrayList<>();
    if (config.direction() == ConnectorType.SINK) {
      requests.addAll(DryRun.expectedRequests(config.settings()));
    } else {
      for (SourcePreview.App app : SourcePreview.of(config.settings(), 0)) {
        requests.add(describe(app));
        result
            .withArrayProperty("apps")
            .addObject()
            .put("app", app.id())
            .put("topic", app.topic())
            .put("records", app.matchingRecords())
            .put("startRequests", app.startRequests())
            .put("idleRequestsPerDay", app.idleRequestsPerDay())
            .put("dailyBudget", app.dailyBudget());
      }
    }
    if (json) {
      printJson(result.set("requests", JSON.valueToTree(requests)));
    } else {
      console.out().println("The " + config + " is valid.");
      requests.forEach(console.out()::println);
    }
    return OK;
  }

  private static String describe(SourcePreview.App app) {
    boolean tooEager = app.dailyBudget() > 0 && app.idleRequestsPerDay() > app.dailyBudget();
    return String.format(
        Locale.ROOT,
        "App %d -> topic %s: %,d records. The first start takes about %,d requests, and a quiet day %,d%s.%s",
        app.id(),
        app.topic(),
        app.matchingRecords(),
        app.startRequests(),
        app.idleRequestsPerDay(),
        app.dailyBudget() == 0
            ? ", with no budget"
            : String.format(Locale.ROOT, " of a budget of %,d", app.dailyBudget()),
        tooEager ? " The budget will slow the polls: raise poll.interval.ms or the budget." : "");
  }
}
