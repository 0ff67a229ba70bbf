package io.github.kintoneconnect.benchmarks;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The Markdown tables that benchmarks add their rows to. Tables without rows are left out. */
final class BenchmarkReport {
  private final Table goals = new Table("Goals", "Work", "Measured", "Goal", "Result");
  private final Table timings =
      new Table(
          "Timings",
          "Work",
          "Side",
          "Seconds",
          "Of which start-up",
          "Records a second",
          "CPU seconds",
          "Broker's CPU",
          "Simulator's CPU");
  private final Table simulator =
      new Table("The simulator's share", "Work", "Measured", "At most", "Result");
  private final Table scaling =
      new Table(
          "Scaling",
          "Connector",
          "Apps",
          "Records in each",
          "Seconds after start-up",
          "Peak live heap, MB");
  private final Table requests =
      new Table("Request counts", "Work", "Counted", "At most", "Result");

  private static final class Table {
    private final String head;
    private final List<String> rows = new ArrayList<>();

    Table(String title, String... columns) {
      head = "\n### " + title + "\n\n" + line(columns) + "|---".repeat(columns.length) + "|\n";
    }

    void add(String... cells) {
      rows.add(line(cells));
      System.err.print("  " + line(cells));
    }

    String markdown() {
      return rows.isEmpty() ? "" : head + String.join("", rows);
    }

    private static String line(String... cells) {
      return "| " + String.join(" | ", cells) + " |\n";
    }
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not worth a dependency.
  static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }

  void goal(String work, String measured, String goal, boolean met) {
    goals.add(work, measured, goal, result(met));
  }

  void speedUp(String work, RunTiming connector, RunTiming cli, double goal) {
    double ratio = cli.seconds() / connector.seconds();
    goal(work, format("%.2f × the CLI's speed", ratio), atLeast(goal), ratio >= goal);
  }

  void speedUpOverLoop(String work, RunTiming connector, RunTiming loop, double goal) {
    double ratio = loop.seconds() / connector.seconds();
    goal(work, format("%.2f × the loop's speed", ratio), atLeast(goal), ratio >= goal);
  }

  private static String atLeast(double goal) {
    return BigDecimal.valueOf(goal).stripTrailingZeros().toPlainString() + " or more";
  }

  void timing(String work, String side, int records, RunTiming timing) {
    timings.add(
        work,
        side,
        format("%.2f", timing.seconds()),
        format("%.2f", timing.startUp()),
        format("%,.0f", records / timing.seconds()),
        timing.cpu().isPresent() ? format("%.1f", timing.cpu().getAsDouble()) : "",
        timing.brokerCpu().isPresent() ? format("%.1f", timing.brokerCpu().getAsDouble()) : "",
        format("%.1f", timing.simulatorCpu()));
  }

  /** Judges whether the simulator's own work, as against its latencies, decided a timing. */
  void simulatorShare(String work, RunTiming fastest) {
    double share = fastest.simulatorCpu() / fastest.seconds();
    simulator.add(
        work,
        format("Its CPU time is %.0f%% of the connector's elapsed time", share * 100),
        "50%",
        result(share <= 0.5));
  }

  void scaled(String connector, int apps, int records, double seconds, long heapBytes) {
    scaling.add(
        connector,
        Integer.toString(apps),
        format("%,d", records),
        format("%.2f", seconds),
        format("%.1f", heapBytes / 1048576.0));
  }

  void count(String work, long counted, String unit, long limit) {
    count(work, format("%,d %s", counted, unit), format("%,d", limit), counted <= limit);
  }

  void count(String work, String counted, String limit, boolean met) {
    requests.add(work, counted, limit, result(met));
  }

  String markdown() {
    return Stream.of(goals, timings, scaling, simulator, requests)
        .map(Table::markdown)
        .collect(Collectors.joining());
  }

  private static String result(boolean met) {
    return met ? "met" : "**missed**";
  }
}
