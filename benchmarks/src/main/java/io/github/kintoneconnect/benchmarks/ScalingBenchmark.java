package io.github.kintoneconnect.benchmarks;

import static io.github.kintoneconnect.benchmarks.BenchmarkReport.format;

import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;
import java.util.stream.Stream;

/** Each connector against itself, with ten times the records and with ten times the apps. */
final class ScalingBenchmark {
  private static final int TIMES = 10;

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

  private final BenchmarkCluster cluster;
  private final WarmUp warmUp;
  private final BenchmarkReport report;

  private enum Side {
    SOURCE("Source"),
    SINK("Sink");

    private final String label;

    Side(String label) {
      this.label = label;
    }
  }

  /** So many records in each of so many apps. */
  private record Work(Side side, int apps, int records) {
    int size() {
      return apps * records;
    }
  }

  private record Cost(double seconds, long heapBytes) {}

  ScalingBenchmark(BenchmarkCluster cluster, WarmUp warmUp, BenchmarkReport report) {
    this.cluster = cluster;
    this.warmUp = warmUp;
    this.report = report;
  }

  void source() throws InterruptedException {
    warmUp.source();
    scale(Side.SOURCE, 10_000);
  }

  void sink() throws InterruptedException {
    warmUp.sink();
    // Whole groups, or only the small run would wait out linger.ms.
    scale(Side.SINK, 6_000);
  }

  /** All times come first, as the collections that measure the heap also shrink it. */
  private void scale(Side side, int records) throws InterruptedException {
    List<Work> works =
        List.of(
            new Work(side, 1, records),
            new Work(side, 1, TIMES * records),
            new Work(side, TIMES, records));
    List<Double> seconds = new ArrayList<>();
    for (Work work : works) {
      seconds.add(seconds(work, TIMES * records / work.size()));
    }
    List<Cost> costs = new ArrayList<>();
    for (Work work : works) {
      Cost cost = new Cost(seconds.get(costs.size()), peakHeapBytes(work));
      report.scaled(side.label, work.apps(), work.records(), cost.seconds(), cost.heapBytes());
      costs.add(cost);
    }
    compare(side.label + ", ten times the records", costs.get(0), costs.get(1));
    compare(side.label + ", ten times the apps", costs.get(0), costs.get(2));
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

  /** The mean of so many runs. One small run is too short to meet its share of collections. */
  private double seconds(Work work, int runs) throws InterruptedException {
    double total = 0;
    for (int run = 0; run < runs; run++) {
      RunTiming timing = run(work, Map.of(), arrived -> {});
      // The fixed start-up would make any growth look less than linear.
      total += timing.seconds() - timing.startUp();
    }
    return total / runs;
  }

  private long peakHeapBytes(Work work) throws InterruptedException {
    AtomicLong due = new AtomicLong(1);
    AtomicLong peak = new AtomicLong();
    run(
        work,
        SMALL_PRODUCER_BUFFER,
        arrived -> {
          if (arrived >= due.get()) {
            due.set(arrived + work.size() / HEAP_SAMPLES);
            peak.accumulateAndGet(cluster.liveHeapBytes(), Math::max);
          }
        });
    return peak.get();
  }

  private RunTiming run(Work work, Map<String, String> sourceSettings, LongConsumer progress)
      throws InterruptedException {
    BenchmarkRecords records = new BenchmarkRecords(work.records());
    try (KintoneSimulator kintone = KintoneSimulator.start()) {
      boolean source = work.side() == Side.SOURCE;
      List<SimulatedApp> apps =
          Stream.generate(
                  () -> source ? records.seededApp(kintone) : BenchmarkRecords.emptyApp(kintone))
              .limit(work.apps())
              .toList();
      ConnectorRuns runs = new ConnectorRuns(cluster, kintone, progress);
      return source ? runs.source(apps, records, sourceSettings) : runs.sink(apps, records);
    }
  }
}
