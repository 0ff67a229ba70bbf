package io.github.kintoneconnect.benchmarks;

import static io.github.kintoneconnect.benchmarks.BenchmarkReport.format;

import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.source.KintoneSourceTask;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.common.metrics.PluginMetrics;
import org.apache.kafka.connect.source.SourceRecord;
import org.apache.kafka.connect.source.SourceTaskContext;
import org.apache.kafka.connect.storage.OffsetStorageReader;
import org.jspecify.annotations.Nullable;

/**
 * Counts a day's requests of a source that listens to signals. A worker's clock cannot be moved, so
 * the task runs in this process, on the simulator's clock and with the real broker.
 */
final class IdleDayBenchmark {
  private static final int RECORDS = 10_000;
  private static final int GOAL = 400;

  private final BenchmarkCluster cluster;
  private final BenchmarkReport report;
  private Instant until = Instant.MIN;
  private boolean reached;

  IdleDayBenchmark(BenchmarkCluster cluster, BenchmarkReport report) {
    this.cluster = cluster;
    this.report = report;
  }

  void run() throws InterruptedException {
    try (KintoneSimulator kintone =
        KintoneSimulator.startAt(Instant.parse("2026-04-01T00:00:00Z"))) {
      SimulatedApp app = new BenchmarkRecords(RECORDS).seededApp(kintone);
      KintoneSourceTask task = new KintoneSourceTask(kintone.clock(), wait -> pass(kintone, wait));
      task.initialize(new NoOffsets());
      task.start(WebhookBenchmark.source(cluster, kintone, app, cluster.newTopic()).config());
      try {
        expect(RECORDS, run(task, kintone, Duration.ZERO), "snapshot");
        app.resetUsage();
        expect(0, run(task, kintone, Duration.ofDays(1)), "idle day");
        long requests = app.usage().countedRequests();
        // The count means something only if this set-up finds what no webhook reports.
        app.delete(1);
        app.update(2, Map.of("金額1", "-1"));
        expect(2, run(task, kintone, Duration.ofMinutes(21)), "edit and deletion after it");
        report.goal(
            "An idle app's day, with webhooks, 10-minute polls and deletion checks",
            format("%,d requests", requests),
            "At most " + GOAL,
            requests <= GOAL);
      } finally {
        task.stop();
      }
    }
  }

  private List<SourceRecord> run(KintoneSourceTask task, KintoneSimulator kintone, Duration time)
      throws InterruptedException {
    until = kintone.clock().instant().plus(time);
    reached = false;
    List<SourceRecord> messages = new ArrayList<>();
    while (!reached) {
      messages.addAll(Objects.requireNonNullElse(task.poll(), List.of()));
    }
    return messages;
  }

  private void pass(KintoneSimulator kintone, Duration wait) {
    Duration left = Duration.between(kintone.clock().instant(), until);
    reached = left.compareTo(Duration.ZERO) <= 0;
    if (!reached) {
      kintone.clock().advance(Collections.min(List.of(wait, left)));
    }
  }

  private static void expect(int count, List<SourceRecord> messages, String phase) {
    if (messages.size() != count) {
      throw new IllegalStateException(
          "The " + phase + " gave " + messages.size() + " messages, not " + count + ".");
    }
  }

  private static final class NoOffsets implements SourceTaskContext, OffsetStorageReader {
    @Override
    public Map<String, String> configs() {
      return Map.of();
    }

    @Override
    public OffsetStorageReader offsetStorageReader() {
      return this;
    }

    @Override
    public PluginMetrics pluginMetrics() {
      throw new UnsupportedOperationException("The source has a registry of its own.");
    }

    @Override
    public <T> @Nullable Map<String, Object> offset(Map<String, T> partition) {
      return null;
    }

    @Override
    public <T> Map<Map<String, T>, Map<String, Object>> offsets(
        Collection<Map<String, T>> partitions) {
      return new HashMap<>();
    }
  }
}
