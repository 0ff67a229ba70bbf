package io.github.kintoneconnect.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.source.config.SignalConfig;
import io.github.kintoneconnect.source.config.SignalSettings;
import io.github.kintoneconnect.source.config.SourceSettings;
import io.github.kintoneconnect.source.signal.SignalCommand;
import io.github.kintoneconnect.source.signal.SignalTopicCheck;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "signal",
    description =
        "Writes a command for a running source to its signal topic. Without CONFIG, prints the command for any producer to send.")
final class SignalSendCommand extends BaseCommand {
  private static final String WAIT_MS = "15000";

  @Parameters(
      index = "0",
      paramLabel = "poll|snapshot|confirm_deletes",
      description = "What to do.")
  private String name = "";

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "CONFIG",
      description =
          "The source's config, which names the topic and its brokers; - for standard input.")
  private @Nullable String file;

  @Option(names = "--app", paramLabel = "ID", description = "The app, unless CONFIG has only one.")
  private @Nullable String app;

  @Option(
      names = "--query",
      paramLabel = "CONDITION",
      description = "For snapshot: read only the records that match.")
  private @Nullable String query;

  @Option(
      names = "--record",
      paramLabel = "ID",
      description = "For confirm_deletes: the record that the warning about held deletions names.")
  private @Nullable String record;

  @Option(names = "--print", description = "Print the command, and write nothing.")
  private boolean print;

  SignalSendCommand(CommandEnvironment console) {
    super(console);
  }

  @Override
  int run() {
    if (file == null) {
      console.out().println(command(app).toJson());
      return OK;
    }
    Map<String, String> settings = sourceSettings(file);
    List<String> apps =
        Arrays.stream(settings.getOrDefault(SourceSettings.APPS, "").split("[,，、]", -1))
            .map(String::strip)
            .filter(id -> !id.isEmpty())
            .toList();
    boolean readsEveryApp = apps.contains("*");
    SignalCommand command =
        command(app == null && apps.size() == 1 && !readsEveryApp ? apps.get(0) : app);
    if (!readsEveryApp && !apps.contains(Long.toString(command.app()))) {
      throw new InputException(
          "This source does not read app "
              + command.app()
              + ". Its apps are "
              + UserText.oneLine(String.join(", ", apps))
              + ".");
    }
    if (print) {
      console.out().println(command.toJson());
    } else {
      send(command, new SignalConfig(settings));
    }
    return OK;
  }

  /** Only what a command needs, so that Kintone's credentials need not be at hand. */
  private Map<String, String> sourceSettings(String path) {
    Map<String, String> written =
        new HashMap<>(ConfigFile.parse(TextFile.read(path, console.in())));
    written
        .keySet()
        .removeIf(
            key ->
                !(key.equals("connector.class")
                    || key.equals(SourceSettings.APPS)
                    || key.endsWith(SignalSettings.TOPICS)
                    || key.startsWith(SignalSettings.KAFKA_PREFIX)));
    return ConnectorConfig.of(written, console.environment())
        .expect(ConnectorType.SOURCE, "Only a source takes commands.")
        .settings();
  }

  private SignalCommand command(@Nullable String appId) {
    if (appId == null) {
      throw new InputException("Say which app the command is for, as in --app 12.");
    }
    ObjectNode given = JSON.createObjectNode().put("command", name).put("app", appId.strip());
    if (query != null) {
      // An unset shell variable must not turn a small snapshot into a whole one.
      if (query.isBlank()) {
        throw new InputException("--query is empty. Leave it out to read the whole app.");
      }
      given.put("query", query);
    }
    if (record != null) {
      given.put("record", record.strip());
    }
    try {
      return SignalCommand.of(given);
    } catch (IllegalArgumentException e) {
      throw new InputException(String.valueOf(e.getMessage()));
    }
  }

  private void send(SignalCommand command, SignalConfig signals) {
    String topic =
        signals.topics(command.app()).stream()
            .findFirst()
            .orElseThrow(
                () ->
                    new SettingException(
                        SignalSettings.TOPICS,
                        "This source listens to no topic. Set this, and "
                            + SignalSettings.BOOTSTRAP_SERVERS
                            + "."));
    signals.checkKafkaSettings();
    RecordMetadata written = write(topic, command.toJson().getBytes(UTF_8), signals);
    if (json) {
      printJson(
          JSON.createObjectNode()
              .put("ok", true)
              .put("topic", topic)
              .put("partition", written.partition())
              .put("offset", written.offset()));
    } else {
      console
          .out()
          .println(
              "Wrote "
                  + command.toJson()
                  + " to "
                  + topic
                  + ", at offset "
                  + written.offset()
                  + ".");
    }
  }

  private static RecordMetadata write(String topic, byte[] command, SignalConfig signals) {
    Map<String, Object> settings = new HashMap<>(Map.of("max.block.ms", WAIT_MS));
    settings.putAll(signals.producerSettings());
    try (Producer<byte[], byte[]> producer =
        new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer())) {
      // A compacted topic needs a key. With this one it drops a command only for an equal one.
      return producer.send(new ProducerRecord<>(topic, command, command)).get();
    } catch (ExecutionException | KafkaException e) {
      throw new KafkaException(
          "Cannot write to the topic " + topic + ". " + SignalTopicCheck.describe(e), e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new KafkaException("Interrupted. The command may or may not be in " + topic + ".", e);
    }
  }
}
