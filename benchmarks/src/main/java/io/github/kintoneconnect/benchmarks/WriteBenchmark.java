package io.github.kintoneconnect.benchmarks;

import static io.github.kintoneconnect.benchmarks.BenchmarkReport.format;

import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.Latency;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.Usage;
import java.io.IOException;
import java.util.List;

/** The sink against the server's own time and against cli-kintone's import. */
final class WriteBenchmark {
  private static final String IMPORT = "`cli-kintone record import`";
  private static final int EVENTS = 10_000;

  /** Less server time makes every overhead weigh more, so this can only make the goal harder. */
  private static final double INSERT_LATENCY = 0.25;

  private final BenchmarkCluster cluster;
  private final WarmUp warmUp;
  private final CliKintone cli;
  private final BenchmarkReport report;

  WriteBenchmark(BenchmarkCluster cluster, WarmUp warmUp, CliKintone cli, BenchmarkReport report) {
    this.cluster = cluster;
    this.warmUp = warmUp;
    this.cli = cli;
    this.report = report;
  }

  void newRecords() throws IOException, InterruptedException {
    warmUp.sink();
    String work = "10,000 new records, a quarter of the latencies";
    BenchmarkRecords records = new BenchmarkRecords(EVENTS);
    try (KintoneSimulator kintone =
        KintoneSimulator.start().latency(Latency.slept(INSERT_LATENCY))) {
      SimulatedApp app = BenchmarkRecords.emptyApp(kintone);
      RunTiming sink = new ConnectorRuns(cluster, kintone).sink(List.of(app), records);
      report.timing(work, "Sink", EVENTS, sink);
      RunTiming upsert = cli.upsert(kintone, BenchmarkRecords.emptyApp(kintone), records);
      report.timing(work, IMPORT, EVENTS, upsert);

      Usage usage = app.usage();
      requireWritten(usage, EVENTS);
      double server = RunTimer.seconds(usage.serverTime()) * INSERT_LATENCY;
      withinFivePercent(work, sink.seconds() / server, format("the server's %.1f s", server));
      withinFivePercent(work, sink.seconds() / upsert.seconds(), "the CLI's time");
      report.simulatorShare(work, sink);
      String onWorker = "Sink on the worker, validation included: clean and new";
      report.count(onWorker, usage.writeCalls(), "write calls", 10);
      report.count(onWorker, usage.countedRequests(), "requests", 135);
    }
  }

  void replay() throws IOException, InterruptedException {
    warmUp.sink();
    String work = "Replay of 10,000 with 1% changed, with latencies";
    BenchmarkRecords stored = new BenchmarkRecords(EVENTS);
    BenchmarkRecords revised = new BenchmarkRecords(EVENTS, /* revised= */ true);
    try (KintoneSimulator kintone = KintoneSimulator.start().latency(Latency.slept(1))) {
      SimulatedApp app = stored.seededApp(kintone);
      RunTiming sink = new ConnectorRuns(cluster, kintone).sink(List.of(app), revised);
      requireWritten(app.usage(), EVENTS / 100);
      report.timing(work, "Sink", EVENTS, sink);
      RunTiming upsert = cli.upsert(kintone, stored.seededApp(kintone), revised);
      report.timing(work, IMPORT, EVENTS, upsert);

      report.speedUp(work, sink, upsert, 25);
      report.simulatorShare(work, sink);
    }
  }

  private void withinFivePercent(String work, double ratio, String other) {
    report.goal(work, format("%.3f × %s", ratio, other), "1.05 or less", ratio <= 1.05);
  }

  /** Surplus writes would pass for server time that the sink could not avoid. */
  private static void requireWritten(Usage usage, long records) {
    if (usage.recordsProcessed() != records) {
      throw new IllegalStateException("The sink should write " + records + " records: " + usage);
    }
  }
}
