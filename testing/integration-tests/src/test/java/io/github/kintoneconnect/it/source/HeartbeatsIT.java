package io.github.kintoneconnect.it.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.Message;
import io.github.kintoneconnect.it.harness.ClusterTest;
import io.github.kintoneconnect.it.harness.TestCluster;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@ClusterTest
class HeartbeatsIT {
  @ParameterizedTest
  @ValueSource(strings = {"json", "avro", "string"})
  void aHeartbeatPassesTheConverterAndKeepsAStartWithoutASnapshot(
      String converter, TestCluster cluster) {
    try (KintoneSimulator kintone = KintoneSimulator.start()) {
      SimulatedApp app = Sources.app(kintone, 2);
      String heartbeats = cluster.name("heartbeats");
      cluster.topics().create(heartbeats, 1, Map.of("cleanup.policy", "compact"));
      Map<String, String> settings = Sources.settings(cluster, kintone, app);
      settings.putAll(
          Map.of(
              "snapshot.mode",
              "never",
              "heartbeat.interval.ms",
              "60000",
              "heartbeat.topic",
              heartbeats));
      if (converter.equals("avro")) {
        settings.putAll(cluster.avro().settings());
      } else if (converter.equals("string")) {
        Stream.of("key.converter", "value.converter")
            .forEach(
                name -> settings.put(name, "org.apache.kafka.connect.storage.StringConverter"));
      }
      Connector connector = cluster.deploy("source", settings);

      Message heartbeat = cluster.topics().await(heartbeats, 1).get(0);
      assertThat(heartbeat.headers()).containsEntry("kintone.op", "heartbeat");
      assertThat(
              converter.equals("avro")
                  ? cluster.avro().decode(heartbeat.value()).toString()
                  : heartbeat.valueText())
          .contains("app", "ts_ms");
      await().atMost(Duration.ofMinutes(1)).until(() -> !connector.offsets().isEmpty());

      connector.stop();
      app.update(1, Map.of());
      kintone.clock().advance(Duration.ofHours(1));
      connector.resume();

      assertThat(cluster.topics().await(Sources.topic(cluster, app), 1).get(0).headers())
          .containsEntry("kintone.op", "change");
    }
  }
}
