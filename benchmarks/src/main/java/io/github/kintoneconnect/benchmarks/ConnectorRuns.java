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

  private final BenchmarkCluster stage;
  private final KintoneSimulator kintone;
  private final LongConsumer progress;

  ConnectorRuns(BenchmarkCluster stage, KintoneSimulator kintone) {
    this(stage, kintone, records -> {});
  }

  /** Tells the listener how many records have arrived, each time that it looks. */
  ConnectorRuns(BenchmarkCluster stage, KintoneSimulator kintone, LongConsumer progress) {
    this.stage = stage;
    this.kintone = kintone;
    this.progress = progress;
  }

  /** Reads apps that each hold the deals, until the broker has stored the last message. */
  RunTiming source(List<SimulatedApp> apps, BenchmarkRecords deals, Map<String, String> overrides)
      throws InterruptedException {
    Map<String, String> settings = new HashMap<>(overrides);
    List<String> topics = new ArrayList<>();
    for (SimulatedApp app : apps) {
      String topic = stage.newTopic();
      topics.add(topic);
      settings.put("kintone.app." + app.id() + ".topic", topic);
      settings.put("kintone.app." + app.id() + ".api.token", app.token());
    }
    settings.put("kintone.api.token", apps.get(0).token());
    settings.put(
        "kintone.apps",
        apps.stream().map(app -> Long.toString(app.id())).collect(Collectors.joining(",")));
    RunTimer watch =
        stage.run(
            kintone,
            "source-json.json",
            settings,
            connector -> reached(stage.messagesIn(topics), (long) apps.size() * deals.size()));
    return watch.until(Collections.max(topics.stream().map(topic -> check(topic, deals)).toList()));
  }

  /**
   * Writes the deals to each app from a topic that already holds them, until the last write has
   * taken its server time.
   */
  RunTiming sink(List<SimulatedApp> apps, BenchmarkRecords deals) throws InterruptedException {
    Map<String, String> settings = new HashMap<>();
    List<String> topics = new ArrayList<>();
    for (SimulatedApp app : apps) {
      String topic = stage.newTopic();
      topics.add(topic);
      stage
          .topics()
          .send(IntStream.range(0, deals.size()).mapToObj(i -> event(topic, deals, i)).toList());
      settings.put("kintone.topic." + topic + ".app", Long.toString(app.id()));
      settings.put("kintone.topic." + topic + ".api.token", app.token());
    }
    settings.put("topics", String.join(",", topics));
    settings.put("kintone.app", Long.toString(apps.get(0).id()));
    settings.put("kintone.api.token", apps.get(0).token());
    settings.put("kintone.update.key", BenchmarkRecords.KEY);
    settings.put("errors.deadletterqueue.topic.name", stage.newTopic());
    RunTimer watch =
        stage.run(
            kintone,
            "sink-upsert-dead-letters.json",
            settings,
            connector -> reached(stage.committedBy(connector), (long) apps.size() * deals.size()));
    apps.forEach(deals::checkStoredIn);
    return watch.until(watch.lastWrite());
  }

  private boolean reached(long records, long total) {
    progress.accept(records);
    return records >= total;
  }

  private static ProducerRecord<byte[], byte[]> event(
      String topic, BenchmarkRecords deals, int index) {
    return Topics.message(topic, null, JSON.valueToTree(deals.values(index)).toString());
  }

  /** Returns when the last message was stored. */
  private Instant check(String topic, BenchmarkRecords deals) {
    BenchmarkRecords.Check check = deals.check(topic);
    Instant last = Instant.MIN;
    try (TopicReader reader = stage.topics().follow(topic)) {
      long unread = stage.messagesIn(List.of(topic));
      while (unread > 0) {
        for (Message message : reader.await(1)) {
          JsonNode value = message.valueJson();
          check.arrived(code -> cell(value.path(code)));
          last = message.timestamp();
          unread--;
        }
      }
    }
    check.complete();
    return last;
  }

  private static String cell(JsonNode value) {
    return value.isArray()
        ? BenchmarkRecords.cell(value.valueStream().map(ConnectorRuns::cell).toList())
        : (value.isObject() ? value.path("code") : value).asText();
  }
}
