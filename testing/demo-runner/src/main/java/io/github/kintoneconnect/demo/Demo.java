package io.github.kintoneconnect.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.kintoneconnect.cluster.ClusterException;
import io.github.kintoneconnect.cluster.ProjectCheckout;
import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.common.KafkaException;

/** Chooses between the simulated mirror and a real app's stream, and sets the exit status. */
public final class Demo {
  private static final int FAILED = 1;
  private static final int USAGE = 2;

  private Demo() {}

  public static void main(String[] args) throws IOException {
    boolean once = List.of(args).contains("--once");
    DemoOutput output = new DemoOutput(new PrintStream(System.out, true, UTF_8));
    Optional<String> misuse = RealAppDemo.misuse(System.getenv(), once);
    if (misuse.isPresent()) {
      System.err.println(misuse.get());
      System.exit(USAGE);
    }
    String started =
        DateTimeFormatter.ofPattern("yyyyMMdd-HHmmss-")
            .format(LocalDateTime.now(ZoneId.systemDefault()));
    Path folder =
        Files.createTempDirectory(
            Files.createDirectories(ProjectCheckout.root().resolve("target/demo")), started);
    System.setProperty("org.slf4j.simpleLogger.logFile", folder.resolve("demo.log").toString());
    output.detail("Logs: " + ProjectCheckout.root().relativize(folder));

    boolean agreed = false;
    try (DemoCluster demoCluster = new DemoCluster(folder, output)) {
      if (RealAppDemo.isAskedFor(System.getenv())) {
        new RealAppDemo(demoCluster, output).run(System.getenv());
      } else {
        agreed = new MirrorDemo(demoCluster, output).run(once);
      }
    } catch (ClusterException | UncheckedIOException | KafkaException e) {
      if (DemoCluster.isEnding()) {
        return;
      }
      output.say("The demo stopped. " + e.getMessage());
    }
    System.exit(agreed ? 0 : FAILED);
  }
}
