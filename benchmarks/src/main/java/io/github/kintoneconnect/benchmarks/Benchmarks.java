package io.github.kintoneconnect.benchmarks;

import io.github.kintoneconnect.cluster.Checkout;
import io.github.kintoneconnect.cluster.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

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
    Path folder = Checkout.root().resolve("benchmarks/target/run");
    Folders.delete(folder);
    Files.createDirectories(folder);

    CliKintone cli = new CliKintone(folder);
    Report report = new Report();
    Machine machine = new Machine();
    try (Stage stage = new Stage(folder, profile)) {
      WarmUp warmUp = new WarmUp(stage);
      Snapshots snapshots = new Snapshots(stage, warmUp, cli, report);
      Writes writes = new Writes(stage, warmUp, cli, report);
      Map<String, Benchmark> all = new LinkedHashMap<>();
      all.put("snapshot", snapshots::withLatency);
      all.put("throughput", snapshots::withoutLatency);
      all.put("requests", () -> new RequestCounts(report).run(folder));
      all.put("insert", writes::newRecords);
      all.put("replay", writes::replay);
      all.put("scaling", new Scaling(stage, warmUp, report)::run);
      if (!all.keySet().containsAll(names)) {
        throw new IllegalArgumentException("Choose among " + all.keySet() + ", not " + names);
      }
      for (Map.Entry<String, Benchmark> benchmark : all.entrySet()) {
        if (names.isEmpty() || names.contains(benchmark.getKey())) {
          System.err.println("Running " + benchmark.getKey());
          benchmark.getValue().run();
          machine.noteLoad(benchmark.getKey());
        }
      }
      String text = machine.describe(stage.kafkaVersion(), cli.versions()) + report.markdown();
      Files.writeString(folder.resolve("report.md"), text);
      System.out.print(text);
    }
  }
}
