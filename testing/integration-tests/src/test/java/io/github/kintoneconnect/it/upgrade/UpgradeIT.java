package io.github.kintoneconnect.it.upgrade;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.github.kintoneconnect.cluster.Message;
import io.github.kintoneconnect.cluster.PluginArchive;
import io.github.kintoneconnect.cluster.ProjectCheckout;
import io.github.kintoneconnect.cluster.Worker;
import io.github.kintoneconnect.it.harness.ClusterTest;
import io.github.kintoneconnect.it.harness.TestCluster;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.sample.OrdersApp;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Pipelines that an earlier release began go on under today's archive, and back again. */
@ClusterTest
@EnabledIfSystemProperty(
    named = "upgrade.from",
    matches = ".+",
    disabledReason = "release/check-upgrade builds the earlier archive and runs this")
class UpgradeIT {
  private static final String SOURCE = "io.github.kintoneconnect.source.KintoneSourceConnector";
  private static final int ORDERS = 600;

  private final Path earlierZip = Path.of(System.getProperty("upgrade.from"));
  @AutoClose private final PluginArchive earlier = PluginArchive.unzip(earlierZip);
  @AutoClose private final PluginArchive today = PluginArchive.unzip(PluginArchive.built());
  @AutoClose private final KintoneSimulator kintone = KintoneSimulator.start();
  private TestCluster cluster;
  private ReleasedPipelines pipelines;
  private boolean exactlyOnce;

  @ParameterizedTest(name = "exactly once: {0}")
  @ValueSource(booleans = {false, true})
  void nothingIsLostOrRepeatedAndMessagesKeepTheirShapes(boolean transactions, TestCluster test) {
    cluster = test;
    exactlyOnce = transactions;
    pipelines = new ReleasedPipelines(kintone, cluster);
    pipelines.origin.seed(ORDERS, OrdersApp.records(1));
    pipelines.first.seed(20, OrdersApp.records(2));
    pipelines.second.seed(5, index -> OrdersApp.records(2).apply(100 + index));

    Worker worker = startWith(earlier);
    pipelines.deploy(worker);
    pipelines.awaitSettled();
    editEveryApp(0);
    pipelines.awaitSettled();
    List<Long> writes = pipelines.writes();

    // These edits stay in the topics, for today's sinks to read from the earlier sources.
    for (String sink : pipelines.sinks()) {
      worker.connect().connector(sink).stop();
    }
    editEveryApp(1);
    pipelines.awaitTopics();
    worker.stop();
    List<Message> plainBefore = pipelines.plain.messages();
    List<Message> mirroredBefore = pipelines.mirrored.messages();
    editEveryApp(2);

    worker = startWith(today);
    for (String sink : pipelines.sinks()) {
      worker.connect().connector(sink).resume();
    }
    pipelines.awaitSettled();
    editEveryApp(3);
    pipelines.awaitSettled();

    assertOnlyTheEditsArrived(4, writes);
    assertSameShapes(plainBefore, pipelines.plain.messages());
    assertSameShapes(mirroredBefore, pipelines.mirrored.messages());

    if (earlierZip.endsWith("kafka-connect-kintone-0.1.0.zip")) {
      worker.stop();
      editEveryApp(4);
      downgradeStopsOnlyTheSourcesWithKeys();
      worker = startWith(today);
      for (String source : pipelines.sourcesWithKeys()) {
        worker.connect().connector(source).restartFailed();
      }
      pipelines.awaitSettled();
      assertOnlyTheEditsArrived(5, writes);
    }
  }

  /** Business keys are in an offset format that 0.1.0 does not know. */
  private void downgradeStopsOnlyTheSourcesWithKeys() {
    int mirrored = pipelines.mirrored.messages().size();
    Worker worker = startWith(earlier);

    for (String source : pipelines.sourcesWithKeys()) {
      assertThat(worker.connect().connector(source).awaitFailure())
          .contains("this release reads version 1", "Nothing was reset");
    }
    ReleasedPipelines.eventually(pipelines.plain::assertEqualsApp);
    assertThat(pipelines.mirrored.messages()).hasSize(mirrored);
    worker.stop();
  }

  private Worker startWith(PluginArchive archive) {
    Worker worker =
        cluster.startWorker(
            options ->
                (exactlyOnce ? options.exactlyOnceSource() : options)
                    .setting("plugin.path", archive.pluginPath().toString()));
    String version = worker.connect().pluginVersion(SOURCE);
    if (archive.equals(today)) {
      assertThat(version).isEqualTo(ProjectCheckout.version());
    } else {
      assertThat(earlierZip).hasFileName("kafka-connect-kintone-" + version + ".zip");
    }
    return worker;
  }

  /** Each round has records of its own, so that no poll can merge two edits. */
  private void editEveryApp(int round) {
    SimulatedApp origin = pipelines.origin;
    int order = 4 * round;
    origin.insert(OrdersApp.records(1).apply(ORDERS + round));
    note(origin, order, "第" + round + "回");
    origin.update(id(origin, order + 1), Map.of());
    origin.update(id(origin, order + 2), Map.of(OrdersApp.KEY, "改番-" + round));
    origin.delete(id(origin, order + 3));

    note(pipelines.first, order, "本社から");
    note(pipelines.second, order + 1, "支社から");
    pipelines.second.delete(id(pipelines.second, order + 2));
  }

  /** No snapshot was read again, and each edit cost one message and at most one write. */
  private void assertOnlyTheEditsArrived(int rounds, List<Long> writesAfterFirstRound) {
    pipelines.topics().forEach(SourceTopic::assertRepeatsNothing);
    assertThat(pipelines.plain.messages()).hasSize(ORDERS + 5 * rounds);
    // A changed key also costs a tombstone.
    assertThat(pipelines.mirrored.messages()).hasSize(ORDERS + 6 * rounds);
    // A deletion counts as a write, and a changed key is a deletion and an insert.
    long since = rounds - 1L;
    assertThat(pipelines.writes())
        .containsExactly(
            writesAfterFirstRound.get(0) + 5 * since,
            writesAfterFirstRound.get(1) + 2 * since,
            writesAfterFirstRound.get(2) + since);
    assertThat(pipelines.first.size()).isEqualTo(25 - rounds);
    for (int round = 0; round < rounds; round++) {
      SimulatedApp app = pipelines.first;
      assertThat(app.record(id(app, 4 * round)).text(OrdersApp.NOTE)).isEqualTo("本社から");
      assertThat(app.record(id(app, 4 * round + 1)).text(OrdersApp.NOTE)).isEqualTo("支社から");
    }
  }

  private void assertSameShapes(List<Message> before, List<Message> all) {
    List<Message> after = all.subList(before.size(), all.size());
    assertThat(after)
        .map(UpgradeIT::shape)
        .isSubsetOf(before.stream().map(UpgradeIT::shape).toList());

    // This record was saved without a change, so each release has sent the same values.
    long saved = id(pipelines.origin, 4 * 2 + 1);
    assertThat(content(after, saved)).isEqualTo(content(before, saved));
  }

  /** The kind of message, the names of its headers and fields, and its schemas if it has any. */
  private static List<Object> shape(Message message) {
    return List.of(
        message.headers().get("kintone.op"),
        message.headers().keySet(),
        message.keyJson().path("schema"),
        message.valueJson().path("schema"),
        SourceTopic.payload(message).properties().stream().map(Map.Entry::getKey).toList());
  }

  private static List<JsonNode> content(List<Message> messages, long id) {
    Message message =
        messages.stream()
            .filter(it -> SourceTopic.payload(it).path("_id").asLong() == id)
            .findFirst()
            .orElseThrow();
    ObjectNode value = (ObjectNode) SourceTopic.payload(message);
    return List.of(message.keyJson(), value.without(List.of("_revision", "更新日時")));
  }

  private static long id(SimulatedApp app, int order) {
    return app.find(OrdersApp.KEY, OrdersApp.key(order)).orElseThrow().id();
  }

  private static void note(SimulatedApp app, int order, String text) {
    app.update(id(app, order), Map.of(OrdersApp.NOTE, text));
  }
}
