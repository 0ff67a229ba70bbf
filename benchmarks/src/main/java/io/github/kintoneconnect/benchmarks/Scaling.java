package io.github.kintoneconnect.benchmarks;

import static io.github.kintoneconnect.benchmarks.Report.format;

import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/** Each connector against itself, with ten times the records and with ten times the apps. */
final class Scaling {
  /** Ten times the work, and a fifth more for noise. */
  private static final double LINEAR = 12;

  private static final double FLAT = 1.5;
  private static final int HEAP_SAMPLES = 10;

  /**
   * The worker keeps every message that its producer has buffered. Whether the default 32 MB fills
   * depends on the broker's luck with the CPU, and would hide what the source itself holds.
   */
  private static final Map<String, String> SMALL_PRODUCER_BUFFER =
      Map.of("producer.override.buffer.memory", "1048576");

  private final Stage stage;
  private final WarmUp warmUp;
  private final Report report;

  private enum Side {
    SOURCE("Source"),
    SINK("Sink");

    private final String label;

    Side(String label) {
      this.label = label;
    }
  }

  private record Cost(double seconds, long heapBytes) {}

  Scaling(Stage stage, WarmUp warmUp, Report report) {
    this.stage = stage;
    this.warmUp = warmUp;
    this.report = report;
  }

  void run() throws InterruptedException {
    warmUp.source();
    Cost source = measure(Side.SOURCE, 1, 10_000);
    compare("Source, ten times the records", source, measure(Side.SOURCE, 1, 100_000));
    compare("Source, ten times the apps", source, measure(Side.SOURCE, 10, 10_000));
    warmUp.sink();
    // Whole groups, or only the small run would wait out linger.ms.
    Cost sink = measure(Side.SINK, 1, 6_000);
    compare("Sink, ten times the records", sink, measure(Side.SINK, 1, 60_000));
    compare("Sink, ten times the apps", sink, measure(Side.SINK, 10, 6_000));
  }

  private void compare(String work, Cost small, Cost large) {
    double time = large.seconds() / small.seconds();
    double heap = (double) large.heapBytes() / small.heapBytes();
    report.goal(
        work,
        format("%.1f × the time", time),
        format("Linear: %.0f or less", LINEAR),
        time <= LINEAR);
    report.goal(
        work, format("%.2f × the heap", heap), format("Flat: %.1f or less", FLAT), heap <= FLAT);
  }

  /** Runs twice, as the collections that measure the heap would spoil the time. */
  private Cost measure(Side side, int apps, int records) throws InterruptedException {
    Deals deals = new Deals(records);
    try (KintoneSimulator kintone = KintoneSimulator.start()) {
      List<SimulatedApp> origins =
          side == Side.SOURCE
              ? Stream.generate(() -> deals.seededApp(kintone)).limit(apps).toList()
              : List.of();
      Run run =
          (runs, sourceSettings) ->
              side == Side.SOURCE
                  ? runs.source(origins, deals, sourceSettings)
                  : runs.sink(
                      Stream.generate(() -> Deals.emptyApp(kintone)).limit(apps).toList(), deals);
      Timing timing = run.with(new ConnectorRuns(stage, kintone), Map.of());

      long step = (long) apps * records / HEAP_SAMPLES;
      AtomicLong due = new AtomicLong(1);
      AtomicLong peak = new AtomicLong();
      run.with(
          new ConnectorRuns(
              stage,
              kintone,
              arrived -> {
                if (arrived >= due.get()) {
                  due.set(arrived + step);
                  peak.accumulateAndGet(stage.liveHeapBytes(), Math::max);
                }
              }),
          SMALL_PRODUCER_BUFFER);
      // The fixed start-up would make any growth look less than linear.
      Cost cost = new Cost(timing.seconds() - timing.startUp(), peak.get());
      report.scaled(side.label, apps, records, cost.seconds(), cost.heapBytes());
      return cost;
    }
  }

  private interface Run {
    Timing with(ConnectorRuns runs, Map<String, String> sourceSettings) throws InterruptedException;
  }
}
