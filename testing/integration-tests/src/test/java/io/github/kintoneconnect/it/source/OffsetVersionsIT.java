package io.github.kintoneconnect.it.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.ProjectCheckout;
import io.github.kintoneconnect.cluster.Worker;
import io.github.kintoneconnect.it.harness.ClusterTest;
import io.github.kintoneconnect.it.harness.SharedWorker;
import io.github.kintoneconnect.it.harness.TestCluster;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Offsets that another release has left in a worker's offsets topic. */
@ClusterTest
class OffsetVersionsIT {
  private static final ObjectMapper JSON = new ObjectMapper();

  @AutoClose
  private final KintoneSimulator kintone =
      KintoneSimulator.startAt(Instant.parse("2026-04-01T00:10:10Z"));

  private final SimulatedApp app = Sources.app(kintone, 703);
  private final ObjectNode offset =
      JSON.readTree(
              ProjectCheckout.root()
                  .resolve("testing/compatibility/0.1.0/offsets/mid-snapshot.json")
                  .toFile())
          .withObjectProperty("offset");

  OffsetVersionsIT() throws IOException {}

  @Test
  void aSnapshotOfTheFirstReleaseGoesOn(TestCluster cluster) {
    deployOnOffset(cluster);

    assertThat(Sources.story(cluster.topics().await(Sources.topic(cluster, app), 3)))
        .containsExactly("snapshot 701@1", "snapshot 702@1", "snapshot 703@1");
  }

  @Test
  void anUnknownVersionFailsTheTaskAndStaysAsItIs(TestCluster cluster) {
    offset.put("version", 99).put("novelty", true);
    Connector connector = deployOnOffset(cluster);

    assertThat(connector.awaitFailure())
        .contains(
            "The offset of app 1 cannot be used",
            "\"99\"",
            "install that one again",
            "Nothing was reset");
    connector.stop();
    List<Connector.Offset> stored = connector.offsets();
    assertThat(stored)
        .singleElement()
        .extracting(Connector.Offset::offset)
        .isEqualTo(JSON.convertValue(offset, new TypeReference<Map<String, Object>>() {}));
    assertThat(cluster.topics().readAll(Sources.topic(cluster, app))).isEmpty();
    assertThatThrownBy(() -> connector.alterOffsets(stored))
        .hasMessageContaining("install that one again");
  }

  private Connector deployOnOffset(TestCluster cluster) {
    Worker worker = cluster.worker();
    cluster
        .topics()
        .send(
            SharedWorker.DEFAULT.offsetsTopic(),
            "[\"" + cluster.name("source") + "\",{\"app\":\"1\"}]",
            offset.toString());
    return cluster.deploy(worker, "source", Sources.settings(cluster, kintone, app));
  }
}
