package io.github.kintoneconnect.it.source;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.Worker;
import io.github.kintoneconnect.cluster.WorkerOptions;
import io.github.kintoneconnect.it.harness.ClusterTest;
import io.github.kintoneconnect.it.harness.TestCluster;
import io.github.kintoneconnect.simulator.ApiCall;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.FaultRule;
import io.github.kintoneconnect.simulator.Gate;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

@ClusterTest
class ParallelSnapshotIT {
  /** The ids up to here have no gaps, so the pages there begin at known ids. */
  private static final int DENSE_IDS = 5000;

  private static boolean isPageAbove(ApiCall call, long id) {
    return call.query().startsWith("$id > " + id + " order");
  }

  @Test
  void aWorkerKilledWithPagesReadAheadLosesAndRepeatsNothing(TestCluster cluster)
      throws InterruptedException {
    try (KintoneSimulator kintone = KintoneSimulator.start()) {
      SimulatedApp app = Sources.app(kintone, 30_000);
      Random random = new Random(1);
      app.delete(
          LongStream.range(DENSE_IDS + 1, 30_000)
              .filter(id -> random.nextInt(3) == 0 || (id > 10_000 && id < 20_000))
              .toArray());
      Gate slowPage = new Gate();
      Gate threePagesOn = new Gate();
      kintone
          .faults()
          .on(call -> isPageAbove(call, 2000))
          .once()
          .inject(Fault.holdRequest(slowPage));
      kintone
          .faults()
          .on(call -> isPageAbove(call, 3500))
          .once()
          .inject(Fault.holdResponse(threePagesOn));
      FaultRule refusal =
          kintone
              .faults()
              .on(call -> isPageAbove(call, 4500))
              .once()
              .inject(Fault.tooManyRequests());
      Worker worker = cluster.startWorker(WorkerOptions::exactlyOnceSource);
      Map<String, String> settings = Sources.settings(cluster, kintone, app);
      settings.put("exactly.once.support", "required");
      Connector connector = cluster.deploy(worker, "source", settings);
      String topic = Sources.topic(cluster, app);

      threePagesOn.awaitArrival(Duration.ofMinutes(2));
      threePagesOn.open();
      cluster.topics().await(topic, 2000);
      assertThat(Sources.metric(worker, connector, app, "snapshot-pages-ahead")).isEqualTo(4);
      worker.kill();
      slowPage.open();
      List<String> expected =
          new ArrayList<>(app.ids().stream().map(id -> "snapshot " + id + "@1").toList());
      app.update(1, Map.of("qty", -1));
      expected.add("change 1@2");
      worker.restart();
      cluster.topics().await(topic, expected.size());
      connector.stop();

      assertThat(refusal.hits()).isEqualTo(1);
      assertThat(Sources.story(cluster.topics().readAll(topic)).stream().sorted().toList())
          .isEqualTo(expected.stream().sorted().toList());
    }
  }
}
