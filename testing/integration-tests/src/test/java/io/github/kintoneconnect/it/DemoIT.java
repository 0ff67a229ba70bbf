package io.github.kintoneconnect.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.kintoneconnect.cluster.ProjectCheckout;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.sample.OrdersApp;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The demo on a user's own app, for which the simulator stands in. */
@DisabledOnOs(OS.WINDOWS)
class DemoIT {
  @AutoClose private final KintoneSimulator kintone = KintoneSimulator.start();
  private final SimulatedApp app = kintone.createApp(OrdersApp.spec("受注管理").id(12));
  @TempDir Path folder;
  private Process demo;

  @AfterEach
  void end() {
    demo.destroyForcibly();
  }

  @Test
  void itPrintsTheAppWritesNothingAndLeavesNoProcessBehind() throws Exception {
    app.seed(3, OrdersApp.records(1));

    start(
        Map.of(
            "KINTONE_BASE_URL",
            kintone.baseUrl(),
            "KINTONE_API_TOKEN",
            app.token(),
            "KINTONE_APP",
            "12"));

    await()
        .atMost(Duration.ofMinutes(3))
        .until(() -> output().contains("SO-000003") || !demo.isAlive());
    assertThat(output()).contains("snapshot {\"_id\":3,").doesNotContain(app.token());
    List<ProcessHandle> children = demo.descendants().toList();
    demo.destroy();
    demo.waitFor();
    assertThat(children).hasSize(2).noneMatch(ProcessHandle::isAlive);
    assertThat(app.usage().writeCalls()).isZero();
  }

  @Test
  void someOfTheVariablesAreAnsweredWithTheRest() throws Exception {
    start(Map.of("KINTONE_APP", "12"));

    assertThat(demo.waitFor()).isEqualTo(2);
    assertThat(output()).contains("also set KINTONE_BASE_URL and KINTONE_API_TOKEN");
  }

  @Test
  void aBadAppIdIsAnsweredBeforeAnythingStarts() throws Exception {
    start(
        Map.of(
            "KINTONE_BASE_URL",
            kintone.baseUrl(),
            "KINTONE_API_TOKEN",
            app.token(),
            "KINTONE_APP",
            "orders"));

    assertThat(demo.waitFor()).isEqualTo(2);
    assertThat(output()).contains("KINTONE_APP must be").doesNotContain("broker");
  }

  private void start(Map<String, String> variables) throws IOException {
    String classPath =
        ProjectCheckout.built("testing/demo-runner", "demo-runner.jar")
            + ":"
            + Files.readString(ProjectCheckout.built("testing/demo-runner", "classpath.txt"));
    ProcessBuilder builder =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                classPath,
                "io.github.kintoneconnect.demo.Demo")
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve("output").toFile());
    builder.environment().keySet().removeIf(name -> name.startsWith("KINTONE_"));
    builder.environment().putAll(variables);
    demo = builder.start();
  }

  private String output() throws IOException {
    return new String(Files.readAllBytes(folder.resolve("output")), UTF_8);
  }
}
