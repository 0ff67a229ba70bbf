package io.github.kintoneconnect.benchmarks;

import static io.github.kintoneconnect.benchmarks.BenchmarkReport.format;

import io.github.kintoneconnect.cluster.FolderCleanup;
import io.github.kintoneconnect.cluster.ProjectCheckout;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Runs the connectors' cost tests, and sets the figures that they print against the limits. */
final class RequestCounts {
  private static final List<String> MODULES = List.of("connector-source", "connector-sink");
  private static final String REQUESTS = "requests";
  private static final int EVENTS = 10_000;

  private final BenchmarkReport report;
  private String printed = "";

  RequestCounts(BenchmarkReport report) {
    this.report = report;
  }

  void run(Path folder) throws IOException, InterruptedException {
    Path log = folder.resolve("cost-tests.log");
    for (String module : MODULES) {
      FolderCleanup.delete(reports(module));
    }
    int status =
        new ProcessBuilder(
                "mvn",
                "-B",
                "-Dquick",
                "--fail-at-end",
                "-pl",
                String.join(",", MODULES),
                "-am",
                "test",
                "-Dtest=CostTest,MillionRecordsTest",
                "-Dsurefire.failIfNoSpecifiedTests=false")
            .directory(ProjectCheckout.root().toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start()
            .waitFor();
    StringBuilder output = new StringBuilder();
    for (String module : MODULES) {
      try (Stream<Path> files = Files.list(reports(module))) {
        for (Path file : files.filter(it -> it.toString().endsWith("-output.txt")).toList()) {
          output.append(Files.readString(file));
        }
      }
    }
    printed = output.toString();
    source();
    sink();
    if (status != 0) {
      report.count("The cost tests' own checks", "Failed: see " + log.getFileName(), "", false);
    }
  }

  private void source() {
    report.count(
        "Source: snapshot of 10,000",
        most("Snapshot of 10000: (\\d+)"),
        REQUESTS,
        10_000 / 500 + 5);
    report.count(
        "Source: snapshot of 1,000,001 small records, in a 256 MB heap",
        most("Snapshot: (\\d+)"),
        REQUESTS,
        1_000_001 / 500 + 5);
    report.count(
        "Source: an idle day, up to 500 records",
        most("Idle day with 100: (\\d+)"),
        REQUESTS,
        3500);
    report.count(
        "Source: an idle day, more records", most("Idle day with 1200: (\\d+)"), REQUESTS, 3500);
    burst(600, "update", "edits");
    burst(10_000, "update", "edits");
    burst(10_000, "backdated", "backdated inserts");
    burst(30_000, "insert", "inserts");
    report.count(
        "Source: finding one deletion among 1,000,001, the worst of five places",
        most("Deletion of \\d+: (\\d+)"),
        REQUESTS,
        20);
    double slowest =
        RunTimer.seconds(Duration.parse(found(printed, "Slowest edit: (\\S+)").get(0)));
    report.count(
        "Source: from an edit to the task's output, the slowest of 60",
        format("%.1f simulated seconds", slowest),
        "31",
        slowest <= 31);
  }

  private void burst(int changes, String kind, String name) {
    String busy = "Burst of " + changes + " " + kind + ": ";
    long idle = most("Idle: (\\d+) requests\\R(?:(?!Idle: ).*\\R)*?" + busy);
    report.count(
        format("Source: a burst of %,d %s", changes, name),
        most(busy + "(\\d+)") - idle,
        "requests above idle",
        4L * changes / 500 + 10);
  }

  private void sink() {
    for (String test : List.of("Clean and new", "1% bad")) {
      String work =
          test.equals("1% bad") ? "Sink: 1% bad in ways the form shows" : "Sink: clean and new";
      report.count(work, usage(test, "writeCalls"), "write calls", 10);
      report.count(work, usage(test, "countedRequests"), REQUESTS, 135);
      report.count(work, usage(test, "rollbacks"), "rollbacks", 0);
    }
    processed("Sink: 0.1% bad lookups, the worst of three seeds", "0.1% bad customer", 1.6);
    processed("Sink: 0.1% unknown users, the worst of three seeds", "0.1% bad owner", 1.6);
    processed("Sink: all lookups bad", "All lookups bad", 2);
    report.count(
        "Sink: all lookups bad", usage("All lookups bad", "countedRequests"), REQUESTS, 5000);
    processed("Sink: all users unknown", "All users bad", 2);
    report.count(
        "Sink: all users unknown",
        found(printed, "All users bad: .*\\R\\{(.*)}").stream()
            .flatMap(days -> Stream.of(days.split(",")))
            .mapToLong(day -> Long.parseLong(day.substring(day.indexOf('=') + 1)))
            .max()
            .orElseThrow(),
        format("requests in a day, of %,d in all", usage("All users bad", "countedRequests")),
        5000);
    String replay = "Sink: a replay with 1% changed";
    report.count(replay, usage("Replay", "recordsWritten"), "records written", 100);
    report.count(replay, usage("Replay", "countedRequests"), REQUESTS, 45);
    report.count(
        "Sink: 100 keys, each updated 100 times",
        usage("Hot keys", "recordsWritten"),
        "records written",
        600);
  }

  private void processed(String work, String test, double limit) {
    double each = (double) usage(test, "recordsProcessed") / EVENTS;
    report.count(
        work,
        format("%.2f records processed an event", each),
        format("%.1f", limit),
        each <= limit);
  }

  private long usage(String test, String counter) {
    return most(Pattern.quote(test) + ": Usage\\[.*\\b" + counter + "=(\\d+)");
  }

  private long most(String pattern) {
    return found(printed, pattern).stream().mapToLong(Long::parseLong).max().orElseThrow();
  }

  /** The first group of each match that starts a line. There is at least one. */
  static List<String> found(String text, String pattern) {
    List<String> figures =
        Pattern.compile("^" + pattern, Pattern.MULTILINE)
            .matcher(text)
            .results()
            .map(match -> match.group(1))
            .toList();
    if (figures.isEmpty()) {
      throw new IllegalStateException(
          "No cost test printed a line like "
              + pattern
              + ". See benchmarks/target/run/cost-tests.log.");
    }
    return figures;
  }

  private static Path reports(String module) {
    return ProjectCheckout.root().resolve(module).resolve("target/surefire-reports");
  }
}
