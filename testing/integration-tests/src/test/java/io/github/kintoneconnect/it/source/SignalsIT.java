package io.github.kintoneconnect.it.source;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.LoopbackPorts;
import io.github.kintoneconnect.cluster.PluginArchive;
import io.github.kintoneconnect.cluster.ProjectCheckout;
import io.github.kintoneconnect.cluster.TopicReader;
import io.github.kintoneconnect.cluster.Worker;
import io.github.kintoneconnect.it.harness.ClusterTest;
import io.github.kintoneconnect.it.harness.SharedWorker;
import io.github.kintoneconnect.it.harness.TestCluster;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Polls are an hour apart here, so whatever arrives was asked for by a signal. */
@ClusterTest
class SignalsIT {
  private static final String SECRET = "secret-of-the-signals-test";
  private static final Duration LIMIT = Duration.ofMinutes(2);

  @AutoClose private final KintoneSimulator kintone = KintoneSimulator.start();
  private final SimulatedApp app = Sources.app(kintone, 30);

  @ParameterizedTest
  @EnumSource(SharedWorker.class)
  void webhooksWakeTheSourceAndEachCommandRunsOnce(SharedWorker kind, TestCluster cluster) {
    Worker worker = cluster.worker(kind);
    String events = cluster.createTopic("events", 3);
    cluster.topics().create(Sources.topic(cluster, app), 1);
    deployWebhooks(cluster, worker, kind);
    Connector source = cluster.deploy(worker, "source", settings(cluster)).awaitRunning();

    try (TopicReader topic = cluster.topics().follow(Sources.topic(cluster, app))) {
      assertThat(topic.await(30)).hasSize(30);
      app.update(3, Map.of("qty", 100));
      assertThat(Sources.story(topic.await(1))).containsExactly("change 3@2");
      app.delete(4);
      assertThat(Sources.story(topic.await(1))).containsExactly("delete 4");

      source.stop();
      cluster.topics().send(events, "a", "not a signal");
      cluster.topics().send(events, "b", snapshot("qty > 27"));
      source.resume();
      assertThat(Sources.story(topic.await(3)))
          .containsExactly("snapshot 3@2", "snapshot 29@1", "snapshot 30@1");

      source.stop();
      // In the same partition, so a repeat of the first would come before it.
      cluster.topics().send(events, "b", snapshot("$id = 1"));
      source.resume();
      assertThat(Sources.story(topic.await(1))).containsExactly("snapshot 1@1");
    }
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void aMissingTopicShowsInAMetricAndTheCommandLineReleasesHeldDeletions(
      TestCluster cluster, @TempDir Path folder) throws Exception {
    Map<String, String> settings = settings(cluster);
    cluster.topics().create(Sources.topic(cluster, app), 1);
    Connector source = cluster.deploy("source", settings).awaitRunning();
    assertThat(cluster.topics().await(Sources.topic(cluster, app), 30)).hasSize(30);
    awaitMetric(cluster, source, "signal-topic-unreadable", 1);

    cluster.createTopic("events", 1);
    awaitMetric(cluster, source, "signal-topic-unreadable", 0);
    app.deleteAll();
    String config =
        Files.writeString(
                folder.resolve("source.properties"),
                settings.entrySet().stream()
                    .map(Object::toString)
                    .collect(Collectors.joining("\n")))
            .toString();
    try (PluginArchive archive = PluginArchive.unzip(PluginArchive.built())) {
      assertThat(run(archive, "check", config)).contains("is valid").doesNotContain("signal.");
      assertThat(run(archive, "signal", "poll", config)).contains("at offset 0");
      awaitMetric(cluster, source, "deletions-held", 30);
      run(archive, "signal", "confirm_deletes", config, "--record", "30");
    }

    assertThat(cluster.topics().await(Sources.topic(cluster, app), 60).subList(30, 60))
        .allMatch(message -> message.isTombstone());
  }

  private Map<String, String> settings(TestCluster cluster) {
    Map<String, String> settings = Sources.settings(cluster, kintone, app);
    settings.remove("deletes.interval.ms");
    settings.put("poll.interval.ms", "3600000");
    settings.put("topic.prefix", cluster.name("app"));
    settings.put("signal.topics", cluster.name("events"));
    settings.put("signal.kafka.bootstrap.servers", cluster.bootstrapServers());
    return settings;
  }

  /** Under three converters: Avro, JSON with a schema, and the example's JSON without one. */
  private void deployWebhooks(TestCluster cluster, Worker worker, SharedWorker kind) {
    int port = LoopbackPorts.startOnFree(LoopbackPorts.ANY, free -> free);
    Map<String, String> settings = new HashMap<>(cluster.example("webhook.json").config());
    settings.put("webhook.secret", SECRET);
    settings.put("webhook.port", Integer.toString(port));
    settings.put("webhook.topic", cluster.name("events"));
    settings.putAll(
        switch (kind) {
          case DEFAULT -> cluster.avro().settings();
          case EXACTLY_ONCE -> Map.of("value.converter.schemas.enable", "true");
          case KAFKA_3 -> Map.of();
        });
    cluster.deploy(worker, "webhook", settings).awaitRunning();
    app.addWebhook(URI.create("http://127.0.0.1:" + port + "/kintone/" + SECRET));
  }

  private String snapshot(String query) {
    return "{\"command\": \"snapshot\", \"app\": \""
        + app.id()
        + "\", \"query\": \""
        + query
        + "\"}";
  }

  private void awaitMetric(TestCluster cluster, Connector source, String name, long value) {
    await(name)
        .atMost(LIMIT)
        .until(() -> Sources.metric(cluster.worker(), source, app, name) == value);
  }

  private static String run(PluginArchive archive, String... args)
      throws IOException, InterruptedException {
    Path plugin =
        archive.pluginPath().resolve("kafka-connect-kintone-" + ProjectCheckout.version());
    List<String> command =
        new ArrayList<>(List.of("sh", plugin.resolve("bin/kintone-connect").toString()));
    command.addAll(List.of(args));
    ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
    builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
    builder.environment().put("JDK_JAVA_OPTIONS", "-Xmx256m");
    Process process = builder.start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    return output;
  }
}
