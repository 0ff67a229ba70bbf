package io.github.kintoneconnect.it.source;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.Worker;
import io.github.kintoneconnect.cluster.WorkerOptions;
import io.github.kintoneconnect.it.harness.ClusterTest;
import io.github.kintoneconnect.it.harness.TestCluster;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.Gate;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

@ClusterTest
class ExactlyOnceIT {
  private static final int RECORDS = 6000;

  @Test
  void aWorkerKilledInsideASnapshotLosesAndRepeatsNothing(TestCluster cluster)
      throws InterruptedException {
    try (KintoneSimulator kintone = KintoneSimulator.start()) {
      SimulatedApp app = Sources.app(kintone, RECORDS);
      Gate fifthPage = new Gate();
      kintone
          .faults()
          .on(call -> call.query().startsWith("$id > 2000 "))
          .once()
          .inject(Fault.holdRequest(fifthPage));
      Worker worker = cluster.startWorker(WorkerOptions::exactlyOnceSource);
      Map<String, String> settings = Sources.settings(cluster, kintone, app);
      settings.put("exactly.once.support", "required");
      settings.put("snapshot.threads", "1");
      Connector connector = cluster.deploy(worker, "source", settings);

      // The fifth page is asked for as the worker takes the fourth, so the kill meets that
      // transaction.
      fifthPage.awaitArrival(Duration.ofMinutes(2));
      worker.kill();
      fifthPage.open();
      app.update(1, Map.of("qty", -1));
      app.delete(2);
      worker.restart();
      cluster.topics().await(Sources.topic(cluster, app), RECORDS + 2);

      connector.restart();
      app.update(3, Map.of("qty", -1));
      List<String> expected =
          new ArrayList<>(
              LongStream.rangeClosed(1, RECORDS).mapToObj(id -> "snapshot " + id + "@1").toList());
      expected.addAll(List.of("change 1@2", "delete 2", "change 3@2"));
      cluster.topics().await(Sources.topic(cluster, app), expected.size());
      connector.stop();
      assertThat(
              Sources.story(cluster.topics().readAll(Sources.topic(cluster, app))).stream()
                  .sorted()
                  .toList())
          .isEqualTo(expected.stream().sorted().toList());
    }
  }

  @Test
  void twentyThousandRandomKeysFitASmallWorker(TestCluster cluster) {
    try (KintoneSimulator kintone = KintoneSimulator.start()) {
      SimulatedApp app = kintone.createApp("Keyed", Field.text("key").unique());
      Random random = new Random(1);
      app.seed(
          20_000,
          index -> Map.of("key", new UUID(random.nextLong(), random.nextLong()).toString()));
      kintone.clock().advance(Duration.ofMinutes(10));
      Map<String, String> settings = Sources.settings(cluster, kintone, app);
      settings.putAll(
          Map.of(
              "exactly.once.support",
              "required",
              "key.field",
              "key",
              "value.converter",
              "org.apache.kafka.connect.json.JsonConverter",
              "value.converter.schemas.enable",
              "false"));
      Worker worker =
          cluster.startWorker(
              options ->
                  options
                      .exactlyOnceSource()
                      .heapMegabytes(256)
                      .logLevel("io.github.kintoneconnect.source.report", "debug"));

      Connector connector = cluster.deploy(worker, "source", settings);

      assertThat(cluster.topics().await(Sources.topic(cluster, app), 20_000)).hasSize(20_000);
      connector.awaitRunning();
      assertThat(worker.log().entriesWith("Record 20000 of app"))
          .as("the debug log says what became of each record")
          .anyMatch(line -> line.contains("is emitted at revision 1"));
    }
  }
}
