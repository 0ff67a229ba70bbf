package io.github.kintoneconnect.benchmarks;

import io.github.kintoneconnect.cluster.FolderCleanup;
import io.github.kintoneconnect.cluster.KafkaVersion;
import io.github.kintoneconnect.cluster.ProjectCheckout;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Runs the named benchmarks, or all of them, and prints the report. */
public final class Benchmarks {
  private static final String PROFILE = "--profile";

  private Benchmarks() {}

  private interface Benchmark {
    void run() throws IOException, InterruptedException;
  }

  public static void main(String[] arguments) throws IOException, InterruptedException {
    List<String> names = new ArrayList<>(List.of(arguments));
    boolean profile = names.removeIf(PROFILE::equals);
    if (names.removeIf("scaling"::equals)) {
      names.addAll(List.of("source-scaling", "sink-scaling"));
    }
    if (names.removeIf("signals"::equals)) {
      names.addAll(List.of("webhook-latency", "idle-day", "webhook-losses"));
    }
    Path folder = ProjectCheckout.root().resolve("benchmarks/target/run");
    FolderCleanup.delete(folder);
    Files.createDirectories(folder);

    CliKintone cli = new CliKintone(folder);
    BenchmarkReport report = new BenchmarkReport();
    MachineDescription machine = new MachineDescription();
    boolean all = names.isEmpty();
    if (names.removeIf("requests"::equals) || all) {
      run("requests", () -> new RequestCounts(report).run(folder), machine);
    }
    boolean exactlyOnce = names.removeIf("exactly-once"::equals) || all;
    if (all || !names.isEmpty()) {
      try (BenchmarkCluster cluster =
          new BenchmarkCluster(folder, profile, /* exactlyOnce= */ false)) {
        Map<String, Benchmark> timed = timed(cluster, cli, report);
        for (String name : all ? timed.keySet() : names) {
          run(
              name,
              Objects.requireNonNull(timed.get(name), "There is no benchmark " + name),
              machine);
        }
      }
    }
    if (exactlyOnce) {
      try (BenchmarkCluster cluster =
          new BenchmarkCluster(folder.resolve("exactly-once"), profile, /* exactlyOnce= */ true)) {
        run(
            "exactly-once",
            new SnapshotBenchmark(cluster, new WarmUp(cluster), cli, report)::exactlyOnce,
            machine);
      }
    }
    String text =
        machine.describe(KafkaVersion.KAFKA_4.release(), cli.versions()) + report.markdown();
    Files.writeString(folder.resolve("report.md"), text);
    System.out.print(text);
  }

  private static Map<String, Benchmark> timed(
      BenchmarkCluster cluster, CliKintone cli, BenchmarkReport report) {
    WarmUp warmUp = new WarmUp(cluster);
    SnapshotBenchmark snapshots = new SnapshotBenchmark(cluster, warmUp, cli, report);
    WriteBenchmark writes = new WriteBenchmark(cluster, warmUp, cli, report);
    Map<String, Benchmark> timed = new LinkedHashMap<>();
    timed.put("snapshot", snapshots::withLatency);
    timed.put("throughput", snapshots::withoutLatency);
    timed.put("insert", writes::newRecords);
    timed.put("replay", writes::replay);
    WebhookBenchmark webhooks = new WebhookBenchmark(cluster, report);
    timed.put("webhook-latency", webhooks::latency);
    timed.put("idle-day", new IdleDayBenchmark(cluster, report)::run);
    timed.put("webhook-losses", webhooks::losses);
    ScalingBenchmark scaling = new ScalingBenchmark(cluster, warmUp, report);
    timed.put("source-scaling", scaling::source);
    timed.put("sink-scaling", scaling::sink);
    return timed;
  }

  private static void run(String name, Benchmark benchmark, MachineDescription machine)
      throws IOException, InterruptedException {
    System.err.println("Running " + name);
    benchmark.run();
    machine.noteLoad(name);
  }
}
