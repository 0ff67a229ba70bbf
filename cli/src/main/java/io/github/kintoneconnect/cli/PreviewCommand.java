package io.github.kintoneconnect.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.RawValue;
import io.github.kintoneconnect.source.EveryAppPreview;
import io.github.kintoneconnect.source.SourcePreview;
import java.util.List;
import java.util.Map;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.json.JsonConverter;
import org.apache.kafka.connect.source.SourceRecord;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "preview",
    description =
        "Prints a source's schemas and first records as NDJSON: for each app, a line with the schemas of each topic and then a line a message.")
final class PreviewCommand extends BaseCommand {
  @Parameters(
      paramLabel = "CONFIG",
      description = "A source's JSON or .properties file; - for standard input.")
  private String file = "";

  @Option(
      names = {"-n", "--limit"},
      paramLabel = "N",
      description = "Records per app (default: ${DEFAULT-VALUE}).")
  private int limit = 10;

  PreviewCommand(CommandEnvironment console) {
    super(console);
  }

  @Override
  int run() {
    if (limit < 0) {
      throw new InputException("--limit must be 0 or more.");
    }
    ConnectorConfig config =
        ConnectorConfig.read(file, console)
            .expect(ConnectorType.SOURCE, "To try a sink, use dry-run.");
    List<Long> unconfirmed = config.validate(console).unconfirmedApps();
    warnOfTransforms(config);
    try (JsonConverter converter = new JsonConverter()) {
      converter.configure(Map.of("schemas.enable", false, "decimal.format", "NUMERIC"), false);
      apps(config, unconfirmed).forEach(app -> print(app, converter));
    }
    return OK;
  }

  private List<SourcePreview.App> apps(ConnectorConfig config, List<Long> unconfirmed) {
    if (!EveryAppPreview.appliesTo(config.settings())) {
      return SourcePreview.of(config.sourceWithout(unconfirmed).orElse(config.settings()), limit);
    }
    SourceForecast every = SourceForecast.ofEveryApp(config, unconfirmed, limit);
    WarningOutput.print(every.warnings(), console.err());
    return every.apps();
  }

  private void print(SourcePreview.App app, JsonConverter converter) {
    printJson(withSchemas(line(app, app.topic()), app.keySchema(), app.valueSchema(), converter));
    for (SourcePreview.Table table : app.tables()) {
      printJson(
          withSchemas(
              line(app, table.topic()).put("table", table.code()),
              table.keySchema(),
              table.valueSchema(),
              converter));
    }
    print(app, app.records(), converter);
    app.comments()
        .ifPresent(
            comments -> {
              printJson(
                  withSchemas(
                      line(app, comments.topic()),
                      comments.keySchema(),
                      comments.valueSchema(),
                      converter));
              print(app, comments.messages(), converter);
            });
  }

  private void print(SourcePreview.App app, List<SourceRecord> messages, JsonConverter converter) {
    for (SourceRecord record : messages) {
      ObjectNode line = line(app, record.topic());
      line.putRawValue("key", converted(converter, record.keySchema(), record.key()));
      line.putRawValue("value", converted(converter, record.valueSchema(), record.value()));
      record
          .headers()
          .forEach(
              header ->
                  line.withObjectProperty("headers")
                      .put(header.key(), String.valueOf(header.value())));
      printJson(line);
    }
  }

  private static ObjectNode withSchemas(
      ObjectNode line, Schema key, Schema value, JsonConverter converter) {
    line.set("keySchema", converter.asJsonSchema(key));
    return line.set("valueSchema", converter.asJsonSchema(value));
  }

  private static ObjectNode line(SourcePreview.App app, String topic) {
    return JSON.createObjectNode().put("app", app.id()).put("topic", topic);
  }

  private static RawValue converted(JsonConverter converter, Schema schema, Object value) {
    return new RawValue(new String(converter.fromConnectData("preview", schema, value), UTF_8));
  }
}
