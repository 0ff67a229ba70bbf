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

  /** Kafka 4's defaults, in place of the larger batches that init asks for. */
  static final Map<String, String> DEFAULT_BATCHES =
      Map.of("producer.override.batch.size", "16384", "producer.override.linger.ms", "5");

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
      long loopRequests = app.usage().countedRequests();
      report.timing(work, LOOP, records.size(), loop);
      RunTiming export = cli.export(kintone, app, records);
      report.timing(work, EXPORT, records.size(), export);
      ConnectorRuns runs = new ConnectorRuns(cluster, kintone);

      RunTiming serial = runs.source(List.of(app), records, Map.of("snapshot.threads", "1"));
      report.timing(work, "Source, 1 thread", records.size(), serial);
      report.speedUpOverLoop(work + ", 1 thread", serial, loop, 0.95);
      report.speedUp(work + ", 1 thread", serial, export, 1);

      app.resetUsage();
      RunTiming parallel = runs.source(List.of(app), records, Map.of());
      report.timing(work, "Source, 4 threads", records.size(), parallel);
      report.speedUpOverLoop(work + ", 4 threads", parallel, loop, 3);
      report.speedUp(work + ", 4 threads", parallel, export, 3);
      compareRequests(work + ", 4 threads", app, loopRequests);
      report.simulatorShare(work + ", 4 threads", parallel);

      SimulatedApp sparse = records.appWithGaps(kintone);
      String side = "4 threads, half of the ids gone";
      report.timing(
          work, "Source, " + side, records.size(), runs.source(List.of(sparse), records, Map.of()));
      compareRequests(work + ", " + side, sparse, loopRequests);
    }
  }

  /** The source's count includes its validation and the reading of the form. */
  private void compareRequests(String work, SimulatedApp app, long loopRequests) {
    long requests = app.usage().countedRequests();
    report.goal(
        work,
        format("%,d requests, to the loop's %,d", requests, loopRequests),
        "At most 25% more",
        requests * 4 <= loopRequests * 5);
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
          "Source, Kafka's default batches",
          records.size(),
          runs.source(List.of(app), records, DEFAULT_BATCHES));
      RunTiming export = cli.export(kintone, app, records);
      report.timing(work, EXPORT, records.size(), export);

      report.speedUp(work, source, export, 3.5);
      report.simulatorShare(work, source);
    }
  }
}
