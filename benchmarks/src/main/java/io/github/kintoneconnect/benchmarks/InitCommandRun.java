package io.github.kintoneconnect.benchmarks;

import io.github.kintoneconnect.cluster.ConnectorDefinition;
import io.github.kintoneconnect.cluster.PluginArchive;
import io.github.kintoneconnect.cluster.ProjectCheckout;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Has the archive's own command line write a config, so that users' config is what is timed. */
final class InitCommandRun {
  private InitCommandRun() {}

  static ConnectorDefinition sourceConfig(PluginArchive plugin, Path folder)
      throws IOException, InterruptedException {
    Path config = folder.resolve("init-source.json");
    Path log = folder.resolve("init-source.log");
    Path launcher =
        plugin
            .pluginPath()
            .resolve("kafka-connect-kintone-" + ProjectCheckout.version())
            .resolve("bin/kintone-connect");
    Files.createDirectories(folder);
    try (KintoneSimulator kintone = KintoneSimulator.start()) {
      SimulatedApp app = BenchmarkRecords.emptyApp(kintone);
      ProcessBuilder init =
          new ProcessBuilder(
                  "sh",
                  launcher.toString(),
                  "init",
                  "source",
                  "--url",
                  kintone.baseUrl() + "/k/" + app.id() + "/",
                  "-o",
                  config.toString())
              .redirectErrorStream(true)
              .redirectOutput(log.toFile());
      init.environment().put("KINTONE_API_TOKEN", app.token());
      init.environment().put("JAVA_HOME", System.getProperty("java.home"));
      if (init.start().waitFor() != 0) {
        throw new IllegalStateException("kintone-connect init failed: " + Files.readString(log));
      }
    }
    return ConnectorDefinition.read(config);
  }
}
