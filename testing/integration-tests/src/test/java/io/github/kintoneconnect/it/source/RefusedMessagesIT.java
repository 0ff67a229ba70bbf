package io.github.kintoneconnect.it.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.Message;
import io.github.kintoneconnect.cluster.ProjectCheckout;
import io.github.kintoneconnect.cluster.Worker;
import io.github.kintoneconnect.it.harness.ClusterTest;
import io.github.kintoneconnect.it.harness.SharedWorker;
import io.github.kintoneconnect.it.harness.TestCluster;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Under errors.tolerance=all, the worker skips a message that the producer or the broker refuses.
 */
@ClusterTest
class RefusedMessagesIT {
  private static final String TRANSFORMS = "org.apache.kafka.connect.transforms.";

  private final KintoneSimulator kintone = KintoneSimulator.start();
  private final SimulatedApp app =
      kintone.createApp("Minutes", Field.text("title"), Field.textArea("本文"));

  @AfterEach
  void stopSimulator() {
    kintone.close();
  }

  private Map<String, String> tolerant(TestCluster cluster) {
    Map<String, String> settings = Sources.settings(cluster, kintone, app);
    settings.put("errors.tolerance", "all");
    return settings;
  }

  /**
   * The producer refuses 1.2 MB by itself. The topic's own limit is met on the producer's thread.
   */
  @ParameterizedTest
  @CsvSource({"1, 400000, 1048588, false", "2, 400000, 1048588, true", "2, 100000, 200000, false"})
  void aRecordThatIsTooLargeFailsTheTaskAndArrivesOnceItIsTrimmed(
      int large, int characters, String topicLimit, boolean transforms, TestCluster cluster) {
    app.seed(
        3, index -> Map.of("title", "t", "本文", "議".repeat(index + 1 == large ? characters : 1)));
    kintone.clock().advance(Duration.ofMinutes(10));
    String topic = Sources.topic(cluster, app);
    cluster.topics().create(topic, 1, Map.of("max.message.bytes", topicLimit));
    Map<String, String> settings = tolerant(cluster);
    if (transforms) {
      settings.putAll(
          Map.of(
              "transforms",
              "drop",
              "transforms.drop.type",
              TRANSFORMS + "DropHeaders",
              "transforms.drop.headers",
              "kintone.app"));
    }
    Connector connector = cluster.deploy("source", settings);

    assertThat(connector.awaitFailure())
        .contains("record " + large + " of app " + app.id(), "oversized.record.mode=trim");
    assertThat(Sources.story(cluster.topics().await(topic, 2))).contains("snapshot 3@1").hasSize(2);
    assertThat(connector.offsets())
        .singleElement()
        .extracting(offset -> offset.offset().get("after_id"))
        .isEqualTo(large - 1);

    connector.update(Map.of("oversized.record.mode", "trim", "max.message.bytes", "190000"));

    Message trimmed = cluster.topics().await(topic, 3).get(2);
    assertThat(Sources.story(List.of(trimmed))).containsExactly("snapshot " + large + "@1");
    assertThat(trimmed.headers()).containsEntry("kintone.unavailable.fields", "[\"本文\"]");
    assertThat(trimmed.valueJson().at("/payload/title").textValue()).isEqualTo("t");
  }

  @ParameterizedTest
  @EnumSource(names = {"DEFAULT", "EXACTLY_ONCE"})
  void aMessageThatATransformFiltersFailsNothing(SharedWorker kind, TestCluster cluster)
      throws IOException {
    app.seed(2, index -> Map.of("title", "secret"));
    Map<String, String> settings = tolerant(cluster);
    settings.putAll(documentedMaskExample());
    settings.putAll(
        Map.of(
            "transforms",
            "mask,drop",
            "transforms.drop.type",
            TRANSFORMS + "Filter",
            "transforms.drop.predicate",
            "tombstone"));
    Worker worker = cluster.worker(kind);
    Connector connector = cluster.deploy(worker, "source", settings);
    String topic = Sources.topic(cluster, app);
    cluster.topics().await(topic, 2);

    app.delete(1);
    await()
        .atMost(Duration.ofMinutes(1))
        .until(() -> Sources.metric(worker, connector, app, "deletions-total") == 1);
    for (int revision = 2; revision <= 3; revision++) {
      app.update(2, Map.of());
      cluster.topics().await(topic, revision + 1);
    }

    List<Message> messages = cluster.topics().readAll(topic);
    assertThat(Sources.story(messages))
        .containsExactly("snapshot 1@1", "snapshot 2@1", "change 2@2", "change 2@3");
    assertThat(messages).noneMatch(message -> message.valueText().contains("secret"));
    connector.awaitRunning();
  }

  @Test
  void underExactlyOnceTheWorkerFailsTheTaskAndTheLogNamesTheRecord(TestCluster cluster) {
    app.insert(Map.of("本文", "議".repeat(400_000)));
    Worker worker = cluster.worker(SharedWorker.EXACTLY_ONCE);

    Connector connector = cluster.deploy(worker, "source", tolerant(cluster));

    assertThat(connector.awaitFailure()).contains("RecordTooLargeException");
    assertThat(connector.offsets()).isEmpty();
    assertThat(worker.log().entriesWith("more than max.message.bytes"))
        .anyMatch(line -> line.contains("Record 1 of app " + app.id()));
  }

  @Test
  void theDocumentedPredicateLetsTombstonesPassAMask(TestCluster cluster) throws IOException {
    app.insert(Map.of("title", "secret"));
    Map<String, String> settings = Sources.settings(cluster, kintone, app);
    settings.putAll(documentedMaskExample());
    cluster.deploy("source", settings);
    String topic = Sources.topic(cluster, app);
    assertThat(cluster.topics().await(topic, 1).get(0).valueText()).doesNotContain("secret");

    app.delete(1);

    assertThat(Sources.story(cluster.topics().await(topic, 2))).endsWith("delete 1");
  }

  private static Map<String, String> documentedMaskExample() throws IOException {
    return Files.readAllLines(ProjectCheckout.root().resolve("docs/source-messages.md")).stream()
        .filter(line -> line.matches("(transforms|predicates)[.=].*"))
        .map(line -> line.split("=", 2))
        .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));
  }
}
