package io.github.kintoneconnect.it.faults;

import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.ConnectorDefinition;
import io.github.kintoneconnect.cluster.LoopbackPorts;
import io.github.kintoneconnect.cluster.Message;
import io.github.kintoneconnect.cluster.ProjectCheckout;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import java.net.URI;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;

/** Unreliable webhooks through the webhook connector, and commands before every disruption. */
final class SignalTraffic {
  static final String CONNECTOR = "kintone-webhooks";
  static final String TOPIC = "kintone-events";

  private static final String SECRET = "secret-of-the-fault-run";
  private static final int RECORDS_IN_A_SNAPSHOT = 40;

  private final MirrorPipeline pipeline;
  private final List<MirroredApp> mirrors;
  private final Random random;
  private final int port = LoopbackPorts.startOnFree(LoopbackPorts.ANY, free -> free);

  /** By record id, how many commands have asked for it. All apps get the same ones. */
  private final Map<Long, Integer> requested = new HashMap<>();

  private final Set<Long> usedStarts = new HashSet<>();

  SignalTraffic(MirrorPipeline pipeline, List<MirroredApp> mirrors, long seed) {
    this.pipeline = pipeline;
    this.mirrors = mirrors;
    this.random = new Random(seed);
  }

  ConnectorDefinition webhookConnector() {
    return ConnectorDefinition.read(ProjectCheckout.root().resolve("config-examples/webhook.json"))
        .with(Map.of("webhook.secret", SECRET, "webhook.port", Integer.toString(port)));
  }

  /** Returns once every app has an offset, from which on no command may be missed. */
  void start(KintoneSimulator kintone) {
    URI url = URI.create("http://127.0.0.1:" + port + "/kintone/" + SECRET);
    mirrors.forEach(mirror -> mirror.origin().addWebhook(url));
    kintone
        .webhooks()
        .lose(0.5, random.nextLong())
        .repeat(0.5, random.nextLong())
        .shuffle(8, random.nextLong());
    Connector source = pipeline.connector(MirrorConnectors.SOURCE);
    pipeline.awaitThat(
        "the source to store its offsets",
        () ->
            source.offsets().stream()
                .map(offset -> offset.partition().get("app"))
                .toList()
                .containsAll(mirrors.stream().map(it -> "" + it.origin().id()).toList()));
  }

  void sendCommands() {
    if (usedStarts.size() > RandomOriginEdits.FIRST_RECORDS / 2) {
      usedStarts.clear();
    }
    long after;
    // A command that equals a waiting one would be merged with it.
    do {
      after = random.nextInt(RandomOriginEdits.FIRST_RECORDS - RECORDS_IN_A_SNAPSHOT);
    } while (!usedStarts.add(after));
    for (long id = after + 1; id <= after + RECORDS_IN_A_SNAPSHOT; id++) {
      requested.merge(id, 1, Integer::sum);
    }
    String query = "$id > " + after + " and $id <= " + (after + RECORDS_IN_A_SNAPSHOT);
    for (MirroredApp mirror : mirrors) {
      String app = "\"app\": \"" + mirror.origin().id() + "\"";
      send("{\"command\": \"snapshot\", " + app + ", \"query\": \"" + query + "\"}");
      send("{\"command\": \"poll\", " + app + "}");
      send("{\"command\": \"snapshot\", " + app + ", \"query\": \"no_such_field = 1\"}");
      send("{\"command\": \"snapshot\", " + app);
      send("{\"type\": \"DELETE_RECORD\", " + app + ", \"recordId\": \"" + (after + 1) + "\"}");
    }
  }

  private void send(String message) {
    pipeline.topics().send(TOPIC, Integer.toString(random.nextInt()), message);
  }

  /**
   * Compares each first record's snapshot messages with the commands, of which the first snapshot
   * counts as one. Too few are added to the differences, and too many to the repeats.
   */
  void compare(
      MirroredApp mirror, List<Message> messages, List<String> differences, List<String> repeats) {
    Map<Long, Integer> emitted = new HashMap<>();
    messages.stream()
        .filter(message -> "snapshot".equals(message.headers().get("kintone.op")))
        .forEach(
            message -> emitted.merge(message.valueJson().path("_id").asLong(), 1, Integer::sum));
    List<Long> existing =
        mirror.origin().records().stream()
            .map(record -> record.id())
            .filter(id -> id <= RandomOriginEdits.FIRST_RECORDS)
            .toList();
    for (long id : existing) {
      int expected = 1 + requested.getOrDefault(id, 0);
      int found = emitted.getOrDefault(id, 0);
      if (found != expected) {
        (found < expected ? differences : repeats)
            .add(
                mirror.topic()
                    + " has record "
                    + id
                    + " in "
                    + found
                    + " snapshots, not "
                    + expected);
      }
    }
  }
}
