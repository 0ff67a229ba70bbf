package io.github.kintoneconnect.benchmarks;

import com.fasterxml.jackson.databind.MappingIterator;
import com.fasterxml.jackson.databind.SequenceWriter;
import com.fasterxml.jackson.dataformat.csv.CsvMapper;
import com.fasterxml.jackson.dataformat.csv.CsvSchema;
import io.github.kintoneconnect.cluster.ProjectCheckout;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * Cybozu's command line, at the version that testing/conformance/ pins, from its launch to its
 * exit.
 */
final class CliKintone {
  private static final CsvMapper CSV = new CsvMapper();
  private static final long SAMPLE_MILLIS = 100;

  private final String script =
      ProjectCheckout.root()
          .resolve("testing/conformance/node_modules/@kintone/cli/cli.js")
          .toString();
  private final Path output;
  private final Path input;
  private final Path log;

  CliKintone(Path folder) {
    output = folder.resolve("cli-output.csv");
    input = folder.resolve("cli-input.csv");
    log = folder.resolve("cli.log");
  }

  String versions() throws IOException, InterruptedException {
    node(List.of("--version"));
    String node = Files.readString(output).strip();
    node(List.of(script, "--version"));
    return "Node.js " + node + ", cli-kintone " + Files.readString(output).strip();
  }

  /** Exports an app that holds the records to a file, and checks the file. */
  RunTiming export(KintoneSimulator kintone, SimulatedApp app, BenchmarkRecords records)
      throws IOException, InterruptedException {
    RunTiming timing = time(kintone, app, "export");
    BenchmarkRecords.Check check = records.check("cli-kintone's export");
    try (MappingIterator<Map<String, String>> rows =
        CSV.readerForMapOf(String.class)
            .with(CsvSchema.emptySchema().withHeader())
            .readValues(output.toFile())) {
      rows.forEachRemaining(row -> check.arrived(code -> BenchmarkRecords.cell(row.get(code))));
    }
    check.complete();
    return timing;
  }

  /** Upserts the records from a file, and checks the app. */
  RunTiming upsert(KintoneSimulator kintone, SimulatedApp app, BenchmarkRecords records)
      throws IOException, InterruptedException {
    try (SequenceWriter rows = CSV.writer().writeValues(input.toFile())) {
      rows.write(BenchmarkRecords.CODES);
      for (int index = 0; index < records.size(); index++) {
        rows.write(records.values(index).values().stream().map(BenchmarkRecords::cell).toList());
      }
    }
    RunTiming timing =
        time(
            kintone,
            app,
            "import",
            "--file-path",
            input.toString(),
            "--update-key",
            BenchmarkRecords.KEY);
    records.checkStoredIn(app);
    return timing;
  }

  private RunTiming time(KintoneSimulator kintone, SimulatedApp app, String... command)
      throws IOException, InterruptedException {
    List<String> arguments = new ArrayList<>(List.of(script, "record"));
    arguments.addAll(List.of(command));
    arguments.addAll(
        List.of(
            "--base-url",
            kintone.baseUrl(),
            "--app",
            Long.toString(app.id()),
            "--api-token",
            app.token()));
    RunTimer timer = new RunTimer(kintone);
    double cpu = node(arguments);
    Instant end = Instant.now();
    timer.stop();
    return timer.until(end, OptionalDouble.of(cpu));
  }

  /** Returns the CPU seconds last seen, since those of an ended process cannot be read. */
  private double node(List<String> arguments) throws IOException, InterruptedException {
    ProcessBuilder builder =
        new ProcessBuilder(Stream.concat(Stream.of("node"), arguments.stream()).toList())
            .redirectOutput(output.toFile())
            .redirectError(log.toFile());
    // Keeps a developer's own KINTONE_* and proxy settings out.
    builder.environment().keySet().retainAll(Set.of("PATH", "HOME"));
    Process process = builder.start();
    double cpu = 0;
    try {
      while (!process.waitFor(SAMPLE_MILLIS, TimeUnit.MILLISECONDS)) {
        cpu = Math.max(cpu, RunTimer.cpuSeconds(process.toHandle()));
      }
    } finally {
      process.destroyForcibly();
    }
    if (process.exitValue() != 0) {
      throw new IllegalStateException("cli-kintone failed: " + Files.readString(log));
    }
    return cpu;
  }
}
