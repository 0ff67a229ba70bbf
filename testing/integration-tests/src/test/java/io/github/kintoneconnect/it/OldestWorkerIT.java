package io.github.kintoneconnect.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.ConnectorDefinition;
import io.github.kintoneconnect.cluster.ConnectorStatus;
import io.github.kintoneconnect.cluster.KafkaVersion;
import io.github.kintoneconnect.cluster.LoopbackPorts;
import io.github.kintoneconnect.cluster.Worker;
import io.github.kintoneconnect.it.harness.ClusterTest;
import io.github.kintoneconnect.it.harness.TestCluster;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.sample.OrdersApp;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** All three connectors on the oldest worker that the manual names. */
@ClusterTest
class OldestWorkerIT {
  private static final String SECRET = "0123456789abcdef";

  @AutoClose private final KintoneSimulator kintone = KintoneSimulator.start();
  private final SimulatedApp origin = kintone.createApp(OrdersApp.spec("受注").id(1));
  private final SimulatedApp twin = kintone.createApp(OrdersApp.spec("受注の写し").id(2));

  @Test
  void aMirrorSurvivesARestartRejectsABadEventAndWebhooksAndSignalsArrive(TestCluster cluster) {
    Worker worker = cluster.startWorker(options -> options.version(KafkaVersion.OLDEST));
    assertThat(worker.connect().version()).isEqualTo(KafkaVersion.OLDEST.release());
    String topic = cluster.createTopic("orders", 1);
    String events = cluster.createTopic("events", 1);
    origin.seed(100, OrdersApp.records(1));
    int port = LoopbackPorts.startOnFree(LoopbackPorts.ANY, free -> free);

    Connector source =
        create(
            worker,
            cluster.example("mirror-source.json"),
            origin,
            Map.of(
                "kintone.app.1.topic",
                topic,
                "poll.interval.ms",
                "200",
                "deletes.interval.ms",
                "500",
                "signal.topics",
                events,
                "signal.kafka.bootstrap.servers",
                cluster.bootstrapServers()));
    Connector sink =
        create(
            worker,
            cluster.example("mirror-sink.json"),
            twin,
            Map.of("topics", topic, "errors.deadletterqueue.topic.name", topic + ".dead-letters"));
    awaitEqual(source, sink);

    worker.stop();
    origin.update(1, Map.of(OrdersApp.NOTE, "停止中の編集"));
    origin.delete(2);
    worker.restart();
    awaitEqual(source, sink);
    assertThat(cluster.topics().readAll(topic)).hasSize(102);

    cluster.topics().send(topic, null, "{\"受注番号\": \"X-1\", \"受注日\": \"いつか\"}");
    assertThat(cluster.topics().await(topic + ".dead-letters", 1).get(0).headers())
        .hasEntrySatisfying(
            "__connect.errors.exception.message", reason -> assertThat(reason).contains("受注日"));

    worker
        .connect()
        .create(
            cluster
                .example("webhook.json")
                .with(
                    Map.of(
                        "webhook.secret", SECRET,
                        "webhook.port", Integer.toString(port),
                        "webhook.topic", events)))
        .awaitRunning();
    origin.addWebhook(URI.create("http://127.0.0.1:" + port + "/kintone/" + SECRET));
    origin.update(3, Map.of(OrdersApp.NOTE, "通知"));
    assertThat(cluster.topics().await(events, 1).get(0).headers())
        .containsEntry("kintone.record.id", "3");
    awaitEqual(source, sink);

    // Signals are read with the worker's own consumer.
    cluster.topics().send(events, null, "{\"command\": \"snapshot\", \"app\": \"1\"}");
    assertThat(cluster.topics().await(topic, 104 + origin.size()).get(104).headers())
        .containsEntry("kintone.op", "snapshot");
  }

  private Connector create(
      Worker worker, ConnectorDefinition example, SimulatedApp app, Map<String, String> changes) {
    Map<String, String> local =
        Map.of(
            "kintone.base.url", kintone.baseUrl(),
            "kintone.api.token", app.token(),
            "kintone.daily.request.budget", "0");
    return worker.connect().create(example.with(local).with(changes));
  }

  private void awaitEqual(Connector source, Connector sink) {
    await()
        .atMost(Duration.ofMinutes(2))
        .pollInterval(Duration.ofMillis(300))
        .failFast(
            () ->
                assertThat(List.of(source, sink))
                    .flatMap(it -> it.status().flatMap(ConnectorStatus::failure).stream().toList())
                    .isEmpty())
        .untilAsserted(() -> assertThat(origin.differencesFrom(twin, OrdersApp.KEY)).isEmpty());
  }
}
