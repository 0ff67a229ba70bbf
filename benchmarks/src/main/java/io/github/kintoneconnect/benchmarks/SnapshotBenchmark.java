package io.github.kintoneconnect.benchmarks;

import static io.github.kintoneconnect.benchmarks.BenchmarkReport.format;

import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.Latency;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/** The source's snapshot against a bare loop and against cli-kintone's export. */
final class SnapshotBenchmark {
  private static final String LOOP = "Fetch loop";
  private static final String EXPORT = "`cli-kintone record export`";
  private static final Map<String, String> LARGE_BATCHES =
      Map.of("producer.override.batch.size", "262144", "producer.override.linger.ms", "20");

  private final BenchmarkCluster cluster;
  private final WarmUp warmUp;
  private final CliKintone cli;
  private final BenchmarkReport report;

  SnapshotBenchmark(
      BenchmarkCluster cluster, WarmUp warmUp, CliKintone cli, BenchmarkReport report) {
    this.cluster = cluster;
    this.warmUp = warmUp;
    this.cli = cli;
    this.report = report;
  }

  void withLatency() throws IOException, InterruptedException {
    warmUp.source();
    String work = "Snapshot of 50,000, with latencies";
    BenchmarkRecords records = new BenchmarkRecords(50_000);
    try (KintoneSimulator kintone = KintoneSimulator.start().latency(Latency.slept(1))) {
      SimulatedApp app = records.seededApp(kintone);
      RunTiming loop = FetchLoop.time(kintone, app);
      report.timing(work, LOOP, records.size(), loop);
      RunTiming source =
          new ConnectorRuns(cluster, kintone).source(List.of(app), records, Map.of());
      report.timing(work, "Source", records.size(), source);
      RunTiming export = cli.export(kintone, app, records);
      report.timing(work, EXPORT, records.size(), export);

      double ofLoop = loop.seconds() / source.seconds();
      report.goal(
          work, format("%.1f%% of the loop's speed", ofLoop * 100), "95% or more", ofLoop >= 0.95);
      report.speedUp(work, source, export, 1);
      report.simulatorShare(work, source);
    }
  }

  /** Every page is a transaction that stores an offset, and with a key field that holds keys. */
  void exactlyOnce() throws InterruptedException {
    warmUp.source();
    String work = "Snapshot of 100,000 under exactly-once, no latency";
    BenchmarkRecords records = new BenchmarkRecords(100_000);
    try (KintoneSimulator kintone = KintoneSimulator.start()) {
      List<SimulatedApp> apps = List.of(records.seededApp(kintone));
      ConnectorRuns runs = new ConnectorRuns(cluster, kintone);
      report.timing(work, "Source", records.size(), runs.source(apps, records, Map.of()));
      report.timing(
          work,
          "Source with `key.field`",
          records.size(),
          runs.source(apps, records, Map.of("key.field", BenchmarkRecords.KEY)));
    }
  }

  void withoutLatency() throws IOException, InterruptedException {
    warmUp.source();
    String work = "Snapshot of 200,000, no latency";
    BenchmarkRecords records = new BenchmarkRecords(200_000);
    try (KintoneSimulator kintone = KintoneSimulator.start()) {
      SimulatedApp app = records.seededApp(kintone);
      ConnectorRuns runs = new ConnectorRuns(cluster, kintone);
      report.timing(work, LOOP, records.size(), FetchLoop.time(kintone, app));
      RunTiming source = runs.source(List.of(app), records, Map.of());
      report.timing(work, "Source", records.size(), source);
      report.timing(
          work,
          "Source, 256 KB producer batches",
          records.size(),
          runs.source(List.of(app), records, LARGE_BATCHES));
      RunTiming export = cli.export(kintone, app, records);
      report.timing(work, EXPORT, records.size(), export);

      report.speedUp(work, source, export, 3);
      report.simulatorShare(work, source);
    }
  }
}
