package io.github.kintoneconnect.benchmarks;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.kintoneconnect.cluster.Message;
import io.github.kintoneconnect.cluster.TopicReader;
import io.github.kintoneconnect.cluster.Topics;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Moves records through a connector on the worker, and checks every one that arrived. */
final class ConnectorRuns {
  private static final ObjectMapper JSON = new ObjectMapper();

  private final BenchmarkCluster cluster;
  private final KintoneSimulator kintone;
  private final LongConsumer progress;

  ConnectorRuns(BenchmarkCluster cluster, KintoneSimulator kintone) {
    this(cluster, kintone, count -> {});
  }

  /** Tells the listener how many records have arrived, each time that it looks. */
  ConnectorRuns(BenchmarkCluster cluster, KintoneSimulator kintone, LongConsumer progress) {
    this.cluster = cluster;
    this.kintone = kintone;
    this.progress = progress;
  }

  /** Reads apps that each hold the records, until the broker has stored the last message. */
  RunTiming source(List<SimulatedApp> apps, BenchmarkRecords records, Map<String, String> overrides)
      throws InterruptedException {
    Map<String, String> settings = new HashMap<>(overrides);
    List<String> topics = new ArrayList<>();
    for (SimulatedApp app : apps) {
      String topic = cluster.newTopic();
      topics.add(topic);
      settings.put("kintone.app." + app.id() + ".topic", topic);
      settings.put("kintone.app." + app.id() + ".api.token", app.token());
    }
    settings.put("kintone.api.token", apps.get(0).token());
    settings.put(
        "kintone.apps",
        apps.stream().map(app -> Long.toString(app.id())).collect(Collectors.joining(",")));
    RunTimer timer =
        cluster.run(
            kintone,
            cluster.sourceConfig(),
            settings,
            connector -> reached(cluster.messagesIn(topics), (long) apps.size() * records.size()));
    return timer.until(
        Collections.max(topics.stream().map(topic -> check(topic, records)).toList()));
  }

  /**
   * Writes the records to each app from a topic that already holds them, until the last write has
   * taken its server time.
   */
  RunTiming sink(List<SimulatedApp> apps, BenchmarkRecords records) throws InterruptedException {
    Map<String, String> settings = new HashMap<>();
    List<String> topics = new ArrayList<>();
    for (SimulatedApp app : apps) {
      String topic = cluster.newTopic();
      topics.add(topic);
      cluster
          .topics()
          .send(
              IntStream.range(0, records.size()).mapToObj(i -> event(topic, records, i)).toList());
      settings.put("kintone.topic." + topic + ".app", Long.toString(app.id()));
      settings.put("kintone.topic." + topic + ".api.token", app.token());
    }
    settings.put("topics", String.join(",", topics));
    settings.put("kintone.app", Long.toString(apps.get(0).id()));
    settings.put("kintone.api.token", apps.get(0).token());
    settings.put("kintone.update.key", BenchmarkRecords.KEY);
    settings.put("errors.deadletterqueue.topic.name", cluster.newTopic());
    RunTimer timer =
        cluster.run(
            kintone,
            BenchmarkCluster.example("sink-upsert-dead-letters.json"),
            settings,
            connector ->
                reached(cluster.committedBy(connector), (long) apps.size() * records.size()));
    apps.forEach(records::checkStoredIn);
    return timer.until(timer.lastWrite());
  }

  private boolean reached(long records, long total) {
    progress.accept(records);
    return records >= total;
  }

  private static ProducerRecord<byte[], byte[]> event(
      String topic, BenchmarkRecords records, int index) {
    return Topics.message(topic, null, JSON.valueToTree(records.values(index)).toString());
  }

  /** Returns when the last message was stored. */
  private Instant check(String topic, BenchmarkRecords records) {
    BenchmarkRecords.Check check = records.check(topic);
    Instant last = Instant.MIN;
    if (cluster.isExactlyOnce()) {
      // Offsets do not tell the number of messages where transactions leave their markers.
      for (Message message : cluster.topics().readAll(topic)) {
        last = check(message, check);
      }
      check.complete();
      return last;
    }
    try (TopicReader reader = cluster.topics().follow(topic)) {
      long unread = cluster.messagesIn(List.of(topic));
      while (unread > 0) {
        for (Message message : reader.await(1)) {
          last = check(message, check);
          unread--;
        }
      }
    }
    check.complete();
    return last;
  }

  private static Instant check(Message message, BenchmarkRecords.Check check) {
    JsonNode value = message.valueJson();
    check.arrived(code -> cell(value.path(code)));
    return message.timestamp();
  }

  private static String cell(JsonNode value) {
    return value.isArray()
        ? BenchmarkRecords.cell(value.valueStream().map(ConnectorRuns::cell).toList())
        : (value.isObject() ? value.path("code") : value).asText();
  }
}
