package io.github.kintoneconnect.it.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.Worker;
import io.github.kintoneconnect.it.harness.ClusterTest;
import io.github.kintoneconnect.it.harness.TestCluster;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.time.Duration;
import java.util.Map;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;

@ClusterTest
class NightlyImportIT {
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  @Test
  void theNightCostsAMirrorOneWriteForEachKeyThatStaysAwayAndErasesNoHiddenValue(
      TestCluster cluster) {
    try (KintoneSimulator kintone = KintoneSimulator.start()) {
      SimulatedApp origin =
          kintone.createApp("Items", Field.text("key").unique(), Field.number("cost"));
      SimulatedApp mirror =
          kintone.createApp("Mirror", Field.text("key").unique(), Field.number("cost"));
      IntFunction<Map<String, Object>> items = index -> Map.of("key", "K" + index, "cost", 7);
      origin.seed(3000, items);
      kintone.clock().advance(Duration.ofMinutes(10));
      String topic = Sources.topic(cluster, origin);
      Map<String, String> settings = Sources.settings(cluster, kintone, origin);
      settings.putAll(
          Map.of("key.field", "key", "key.takeover.mode", "update", "kintone.fields", "key,cost"));
      Worker worker = cluster.worker();
      Connector source = cluster.deploy("source", settings);
      Connector sink =
          cluster.deploy(
              "sink",
              Map.of(
                  "connector.class",
                  "io.github.kintoneconnect.sink.KintoneSinkConnector",
                  "topics",
                  topic,
                  "kintone.base.url",
                  kintone.baseUrl(),
                  "kintone.api.token",
                  mirror.token(),
                  "kintone.app",
                  Long.toString(mirror.id()),
                  "kintone.update.key",
                  "key",
                  "delete.enabled",
                  "true"));
      cluster.topics().awaitCommitted(sink.consumerGroup(), topic, 3000);
      mirror.resetUsage();

      origin.deleteAll();
      await()
          .atMost(PATIENCE)
          .until(() -> Sources.metric(worker, source, origin, "deletions-held") == 3000);
      source.restart();
      origin.permissions().hideField("cost", record -> record.id() % 2 == 0);
      origin.seed(2900, items);
      cluster.topics().awaitCommitted(sink.consumerGroup(), topic, 6000);

      assertThat(mirror.usage().recordsWritten()).isEqualTo(100);
      assertThat(mirror.records())
          .hasSize(2900)
          .allMatch(record -> record.text("cost").equals("7"));
    }
  }
}
