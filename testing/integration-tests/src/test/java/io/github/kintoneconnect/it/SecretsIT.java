package io.github.kintoneconnect.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.ConnectorDefinition;
import io.github.kintoneconnect.cluster.Worker;
import io.github.kintoneconnect.it.harness.ClusterTest;
import io.github.kintoneconnect.it.harness.TestCluster;
import io.github.kintoneconnect.simulator.ApiToken;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.Permission;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.sample.OrdersApp;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Secrets come from config providers, and show nowhere, even at trace level and after a failure.
 */
@ClusterTest
class SecretsIT {
  @AutoClose private final KintoneSimulator kintone = KintoneSimulator.start();

  @Test
  void noSecretReachesALogAnErrorAMetricAnOffsetOrATopic(TestCluster cluster, @TempDir Path folder)
      throws IOException {
    SimulatedApp origin = kintone.createApp(OrdersApp.spec("Origin").id(1));
    SimulatedApp twin = kintone.createApp(OrdersApp.spec("Twin").id(2));
    ApiToken token = origin.newToken("s3cret-token", Permission.VIEW);
    kintone
        .accounts()
        .password("sales-01", "s3cret-password")
        .requireBasicAuth("gate", "s3cret-basic");
    origin.seed(3, OrdersApp.records(1));
    Path file =
        Files.write(
            folder.resolve("secrets.properties"),
            List.of("password=s3cret-password", "basic=s3cret-basic"));
    Worker worker =
        cluster.startWorker(
            options ->
                options
                    .environment("KINTONE_API_TOKEN", token.value())
                    .logLevel("io.github.kintoneconnect", "trace"));
    String topic = cluster.createTopic("orders", 1);
    Map<String, String> connection =
        Map.of(
            "kintone.base.url",
            kintone.baseUrl(),
            "kintone.basic.auth.username",
            "gate",
            "kintone.basic.auth.password",
            "${file:" + file + ":basic}");
    ConnectorDefinition sourceConfig =
        cluster
            .example("mirror-source.json")
            .with(connection)
            .with(
                Map.of(
                    "kintone.api.token",
                    "",
                    "kintone.app.1.api.token",
                    "${env:KINTONE_API_TOKEN}",
                    "kintone.app.1.topic",
                    topic,
                    "poll.interval.ms",
                    "200",
                    "kintone.daily.request.budget",
                    "0"));
    Connector source = worker.connect().create(sourceConfig);
    Connector sink =
        worker
            .connect()
            .create(
                cluster
                    .example("mirror-sink.json")
                    .with(connection)
                    .with(
                        Map.of(
                            "kintone.api.token",
                            "",
                            "kintone.username",
                            "sales-01",
                            "kintone.password",
                            "${file:" + file + ":password}",
                            "topics",
                            topic,
                            "errors.deadletterqueue.topic.name",
                            cluster.name("dead"))));
    await()
        .atMost(Duration.ofMinutes(2))
        .until(() -> twin.size() == 3 && !source.offsets().isEmpty());

    List<Object> shown = new ArrayList<>(worker.jmx().names("kafka.connect.kintone:*"));
    assertThat(shown).hasSize(2);
    worker
        .jmx()
        .names("kafka.connect.kintone:*")
        .forEach(bean -> shown.add(worker.jmx().attributes(bean)));
    shown.add(worker.connect().validationReport(sourceConfig));
    token.revoke();
    kintone.accounts().password("sales-01", "changed");
    cluster.topics().send(topic, null, "{\"受注番号\": \"SO-000001\", \"備考\": \"x\"}");
    shown.addAll(
        List.of(
            source.awaitFailure(),
            sink.awaitFailure(),
            source.offsets(),
            source.config(),
            worker.connect().validationReport(sourceConfig),
            worker.log().text()));
    cluster
        .topics()
        .readAll(topic)
        .forEach(message -> shown.add(message.valueText() + message.headers()));

    Stream<String> encoded =
        Stream.of("sales-01:s3cret-password", "gate:s3cret-basic")
            .map(login -> Base64.getEncoder().encodeToString(login.getBytes(UTF_8)));
    assertThat(shown.toString())
        .contains("kintone.app.1.api.token")
        .doesNotContain("s3cret")
        .doesNotContain(encoded.toList());
  }
}
