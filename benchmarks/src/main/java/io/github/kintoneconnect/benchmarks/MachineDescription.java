package io.github.kintoneconnect.benchmarks;

import static io.github.kintoneconnect.benchmarks.BenchmarkReport.format;

import com.sun.management.OperatingSystemMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** The conditions of a run. */
final class MachineDescription {
  private final OperatingSystemMXBean system =
      ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);
  private final Instant start = Instant.now();
  private final List<String> loads = new ArrayList<>();

  MachineDescription() {
    loads.add(load() + " at the start");
  }

  void noteLoad(String finished) {
    loads.add(load() + " after `" + finished + "`");
  }

  String describe(String kafka, String cli) throws IOException {
    return format(
        "Measured in %.1f minutes on %d cores (%s) with %d GB of memory: %s, JDK %s, Kafka %s, %s."
            + " The one-minute load average, which includes the benchmarks, was %s.\n",
        Duration.between(start, Instant.now()).toSeconds() / 60.0,
        system.getAvailableProcessors(),
        processor(),
        system.getTotalMemorySize() >> 30,
        system.getName(),
        System.getProperty("java.version"),
        kafka,
        cli,
        String.join(", ", loads));
  }

  private String load() {
    return format("%.1f", system.getSystemLoadAverage());
  }

  private String processor() throws IOException {
    Path linux = Path.of("/proc/cpuinfo");
    return (Files.exists(linux) ? Files.readAllLines(linux) : List.<String>of())
        .stream()
            .filter(line -> line.startsWith("model name"))
            .map(line -> line.substring(line.indexOf(':') + 1).strip())
            .findFirst()
            .orElse(system.getArch());
  }
}
