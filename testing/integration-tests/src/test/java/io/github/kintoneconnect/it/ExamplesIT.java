package io.github.kintoneconnect.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.cluster.ConnectClient;
import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.ConnectorDefinition;
import io.github.kintoneconnect.cluster.Message;
import io.github.kintoneconnect.cluster.ProjectCheckout;
import io.github.kintoneconnect.cluster.Worker;
import io.github.kintoneconnect.it.harness.ClusterTest;
import io.github.kintoneconnect.it.harness.SharedWorker;
import io.github.kintoneconnect.it.harness.TestCluster;
import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.sample.OrdersApp;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.config.ConfigResource;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every file of config-examples/ is valid on a worker, given the apps that it speaks of. */
@ClusterTest
class ExamplesIT {
  @AutoClose private final KintoneSimulator kintone = KintoneSimulator.start();

  static Stream<String> examples() {
    return Stream.of(ProjectCheckout.root().resolve("config-examples").toFile().list())
        .filter(name -> name.endsWith(".json"))
        .sorted();
  }

  @ParameterizedTest
  @MethodSource("examples")
  void theExampleIsValidAndListed(String file, TestCluster cluster, @TempDir Path folder)
      throws IOException {
    kintone.accounts().password("sales-01", "pass-of-sales-01");
    SimulatedApp orders = kintone.createApp(orders(1));
    SimulatedApp invoices =
        kintone.createApp(
            AppSpec.named("請求")
                .id(7)
                .fields(
                    Field.lookup("受注", orders, OrdersApp.KEY).copying(OrdersApp.CUSTOMER, "請求先"),
                    Field.text("請求先")));
    Path secrets =
        Files.write(
            folder.resolve("kintone.properties"),
            List.of(
                "KINTONE_API_TOKEN=" + orders.token(),
                "KINTONE_INVOICES_TOKEN=" + invoices.token(),
                "KINTONE_SECOND_TOKEN="
                    + kintone.createApp(orders(2).statuses("未処理", "完了")).token(),
                "KINTONE_GUEST_TOKEN=" + kintone.createApp(orders(3).guestSpace(5)).token(),
                "KINTONE_WEBHOOK_SECRET=0123456789abcdef",
                "KAFKA_BOOTSTRAP_SERVERS=" + cluster.bootstrapServers(),
                "username=sales-01",
                "password=pass-of-sales-01"));
    ConnectorDefinition example = cluster.example(file);
    Map<String, String> local = new HashMap<>();
    example
        .config()
        .forEach(
            (name, value) ->
                local.put(
                    name,
                    value
                        .replace("https://example.cybozu.com", kintone.baseUrl())
                        .replace("${env:", "${file:" + secrets + ":")
                        .replace("/etc/kafka/secrets/kintone.properties", secrets.toString())));
    if (local.get("value.converter").contains("Avro")) {
      local.putAll(cluster.avro().settings());
    }
    Worker worker =
        cluster.worker(
            local.containsKey("exactly.once.support")
                ? SharedWorker.EXACTLY_ONCE
                : SharedWorker.DEFAULT);

    JsonNode report = worker.connect().validationReport(example.with(local));

    assertThat(report.findValues("errors")).allMatch(JsonNode::isEmpty);
    assertThat(example.config().keySet())
        .as("Connect ignores a misspelt setting")
        .filteredOn(
            name ->
                !name.matches(
                    "kintone\\.(app\\.\\d+|topic)\\..*|((key|value)\\.converter|topic\\.creation)\\..*"))
        .filteredOn(
            name ->
                ProducerConfig.configNames().stream()
                    .noneMatch(producer -> name.equals("producer.override." + producer)))
        .isSubsetOf(report.findValuesAsText("name"));
    assertThat(ProjectCheckout.root().resolve("config-examples/README.md"))
        .content(UTF_8)
        .contains(file);
  }

  @Test
  void theTransformsExampleMakesACompactedTopicAndLetsDeletionsThrough(TestCluster cluster)
      throws Exception {
    SimulatedApp app = kintone.createApp(orders(1));
    app.seed(2, OrdersApp.records(1));
    String topic = cluster.name("orders");
    Connector source =
        cluster
            .worker()
            .connect()
            .create(
                cluster
                    .example("source-transforms.json")
                    .with(
                        Map.of(
                            "kintone.base.url", kintone.baseUrl(),
                            "kintone.api.token", app.token(),
                            "kintone.app.1.topic", topic,
                            "kintone.daily.request.budget", "0",
                            "poll.interval.ms", "100",
                            "deletes.interval.ms", "300",
                            "pageSize", "100")))
            .awaitRunning();
    // Reading the topic any sooner could have the broker create it, with its own defaults.
    await().atMost(Duration.ofMinutes(2)).until(() -> !source.offsets().isEmpty());

    Message first = cluster.topics().await(topic, 2).get(0);
    app.delete(first.valueJson().path("_id").asLong());
    Message last = cluster.topics().await(topic, 3).get(2);

    assertThat(first.valueJson().path(OrdersApp.CUSTOMER).asText()).isEqualTo("***");
    assertThat(last.isTombstone()).isTrue();
    assertThat(last.keyText()).isEqualTo(first.keyText());
    assertThat(cleanupPolicy(cluster, topic)).isEqualTo("compact");
    assertThat(cluster.worker().log().entriesWith("Neither the source nor Kafka Connect"))
        .filteredOn(entry -> entry.contains(source.name()))
        .isNotEmpty()
        .allMatch(entry -> entry.contains("pageSize: ") && entry.contains("mean page.size?"))
        .anyMatch(entry -> entry.contains("task-thread-"));
  }

  private static String cleanupPolicy(TestCluster cluster, String topic) throws Exception {
    ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
    try (Admin admin = Admin.create(Map.of("bootstrap.servers", cluster.bootstrapServers()))) {
      return admin
          .describeConfigs(List.of(resource))
          .all()
          .get()
          .get(resource)
          .get("cleanup.policy")
          .value();
    }
  }

  @Test
  void theUnattendedExampleIsValidWithARevokedTokenAndBootsAStandaloneWorkerInAnOutage(
      TestCluster cluster) {
    SimulatedApp working = kintone.createApp(orders(1));
    SimulatedApp revoked = kintone.createApp(orders(2));
    ConnectorDefinition example =
        cluster
            .example("source-unattended.json")
            .with(
                Map.of(
                    "kintone.base.url", kintone.baseUrl(),
                    "kintone.app.1.api.token", working.token(),
                    "kintone.app.2.api.token", revoked.token(),
                    "topic.prefix", cluster.name("app")));
    ConnectClient connect = cluster.worker().connect();

    revoked.apiToken().revoke();
    assertThat(connect.validate(example)).isEmpty();
    assertThat(connect.validate(example.with(Map.of("app.failure.mode", "fail"))))
        .containsOnlyKeys("kintone.app.2.api.token");

    kintone.faults().onAnyCall().inject(Fault.html(503));
    assertThat(connect.validate(example.with(Map.of("validation.mode", "online"))))
        .containsOnlyKeys("kintone.base.url");
    Worker standalone = cluster.startStandaloneWorker(List.of(example));
    standalone.connect().connector(example.name()).awaitRunning();
    assertThat(standalone.log().entriesWith("App 2 was not checked against Kintone"))
        .anyMatch(entry -> entry.contains("WARN"));
  }

  private static AppSpec orders(long id) {
    return OrdersApp.spec("受注管理").id(id).fields(Field.text("同期"));
  }
}
