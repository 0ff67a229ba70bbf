package io.github.kintoneconnect.it.docs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.cluster.ConnectorDefinition;
import io.github.kintoneconnect.cluster.Message;
import io.github.kintoneconnect.cluster.ProjectCheckout;
import io.github.kintoneconnect.it.harness.ClusterTest;
import io.github.kintoneconnect.it.harness.SharedWorker;
import io.github.kintoneconnect.it.harness.TestCluster;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.sample.OrdersApp;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The configs in the guides to platforms and warehouses that cannot be run in a test. */
@ClusterTest
class GuidesIT {
  private static final String SINK = "io.github.kintoneconnect.sink.KintoneSinkConnector";

  /** Families of Connect's own settings, which a validation does not list. */
  private static final Pattern UNLISTED =
      Pattern.compile("((key|value)\\.converter|topic\\.creation|consumer\\.override)\\..*");

  @AutoClose private final KintoneSimulator kintone = KintoneSimulator.start();
  private final SimulatedApp app = kintone.createApp(OrdersApp.spec("受注管理").id(12));

  static Stream<String> guides() {
    return Stream.of(ProjectCheckout.root().resolve("docs").toFile().list())
        .filter(name -> name.matches("(deploy-.*|recipe-(snowflake|bigquery))\\.md"))
        .sorted();
  }

  @ParameterizedTest
  @MethodSource("guides")
  void everyConfigIsValidAndHasNoUnknownSetting(String guide, TestCluster cluster)
      throws IOException {
    List<ConnectorDefinition> connectors = GuideConfigs.in(page(guide));

    assertThat(connectors).isNotEmpty();
    for (ConnectorDefinition connector : connectors) {
      Map<String, String> config = connector.config();
      boolean ours = config.get("connector.class").startsWith("io.github.kintoneconnect.");
      // Our sink stands in for another, so that the worker checks the settings that all sinks have.
      JsonNode report =
          cluster
              .worker(
                  config.containsKey("exactly.once.support")
                      ? SharedWorker.EXACTLY_ONCE
                      : SharedWorker.DEFAULT)
              .connect()
              .validationReport(ours ? local(connector) : asOurSink(connector));

      assertThat(report.findValues("errors")).as(connector.name()).allMatch(JsonNode::isEmpty);
      assertThat(config.keySet())
          .filteredOn(UNLISTED.asMatchPredicate().negate())
          .filteredOn(Predicate.not(report.findValuesAsText("name")::contains))
          .as("Connect ignores a misspelt setting")
          .isSubsetOf(vendorSettings(guide));
    }
  }

  @Test
  void theStandaloneConfigBootsAWorker(TestCluster cluster) throws IOException {
    app.seed(2, OrdersApp.records(1));
    ConnectorDefinition source = GuideConfigs.in(page("deploy-worker.md")).get(1);

    cluster.startStandaloneWorker(
        List.of(local(source).with(Map.of("topic.prefix", cluster.name("kintone")))));

    assertThat(cluster.topics().await(cluster.name("kintone.12"), 2)).hasSize(2);
  }

  @Test
  void snowflakesTopicHasFlaggedDeletionsAndTheFieldsThatItsViewsRead(TestCluster cluster)
      throws IOException {
    MarkdownPage page = page("recipe-snowflake.md");

    List<Message> messages =
        runSource(page, cluster, message -> message.valueJson().path("_deleted").asBoolean());

    assertThat(messages).noneMatch(Message::isTombstone);
    assertThat(matches(":\"([^\"]+)\"", page.codeBlockWith("CREATE VIEW")))
        .isNotEmpty()
        .allSatisfy(
            field ->
                assertThat(messages.get(0).valueJson().findValue(field)).as(field).isNotNull());
  }

  @Test
  void bigQuerysTopicsHaveTombstonesLegalNamesAndTheFieldsThatItsQueryReads(TestCluster cluster)
      throws IOException {
    MarkdownPage page = page("recipe-bigquery.md");

    List<String> fields =
        runSource(page, cluster, Message::isTombstone).stream()
            .flatMap(
                message -> message.valueJson().path("schema").findValuesAsText("field").stream())
            .toList();

    assertThat(fields)
        .allMatch(name -> name.matches("[A-Za-z_][A-Za-z0-9_]*"))
        .containsAll(matches("\\b(?:orders|items)\\.(\\w+)", page.codeBlockWith("SELECT")));
  }

  /** What the topics of the page's sink hold, once each has a deletion. */
  private List<Message> runSource(
      MarkdownPage page, TestCluster cluster, Predicate<Message> deletion) throws IOException {
    List<ConnectorDefinition> connectors = GuideConfigs.in(page);
    app.seed(2, OrdersApp.records(1));
    Map<String, String> quick =
        Map.of(
            "topic.prefix", cluster.name("kintone"),
            "kintone.daily.request.budget", "0",
            "poll.interval.ms", "200",
            "deletes.interval.ms", "500");
    cluster.deploy("source", local(connectors.get(0)).with(quick).config()).awaitRunning();
    List<String> topics =
        Stream.of(connectors.get(1).config().get("topics").split(",")).map(cluster::name).toList();
    cluster.topics().await(topics.get(0), 2);
    app.delete(2);

    List<Message> messages = new ArrayList<>();
    for (String topic : topics) {
      messages.addAll(
          await()
              .atMost(Duration.ofMinutes(2))
              .until(
                  () -> cluster.topics().readAll(topic), all -> all.stream().anyMatch(deletion)));
    }
    return messages;
  }

  private ConnectorDefinition local(ConnectorDefinition connector) {
    return connector.with(
        Map.of("kintone.base.url", kintone.baseUrl(), "kintone.api.token", app.token()));
  }

  private ConnectorDefinition asOurSink(ConnectorDefinition connector) {
    return local(connector)
        .with(
            Map.of(
                "connector.class", SINK, "kintone.app", "12", "kintone.update.key", OrdersApp.KEY));
  }

  /** The settings that only the platform or the other connector reads. */
  private static List<String> vendorSettings(String guide) throws IOException {
    try (InputStream list = GuidesIT.class.getResourceAsStream("vendor-settings.txt")) {
      return matches("(?m)^" + guide + " (\\S+)$", new String(list.readAllBytes(), UTF_8));
    }
  }

  private static List<String> matches(String pattern, String text) {
    return Pattern.compile(pattern).matcher(text).results().map(match -> match.group(1)).toList();
  }

  private static MarkdownPage page(String name) {
    return MarkdownPage.inRepository("docs/" + name);
  }
}
