package io.github.kintoneconnect.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import io.github.kintoneconnect.cluster.ConnectClient;
import io.github.kintoneconnect.cluster.LoopbackPorts;
import io.github.kintoneconnect.cluster.ProjectCheckout;
import io.github.kintoneconnect.cluster.Worker;
import io.github.kintoneconnect.it.harness.ClusterTest;
import io.github.kintoneconnect.it.harness.TestCluster;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.sample.OrdersApp;
import java.io.IOException;
import java.io.InputStream;
import java.net.Proxy;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** What the alerts and the dashboard name is what a worker exports under the exporter's rules. */
@ClusterTest
class MonitoringIT {
  private static final Path FILES = ProjectCheckout.root().resolve("config-examples/monitoring");
  private static final Duration PATIENCE = Duration.ofMinutes(2);
  private static final Pattern METRIC = Pattern.compile("\\b((?:kintone|kafka)_(?!app\\b)\\w+)");
  private static final Pattern LABEL =
      Pattern.compile("(?:\\$labels\\.|\\{\\{|by \\(|[{,](?=\\w+=))(\\w+)");

  @AutoClose private final KintoneSimulator kintone = KintoneSimulator.start();
  private final SimulatedApp origin = kintone.createApp(OrdersApp.spec("受注").id(1));
  private final SimulatedApp twin = kintone.createApp(OrdersApp.spec("受注の写し").id(2));
  private int port;

  @Test
  void everyMetricAndLabelThatIsNamedIsExported(TestCluster cluster) throws IOException {
    JsonNode alerts = new YAMLMapper().readTree(FILES.resolve("alerts.yml").toFile());
    JsonNode dashboard =
        new ObjectMapper().readTree(FILES.resolve("grafana-dashboard.json").toFile());
    List<String> texts =
        Stream.of(alerts, dashboard)
            .flatMap(
                file ->
                    Stream.of("expr", "query", "summary", "legendFormat")
                        .flatMap(field -> file.findValuesAsText(field).stream()))
            .toList();
    origin.seed(3, OrdersApp.records(1));
    deploy(cluster);

    String written =
        "kintone_sink_written_total{connector=\"%s\",kintone_app=\"2\",task=\"0\"} 3.0"
            .formatted(cluster.name("mirror-sink"));
    await().atMost(PATIENCE).untilAsserted(() -> assertThat(scrape()).contains(written));
    List<String> samples = scrape();

    assertThat(matches(METRIC, texts))
        .hasSizeGreaterThan(25)
        .isSubsetOf(samples.stream().map(sample -> sample.split("[{ ]")[0]).toList());
    assertThat(matches(LABEL, texts))
        .contains("connector", "kintone_app", "status")
        .isSubsetOf(matches(LABEL, samples));
    assertThat(ProjectCheckout.root().resolve("docs/monitoring.md"))
        .content(UTF_8)
        .contains(alerts.findValuesAsText("alert"));

    origin.apiToken().revoke();
    String failed =
        "kafka_connect_task_status{connector=\"%s\",status=\"failed\",task=\"0\"} 1.0"
            .formatted(cluster.name("mirror-source"));
    await().atMost(PATIENCE).untilAsserted(() -> assertThat(scrape()).contains(failed));
  }

  private static List<String> matches(Pattern pattern, List<String> texts) {
    return texts.stream()
        .flatMap(text -> pattern.matcher(text).results())
        .map(match -> match.group(1))
        .distinct()
        .toList();
  }

  private List<String> scrape() throws IOException {
    URI metrics = URI.create("http://" + LoopbackPorts.HOST + ":" + port + "/metrics");
    try (InputStream body = metrics.toURL().openConnection(Proxy.NO_PROXY).getInputStream()) {
      return new String(body.readAllBytes(), UTF_8)
          .lines()
          .filter(line -> line.startsWith("kintone_") || line.startsWith("kafka_"))
          .toList();
    }
  }

  private void deploy(TestCluster cluster) {
    port = freePort();
    String agent =
        "-javaagent:%s=%s:%d:%s"
            .formatted(
                ProjectCheckout.built("testing/integration-tests", "jmx_prometheus_javaagent.jar"),
                LoopbackPorts.HOST,
                port,
                FILES.resolve("jmx-exporter.yml"));
    Worker worker =
        cluster.startWorker(
            options ->
                options
                    .jvmFlag(agent)
                    .environment("KINTONE_API_TOKEN", origin.token())
                    .environment("KINTONE_SECOND_TOKEN", twin.token())
                    .environment("KINTONE_WEBHOOK_SECRET", "0123456789abcdef"));
    ConnectClient connect = worker.connect();
    String topic = cluster.createTopic("orders", 1);
    String events = cluster.createTopic("events", 1);
    Map<String, String> local =
        Map.of("kintone.base.url", kintone.baseUrl(), "kintone.daily.request.budget", "0");
    connect
        .create(
            cluster
                .example("webhook.json")
                .with(
                    Map.of("webhook.port", Integer.toString(freePort()), "webhook.topic", events)))
        .awaitRunning();
    kintone.accounts().password("sales-01", "password-of-sales-01");
    cluster
        .deploy(
            worker,
            "every-app",
            Map.of(
                "connector.class", "io.github.kintoneconnect.source.KintoneSourceConnector",
                "kintone.base.url", kintone.baseUrl(),
                "kintone.username", "sales-01",
                "kintone.password", "password-of-sales-01",
                "kintone.apps", "*",
                "topic.prefix", cluster.name("app")))
        .awaitRunning();
    connect.create(
        cluster
            .example("mirror-source.json")
            .with(local)
            .with(
                Map.of(
                    "kintone.app.1.topic",
                    topic,
                    "poll.interval.ms",
                    "300",
                    "signal.topics",
                    events,
                    "signal.kafka.bootstrap.servers",
                    cluster.bootstrapServers())));
    connect.create(
        cluster
            .example("mirror-sink.json")
            .with(local)
            .with(
                Map.of("topics", topic, "errors.deadletterqueue.topic.name", topic + ".rejected")));
  }

  private static int freePort() {
    return LoopbackPorts.startOnFree(LoopbackPorts.ANY, free -> free);
  }
}
