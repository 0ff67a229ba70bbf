package io.github.kintoneconnect.it.sink;

import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.Topics;
import io.github.kintoneconnect.it.harness.TestCluster;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;

/** An app on a simulator of its own, and a topic for a sink into it. */
final class SinkFixture implements AutoCloseable {
  static final String JSON = "org.apache.kafka.connect.json.JsonConverter";
  static final String STRING = "org.apache.kafka.connect.storage.StringConverter";

  final KintoneSimulator kintone = KintoneSimulator.start();
  final SimulatedApp app =
      kintone.createApp(
          "Orders",
          Field.text("key").unique(),
          Field.text("顧客名"),
          Field.number("amount"),
          Field.date("day"),
          Field.time("time"),
          Field.dateTime("at"),
          Field.checkBox("tags", "至急", "b"),
          Field.users("owner"),
          Field.table("items", Field.text("item"), Field.number("qty")));
  final String topic;
  final String deadLetters;
  final Map<String, String> settings = new HashMap<>();
  private final TestCluster cluster;

  SinkFixture(TestCluster cluster, int partitions) {
    this.cluster = cluster;
    this.topic = cluster.createTopic("events", partitions);
    this.deadLetters = cluster.name("dead-letters");
    with(
        "connector.class",
        "io.github.kintoneconnect.sink.KintoneSinkConnector",
        "topics",
        topic,
        "kintone.base.url",
        kintone.baseUrl(),
        "kintone.api.token",
        app.token(),
        "kintone.app",
        Long.toString(app.id()),
        "kintone.update.key",
        "key",
        "key.converter",
        STRING,
        "value.converter",
        JSON,
        "value.converter.schemas.enable",
        "false");
  }

  /** Adds settings as name, value, name, value. */
  SinkFixture with(String... pairs) {
    for (int i = 0; i < pairs.length; i += 2) {
      settings.put(pairs[i], pairs[i + 1]);
    }
    return this;
  }

  SinkFixture withDeadLetters(String tolerance) {
    return with(
        "errors.tolerance",
        tolerance,
        "errors.deadletterqueue.topic.name",
        deadLetters,
        "errors.deadletterqueue.topic.replication.factor",
        "1",
        "errors.deadletterqueue.context.headers.enable",
        "true");
  }

  Connector deploy() {
    return cluster.deploy("sink", settings);
  }

  /** Sends events with the keys K0, K1 and so on. The one at {@code bad}, if any, has no number. */
  void sendNumbered(int count, int bad) {
    cluster
        .topics()
        .send(
            IntStream.range(0, count)
                .mapToObj(
                    i ->
                        Topics.message(
                            topic,
                            "K" + i,
                            "{\"顧客名\": \"サンプル "
                                + i
                                + "\", \"amount\": "
                                + (i == bad ? "\"12abc\"" : i)
                                + "}"))
                .toList());
  }

  /** The name of the app's MBean. */
  String metricsOf(Connector connector) {
    return "kafka.connect.kintone:type=sink-metrics,connector="
        + connector.name()
        + ",task=0,app="
        + app.id();
  }

  void awaitCommitted(Connector connector, int count) {
    cluster.topics().awaitCommitted(connector.consumerGroup(), topic, count);
  }

  @Override
  public void close() {
    kintone.close();
  }
}
