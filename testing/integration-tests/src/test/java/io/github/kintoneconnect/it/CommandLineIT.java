package io.github.kintoneconnect.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.cluster.PluginArchive;
import io.github.kintoneconnect.cluster.ProjectCheckout;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.sample.OrdersApp;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The archive's launcher, with no Kafka on the class path. */
@DisabledOnOs(OS.WINDOWS)
class CommandLineIT {
  @AutoClose private final KintoneSimulator kintone = KintoneSimulator.start();
  @AutoClose private final PluginArchive archive = PluginArchive.unzip(PluginArchive.built());
  private final SimulatedApp orders = kintone.createApp(OrdersApp.spec("受注管理").id(1));
  @TempDir Path folder;

  @Test
  void everyCommandRunsFromTheUnzippedArchive() throws Exception {
    orders.seed(3, OrdersApp.records(1));
    String page = kintone.baseUrl() + "/k/1/";
    Files.writeString(folder.resolve("events.ndjson"), "{\"受注番号\": \"SO-000002\", \"状況\": \"紛失\"}");

    run(0, "init", "source", "--url", page, "-o", "source.json");
    run(0, "init", "sink", "--url", page, "-o", "sink.json");

    assertThat(run(0, "check", "source.json")).contains("3 records");
    assertThat(run(0, "preview", "source.json")).hasLineCount(4).contains("\"受注番号\":\"SO-000003\"");
    assertThat(run(3, "dry-run", "sink.json", "events.ndjson")).contains("reject", "紛失");
    assertThat(run(0, "--version")).contains(ProjectCheckout.version());
    assertThat(orders.usage().writeCalls()).isZero();
    assertThat(plugin().resolve("doc/licenses/kafka/NOTICE")).isNotEmptyFile();
  }

  private Path plugin() {
    return archive.pluginPath().resolve("kafka-connect-kintone-" + ProjectCheckout.version());
  }

  private String run(int expectedStatus, String... args) throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(List.of("sh", plugin().resolve("bin/kintone-connect").toString()));
    command.addAll(List.of(args));
    ProcessBuilder builder =
        new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true);
    builder
        .environment()
        .putAll(
            Map.of(
                "KINTONE_API_TOKEN",
                orders.token(),
                "LC_ALL",
                "C",
                "JAVA_HOME",
                System.getProperty("java.home")));
    Process process = builder.start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isEqualTo(expectedStatus);
    return output;
  }
}
