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

  private final BenchmarkCluster stage;
  private final WarmUp warmUp;
  private final CliKintone cli;
  private final BenchmarkReport report;

  SnapshotBenchmark(BenchmarkCluster stage, WarmUp warmUp, CliKintone cli, BenchmarkReport report) {
    this.stage = stage;
    this.warmUp = warmUp;
    this.cli = cli;
    this.report = report;
  }

  void withLatency() throws IOException, InterruptedException {
    warmUp.source();
    String work = "Snapshot of 50,000, with latencies";
    BenchmarkRecords deals = new BenchmarkRecords(50_000);
    try (KintoneSimulator kintone = KintoneSimulator.start().latency(Latency.slept(1))) {
      SimulatedApp app = deals.seededApp(kintone);
      RunTiming loop = FetchLoop.time(kintone, app);
      report.timing(work, LOOP, deals.size(), loop);
      RunTiming source = new ConnectorRuns(stage, kintone).source(List.of(app), deals, Map.of());
      report.timing(work, "Source", deals.size(), source);
      RunTiming export = cli.export(kintone, app, deals);
      report.timing(work, EXPORT, deals.size(), export);

      double ofLoop = loop.seconds() / source.seconds();
      report.goal(
          work, format("%.1f%% of the loop's speed", ofLoop * 100), "95% or more", ofLoop >= 0.95);
      report.speedUp(work, source, export, 1);
      report.simulatorShare(work, source);
    }
  }

  void withoutLatency() throws IOException, InterruptedException {
    warmUp.source();
    String work = "Snapshot of 200,000, no latency";
    BenchmarkRecords deals = new BenchmarkRecords(200_000);
    try (KintoneSimulator kintone = KintoneSimulator.start()) {
      SimulatedApp app = deals.seededApp(kintone);
      ConnectorRuns runs = new ConnectorRuns(stage, kintone);
      report.timing(work, LOOP, deals.size(), FetchLoop.time(kintone, app));
      RunTiming source = runs.source(List.of(app), deals, Map.of());
      report.timing(work, "Source", deals.size(), source);
      report.timing(
          work,
          "Source, 256 KB producer batches",
          deals.size(),
          runs.source(List.of(app), deals, LARGE_BATCHES));
      RunTiming export = cli.export(kintone, app, deals);
      report.timing(work, EXPORT, deals.size(), export);

      report.speedUp(work, source, export, 3);
      report.simulatorShare(work, source);
    }
  }
}
