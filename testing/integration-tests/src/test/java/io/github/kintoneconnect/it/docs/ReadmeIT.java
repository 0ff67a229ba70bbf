package io.github.kintoneconnect.it.docs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.kintoneconnect.cluster.ConnectorDefinition;
import io.github.kintoneconnect.cluster.Message;
import io.github.kintoneconnect.cluster.PluginArchive;
import io.github.kintoneconnect.cluster.ProjectCheckout;
import io.github.kintoneconnect.cluster.Worker;
import io.github.kintoneconnect.it.harness.ClusterTest;
import io.github.kintoneconnect.it.harness.TestCluster;
import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs the examples of getting-started.md, source.md and sink.md, and compares what the connectors
 * produce with what those pages show. Only addresses and topic names are changed.
 */
@ClusterTest
class ReadmeIT {
  private static final String TENANT = "https://example.cybozu.com";
  private static final String TOKEN_VARIABLE = "KINTONE_API_TOKEN";
  private static final ObjectMapper JSON = new ObjectMapper();

  @AutoClose
  private final KintoneSimulator kintone =
      KintoneSimulator.startAt(Instant.parse("2026-04-01T00:30:00Z"));

  private final SimulatedApp app =
      kintone.createApp(
          AppSpec.named("Orders")
              .id(12)
              .fields(
                  Field.text("order_no").unique(),
                  Field.text("customer"),
                  Field.date("ordered_on"),
                  Field.number("amount")));

  @TempDir Path folder;

  @BeforeEach
  void addTheFirstOrder() {
    app.insert(
        Map.of(
            "order_no",
            "A-1",
            "customer",
            "サンプル商事",
            "ordered_on",
            "2026-04-01",
            "amount",
            "1200.5"));
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void theFirstStepsDeployBothConnectorsAndGiveWhatTheyShow(TestCluster cluster) throws Exception {
    MarkdownPage page = MarkdownPage.inRepository("docs/getting-started.md");
    Worker worker = startWorkerAsIn(page, cluster);

    assertSourceSends(page, runInitAsIn(page), worker, cluster);
    assertSinkWritesAndRejects(page, configIn(page, "KintoneSinkConnector"), worker, cluster);
  }

  @Test
  void theSourcesPageShowsTheMessageThatItsConfigSends(TestCluster cluster) throws IOException {
    MarkdownPage page = MarkdownPage.inRepository("docs/source.md");

    assertSourceSends(
        page, withToken(configIn(page, "KintoneSourceConnector")), cluster.worker(), cluster);
  }

  @Test
  void theSinksPageShowsTheDeadLetterThatItsConfigMakes(TestCluster cluster) throws IOException {
    MarkdownPage page = MarkdownPage.inRepository("docs/sink.md");

    assertSinkWritesAndRejects(
        page, withToken(configIn(page, "KintoneSinkConnector")), cluster.worker(), cluster);
  }

  private void assertSourceSends(
      MarkdownPage page, ConnectorDefinition source, Worker worker, TestCluster cluster)
      throws IOException {
    String prefix = cluster.name("kintone");
    cluster
        .deploy(worker, "source", source.with(Map.of("topic.prefix", prefix)).config())
        .awaitRunning();

    Message message = cluster.topics().await(prefix + ".12", 1).get(0);

    assertThat(message.valueText())
        .isEqualTo(JSON.readTree(page.codeBlockWith("\"_revision\"")).toString());
    assertThat(page.inlineCode())
        .contains(message.keyJson().toString().replace(":", ": "))
        .containsAll(message.headers().entrySet().stream().map(Object::toString).toList());
  }

  private void assertSinkWritesAndRejects(
      MarkdownPage page, ConnectorDefinition sink, Worker worker, TestCluster cluster) {
    String topic = cluster.createTopic("orders", 1);
    String deadLetters = topic + ".dead-letters";
    List<String> events =
        page.codeBlocks().stream()
            .flatMap(String::lines)
            .filter(line -> line.startsWith("{\"order_no\""))
            .toList();
    assertThat(events).hasSize(2);
    events.forEach(event -> cluster.topics().send(topic, null, event));
    Map<String, String> topics =
        Map.of("topics", topic, "errors.deadletterqueue.topic.name", deadLetters);
    cluster.deploy(worker, "sink", sink.with(topics).config()).awaitRunning();

    Message deadLetter = cluster.topics().await(deadLetters, 1).get(0);
    await().atMost(Duration.ofMinutes(1)).until(() -> app.find("order_no", "A-2").isPresent());

    assertThat(deadLetter.valueText()).isEqualTo(events.get(1));
    assertThat(deadLetter.headers())
        .containsEntry(
            "__connect.errors.exception.message",
            page.codeBlockWith("orders-0").strip().replace("orders-0", topic + "-0"));
    assertThat(app.records())
        .map(
            it ->
                List.of(
                    it.text("order_no"),
                    it.text("customer"),
                    it.text("ordered_on"),
                    it.text("amount")))
        .containsExactlyInAnyOrder(
            List.of("A-1", "サンプル商事", "2026-04-01", "1200.5"),
            List.of("A-2", "みほん食品", "2026-04-02", "1980"));
  }

  /** A worker with no config provider but those that the page turns on. */
  private Worker startWorkerAsIn(MarkdownPage page, TestCluster cluster) throws IOException {
    Properties settings = new Properties();
    settings.load(new StringReader(page.codeBlockWith("plugin.path")));
    assertThat(page.codeBlockWith("unzip"))
        .contains(
            anyVersion(ProjectCheckout.root().relativize(PluginArchive.built()).toString())
                + " -d "
                + settings.remove("plugin.path"));
    return cluster.startWorker(
        options -> {
          options.setting("config.providers", "").setting("config.providers.env.class", "");
          settings.forEach((name, value) -> options.setting(name.toString(), value.toString()));
          return options.environment(TOKEN_VARIABLE, app.token());
        });
  }

  private ConnectorDefinition runInitAsIn(MarkdownPage page) throws Exception {
    String commands = page.codeBlockWith("kintone-connect init").replace(TENANT, kintone.baseUrl());
    String bin = "kafka-connect-kintone-" + ProjectCheckout.version() + "/bin";
    assertThat(commands).contains(anyVersion(bin));
    String init =
        commands.lines().filter(it -> it.startsWith("kintone-connect")).findFirst().orElseThrow();
    try (PluginArchive archive = PluginArchive.unzip(PluginArchive.built())) {
      List<String> command = new ArrayList<>(List.of(("sh " + init).split(" ")));
      command.set(1, archive.pluginPath().resolve(bin).resolve(command.get(1)).toString());
      ProcessBuilder builder =
          new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true);
      builder.environment().put(TOKEN_VARIABLE, app.token());
      builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
      Process process = builder.start();
      String output = new String(process.getInputStream().readAllBytes(), UTF_8);
      assertThat(process.waitFor()).as(output).isZero();
    }
    return ConnectorDefinition.read(folder.resolve("source.json"));
  }

  private static String anyVersion(String path) {
    return path.replace("kintone-" + ProjectCheckout.version(), "kintone-*");
  }

  private ConnectorDefinition configIn(MarkdownPage page, String connectorClass)
      throws IOException {
    String json = page.codeBlockWith(connectorClass).replace(TENANT, kintone.baseUrl());
    return ConnectorDefinition.read(Files.writeString(folder.resolve("config.json"), json));
  }

  private ConnectorDefinition withToken(ConnectorDefinition definition) {
    return definition.with(Map.of("kintone.api.token", app.token()));
  }
}
