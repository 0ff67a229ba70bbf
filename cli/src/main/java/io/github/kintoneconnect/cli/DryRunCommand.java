package io.github.kintoneconnect.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.EnumSetting;
import io.github.kintoneconnect.sink.DryRun;
import io.github.kintoneconnect.sink.config.SinkSettings;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.kafka.connect.sink.SinkRecord;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "dry-run",
    description =
        "Tells what a sink would write, skip or reject for a file of events, and why. It writes nothing.")
final class DryRunCommand extends BaseCommand {
  private static final ObjectMapper SORTING =
      new ObjectMapper().enable(SerializationFeature.ORDER_MAP_ENTRIES_BY_KEYS);

  @Parameters(
      index = "0",
      paramLabel = "CONFIG",
      description = "A sink's JSON or .properties file.")
  private String configFile = "";

  @Parameters(
      index = "1",
      paramLabel = "EVENTS",
      description = "JSON events, one a line or as an array; - for standard input.")
  private String eventFile = "";

  @Option(
      names = "--topic",
      paramLabel = "TOPIC",
      description = "The events' topic, if the sink has more than one.")
  private @Nullable String topic;

  @Option(
      names = "--key-separator",
      paramLabel = "TEXT",
      description =
          "Each line is a key, this text (\\t for a tab) and a value. A value of null is a tombstone.")
  private @Nullable String keySeparator;

  DryRunCommand(CommandEnvironment console) {
    super(console);
  }

  @Override
  int run() {
    if (configFile.equals(TextFile.STANDARD_INPUT) && eventFile.equals(TextFile.STANDARD_INPUT)) {
      throw new InputException("Only one of CONFIG and EVENTS can be standard input.");
    }
    ConnectorConfig config =
        ConnectorConfig.read(configFile, console)
            .expect(ConnectorType.SINK, "To try a source, use preview.");
    List<EventFile.Entry> events =
        EventFile.read(
            TextFile.read(eventFile, console.in()),
            keySeparator == null ? null : keySeparator.replace("\\t", "\t"));
    config.validate(console);
    warnOfTransforms(config);
    warnOfMissingSchemas(config, events);
    String from = topic == null ? onlyTopic(config) : subscribed(topic, config);
    List<DryRun.Outcome> outcomes =
        DryRun.of(
            config.settings(),
            events.stream()
                .map(
                    event ->
                        new SinkRecord(
                            from, 0, null, event.key(), null, event.value(), event.line()))
                .toList());

    Map<DryRun.Action, Integer> counts = new EnumMap<>(DryRun.Action.class);
    for (int i = 0; i < outcomes.size(); i++) {
      print(events.get(i).line(), outcomes.get(i));
      counts.merge(outcomes.get(i).action(), 1, Integer::sum);
    }
    if (!json) {
      String summary =
          counts.entrySet().stream()
              .map(count -> count.getValue() + " " + EnumSetting.spelling(count.getKey()))
              .collect(Collectors.joining(", "));
      console.out().println(summary + ". Nothing was written.");
    }
    return counts.containsKey(DryRun.Action.REJECT) ? REJECTED : OK;
  }

  /** The worker's converter would refuse such events before the sink saw them. */
  private void warnOfMissingSchemas(ConnectorConfig config, List<EventFile.Entry> events) {
    Map<String, String> settings = config.settings();
    boolean needsSchemas =
        settings.getOrDefault("value.converter", "").strip().endsWith("JsonConverter")
            && !settings
                .getOrDefault("value.converter.schemas.enable", "")
                .strip()
                .equalsIgnoreCase("false")
            && !settings.containsKey("value.converter.schema.content");
    if (needsSchemas
        && events.stream()
            .anyMatch(event -> event.value() != null && !event.value().contains("\"payload\""))) {
      console
          .err()
          .println(
              "Note: the config's JsonConverter takes only events with \"schema\" and \"payload\". For plain events like these, set value.converter.schemas.enable=false.");
    }
  }

  /** A misspelt topic would get the outcomes of the default app in place of its own. */
  private static String subscribed(String topic, ConnectorConfig config) {
    String topics = config.settings().getOrDefault("topics", "").strip();
    boolean routed =
        config.settings().keySet().stream()
            .anyMatch(name -> name.startsWith(SinkSettings.TOPIC_PREFIX + topic + "."));
    if (!topics.isEmpty() && !routed && !List.of(topics.split("\\s*,\\s*")).contains(topic)) {
      throw new InputException(
          "--topic: This sink does not read "
              + UserText.quote(topic)
              + ". Its topics are "
              + UserText.quote(topics)
              + ".");
    }
    return topic;
  }

  private static String onlyTopic(ConnectorConfig config) {
    String topics = config.settings().getOrDefault("topics", "").strip();
    if (topics.isEmpty() || topics.contains(",")) {
      throw new InputException(
          "This sink reads several topics. Say which one the events are from with --topic.");
    }
    return topics;
  }

  private void print(int line, DryRun.Outcome outcome) {
    String action = EnumSetting.spelling(outcome.action());
    JsonNode values = SORTING.valueToTree(outcome.values());
    if (json) {
      ObjectNode result =
          JSON.createObjectNode()
              .put("line", line)
              .put("action", action)
              .put("app", outcome.app())
              .put("key", outcome.key())
              .put("reason", outcome.reason());
      result.set("values", values);
      if (!outcome.processActions().isEmpty()) {
        result.set("actions", JSON.valueToTree(outcome.processActions()));
      }
      printJson(result.set("warnings", JSON.valueToTree(outcome.warnings())));
      return;
    }
    String key = outcome.key().isEmpty() ? "" : " " + UserText.quote(outcome.key());
    String detail =
        outcome.reason().isEmpty() && !values.isEmpty() ? values.toString() : outcome.reason();
    console
        .out()
        .println("line " + line + ": " + action + key + (detail.isEmpty() ? "" : "  " + detail));
    if (!outcome.processActions().isEmpty()) {
      console
          .out()
          .println(
              outcome.processActions().stream()
                  .map(UserText::quote)
                  .collect(Collectors.joining(", ", "  actions: ", "")));
    }
    outcome.warnings().forEach(warning -> console.out().println("  warning: " + warning));
  }
}
