package io.github.kintoneconnect.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.LoopbackPorts;
import io.github.kintoneconnect.cluster.Message;
import io.github.kintoneconnect.cluster.Worker;
import io.github.kintoneconnect.it.harness.ClusterTest;
import io.github.kintoneconnect.it.harness.SharedWorker;
import io.github.kintoneconnect.it.harness.TestCluster;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The webhook connector of the built archive, on real workers. */
@ClusterTest
class WebhookIT {
  private static final String SECRET = "secret-of-the-webhook-test";
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  private final int port = LoopbackPorts.startOnFree(LoopbackPorts.ANY, free -> free);
  private final URI url = URI.create("http://127.0.0.1:" + port + "/kintone/" + SECRET);

  @ParameterizedTest
  @EnumSource(SharedWorker.class)
  void aCallGets200OnlyIfItsMessageIsInTheTopic(SharedWorker kind, TestCluster cluster)
      throws Exception {
    Worker worker = cluster.worker(kind);
    String topic = cluster.createTopic("events", 1);
    Connector connector =
        deploy(
            cluster,
            worker,
            kind == SharedWorker.EXACTLY_ONCE
                ? Map.of("exactly.once.support", "required")
                : Map.of());
    try (KintoneSimulator kintone = KintoneSimulator.start()) {
      SimulatedApp app = kintone.createApp("受注", Field.text("件名"));
      app.addWebhook(url);
      // Equal calls at one time are acknowledged one by one.
      kintone.webhooks().repeat(1, 0);
      long id = app.insert(Map.of("件名", "見積"));
      app.addComment(id, "確認");
      app.delete(id);
      assertThat(kintone.webhooks().flush().accepted()).isEqualTo(6);
    }
    List<Message> messages = cluster.topics().await(topic, 6);
    assertThat(messages)
        .map(message -> message.headers().get("kintone.event"))
        .containsOnly("ADD_RECORD", "ADD_RECORD_COMMENT", "DELETE_RECORD");
    assertThat(messages).map(Message::keyText).containsOnly("{\"app\":1,\"recordId\":1}");
    assertThat(messages)
        .map(message -> message.valueJson().path("body").asText())
        .anyMatch(body -> body.contains("見積"));

    assertThat(post(url, event("x".repeat(1_500_000)))).isEqualTo(413);
    assertThat(post(url, event("\\\"".repeat(300_000)))).isEqualTo(413);
    assertThat(post(url, "{\"command\":\"snapshot\",\"app\":\"1\"}")).isEqualTo(400);
    assertThat(post(URI.create(url + "x"), event(""))).isEqualTo(403);
    assertThat(post(url, event("x".repeat(995_000)))).isEqualTo(200);
    assertThat(cluster.topics().await(topic, 7)).hasSize(7);
    assertThat(
            worker
                .jmx()
                .attributes(
                    "kafka.connect.kintone:type=webhook-metrics,connector="
                        + connector.name()
                        + ",task=0"))
        .containsEntry("written-total", 7L)
        .containsEntry("message-too-large-total", 2L);

    connector.restart().awaitRunning();
    await()
        .atMost(Duration.ofMinutes(1))
        .ignoreExceptionsInstanceOf(IOException.class)
        .until(() -> post(url, event("")) == 200);
    assertThat(worker.log().text()).contains("got 403").doesNotContain(SECRET);
  }

  @ParameterizedTest
  @EnumSource(SharedWorker.class)
  void aCallWhoseMessageATransformDropsIsNotAcknowledged(SharedWorker kind, TestCluster cluster)
      throws Exception {
    String topic = cluster.createTopic("events", 1);
    deploy(
        cluster,
        cluster.worker(kind),
        Map.of(
            "webhook.ack.timeout.ms", "5000",
            "transforms", "drop",
            "transforms.drop.type", "org.apache.kafka.connect.transforms.Filter",
            "transforms.drop.predicate", "hasApp",
            "predicates", "hasApp",
            "predicates.hasApp.type", "org.apache.kafka.connect.transforms.predicates.HasHeaderKey",
            "predicates.hasApp.name", "kintone.app"));

    int status = post(url, "{\"type\":\"ADD_RECORD\",\"app\":{\"id\":\"1\"}}");

    // An exactly-once worker reports a dropped message only with its next commit.
    assertThat(status).isIn(kind == SharedWorker.EXACTLY_ONCE ? List.of(500, 503) : List.of(500));
    await().atMost(Duration.ofMinutes(1)).until(() -> post(url, event("")) == 200);
    assertThat(cluster.topics().await(topic, 1))
        .map(message -> message.headers().get("kintone.event"))
        .containsOnly("NEW_KIND");
  }

  @Test
  void aCallWhoseMessageTheBrokerRefusesUnderToleranceIsNotAcknowledged(TestCluster cluster)
      throws Exception {
    String topic = cluster.name("events");
    cluster.topics().create(topic, 1, Map.of("max.message.bytes", "20000"));
    deploy(cluster, cluster.worker(), Map.of("errors.tolerance", "all"));

    assertThat(post(url, event("x".repeat(50_000)))).isEqualTo(500);
    assertThat(post(url, event(""))).isEqualTo(200);
    assertThat(cluster.topics().readAll(topic)).hasSize(1);
  }

  @Test
  void aPausedConnectorAnswers503AndWritesTheMessageWhenResumedAsAvro(TestCluster cluster)
      throws Exception {
    String topic = cluster.createTopic("events", 1);
    Map<String, String> settings = new HashMap<>(cluster.avro().settings());
    settings.put("webhook.ack.timeout.ms", "1000");
    Connector connector = deploy(cluster, cluster.worker(), settings);
    connector.pause();

    assertThat(post(url, event(""))).isEqualTo(503);
    connector.resume();
    Message message = cluster.topics().await(topic, 1).get(0);
    assertThat(message.headers()).containsEntry("kintone.event", "NEW_KIND");
    assertThat(message.value()).startsWith(0);
  }

  private Connector deploy(TestCluster cluster, Worker worker, Map<String, String> changes) {
    Map<String, String> settings = new HashMap<>(cluster.example("webhook.json").config());
    settings.putAll(
        Map.of(
            "webhook.secret",
            SECRET,
            "webhook.port",
            Integer.toString(port),
            "webhook.topic",
            cluster.name("events")));
    settings.putAll(changes);
    Connector connector = cluster.deploy(worker, "webhook", settings).awaitRunning();
    await()
        .atMost(Duration.ofMinutes(1))
        .ignoreExceptionsInstanceOf(IOException.class)
        .until(() -> post(url.resolve("/"), "") == 404);
    return connector;
  }

  private static String event(String padding) {
    return "{\"type\":\"NEW_KIND\",\"memo\":\"" + padding + "\"}";
  }

  private static int post(URI to, String body) throws IOException, InterruptedException {
    HttpRequest request =
        HttpRequest.newBuilder(to)
            .timeout(Duration.ofMinutes(1))
            .POST(HttpRequest.BodyPublishers.ofString(body))
            .build();
    return HTTP.send(request, HttpResponse.BodyHandlers.discarding()).statusCode();
  }
}
