package io.github.kintoneconnect.benchmarks;

import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.util.List;
import java.util.Map;

/**
 * Untimed runs, after which the JVMs have compiled their hot code, as a long-running worker has.
 */
final class WarmUp {
  private static final int ROUNDS = 3;

  private final BenchmarkCluster cluster;
  private boolean sourceIsWarm;
  private boolean sinkIsWarm;

  WarmUp(BenchmarkCluster cluster) {
    this.cluster = cluster;
  }

  void source() throws InterruptedException {
    if (sourceIsWarm) {
      return;
    }
    try (KintoneSimulator kintone = KintoneSimulator.start()) {
      BenchmarkRecords records = new BenchmarkRecords(50_000);
      List<SimulatedApp> apps = List.of(records.seededApp(kintone));
      for (int round = 0; round < ROUNDS; round++) {
        // Small batches run other code in the producer and the broker.
        new ConnectorRuns(cluster, kintone)
            .source(apps, records, round == 0 ? SnapshotBenchmark.DEFAULT_BATCHES : Map.of());
      }
    }
    sourceIsWarm = true;
  }

  /** The first round writes, and the others compare. */
  void sink() throws InterruptedException {
    if (sinkIsWarm) {
      return;
    }
    try (KintoneSimulator kintone = KintoneSimulator.start()) {
      List<SimulatedApp> apps = List.of(BenchmarkRecords.emptyApp(kintone));
      for (int round = 0; round < ROUNDS; round++) {
        new ConnectorRuns(cluster, kintone)
            .sink(apps, new BenchmarkRecords(10_000, /* revised= */ round % 2 == 1));
      }
    }
    sinkIsWarm = true;
  }
}
