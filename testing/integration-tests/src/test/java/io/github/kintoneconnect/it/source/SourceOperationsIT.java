package io.github.kintoneconnect.it.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.ConnectorDefinition;
import io.github.kintoneconnect.it.harness.ClusterTest;
import io.github.kintoneconnect.it.harness.TestCluster;
import io.github.kintoneconnect.simulator.Attachment;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.Permission;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.sample.EveryFieldApp;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

@ClusterTest
class SourceOperationsIT {
  private final KintoneSimulator kintone = KintoneSimulator.start();

  @AfterEach
  void stopSimulator() {
    kintone.close();
  }

  @Test
  void changingTheTaskCountAndATokenKeepsOffsets(TestCluster cluster) {
    SimulatedApp[] apps = {
      Sources.app(kintone, 1), Sources.app(kintone, 1), Sources.app(kintone, 1)
    };
    Connector connector =
        cluster.deploy("source", Sources.settings(cluster, kintone, apps)).awaitRunning(1);
    Stream.of(apps).forEach(app -> cluster.topics().await(Sources.topic(cluster, app), 1));
    await().atMost(Duration.ofMinutes(1)).until(() -> connector.offsets().size() == 3);

    connector.update(
        Map.of(
            "tasks.max",
            "2",
            "kintone.app." + apps[0].id() + ".api.token",
            apps[0].newToken(Permission.VIEW).value()));
    String moved =
        "kafka.connect.kintone:type=source-metrics,connector="
            + connector.name()
            + ",task=1,app="
            + apps[1].id();
    connector.awaitRunning(2);
    for (SimulatedApp app : apps) {
      app.update(1, Map.of());
      assertThat(Sources.story(cluster.topics().await(Sources.topic(cluster, app), 2)))
          .containsExactly("snapshot 1@1", "change 1@2");
    }
    assertThat(cluster.worker().jmx().attributes(moved))
        .containsEntry("records-total", 1L)
        .containsKeys("lag-ms", "deletions-held", "budget-remaining");
    assertThat(cluster.worker().log().entriesWith(apps[1].token())).isEmpty();
  }

  @Test
  void offsetsCanBeSetToATimeAndReset(TestCluster cluster) {
    SimulatedApp app = Sources.app(kintone, 2);
    String since = kintone.clock().instant().toString();
    app.update(2, Map.of());
    kintone.clock().advance(Duration.ofHours(1));
    String topic = Sources.topic(cluster, app);
    Map<String, Object> partition = Map.of("app", "" + app.id());
    Connector connector = cluster.deploy("source", Sources.settings(cluster, kintone, app));
    cluster.topics().await(topic, 2);

    connector.stop();
    assertThatThrownBy(
            () ->
                connector.alterOffsets(
                    List.of(new Connector.Offset(partition, Map.of("since", "yesterday")))))
        .hasMessageContaining("a time with a zone");
    connector.alterOffsets(List.of(new Connector.Offset(partition, Map.of("since", since))));
    connector.resume();
    cluster.topics().await(topic, 3);
    connector.stop();
    connector.resetOffsets();
    connector.resume();
    assertThat(Sources.story(cluster.topics().await(topic, 5)))
        .containsExactly(
            "snapshot 1@1", "snapshot 2@2", "change 2@2", "snapshot 1@1", "snapshot 2@2");
  }

  @Test
  void aWorkerReportsAMistakeOnAnAppsOwnSetting(TestCluster cluster) {
    SimulatedApp app = Sources.app(kintone, 1);
    Map<String, String> settings = Sources.settings(cluster, kintone, app);
    String query = "kintone.app." + app.id() + ".query";
    settings.put(query, "qtty > 1");
    Map<String, List<String>> mistakes =
        cluster
            .worker()
            .connect()
            .validate(new ConnectorDefinition(cluster.name("source"), settings));
    assertThat(mistakes).containsOnlyKeys(query);
    assertThat(mistakes.get(query)).singleElement().asString().contains("Did you mean \"qty\"?");
  }

  @Test
  void theFullestMessageThatTheDefaultsAllowFitsKafkaAsJsonWithItsSchema(TestCluster cluster) {
    SimulatedApp app = kintone.createApp(EveryFieldApp.spec("Files"));
    Random random = new Random(1);
    List<Attachment> files =
        IntStream.of(524_288, 124_000, 100_000, 2_000_000)
            .mapToObj(
                size -> {
                  byte[] content = new byte[size];
                  random.nextBytes(content);
                  return Attachment.of("資料.bin", "application/octet-stream", content);
                })
            .toList();
    app.insert(Map.of(EveryFieldApp.KEY, "K", "files", files));
    Map<String, String> settings = Sources.settings(cluster, kintone, app);
    settings.put("attachments.enabled", "true");
    cluster.deploy("source", settings);

    JsonNode sent =
        cluster
            .topics()
            .await(Sources.topic(cluster, app), 1)
            .get(0)
            .valueJson()
            .at("/payload/files");
    assertThat(sent)
        .extracting(file -> file.get("contentOmitted").textValue())
        .containsExactly(null, null, "message_full", "too_large");
    assertThat(Base64.getDecoder().decode(sent.at("/0/content").textValue()))
        .isEqualTo(files.get(0).content());
  }

  @Test
  void anIsolatedAppAndOneInMaintenanceLeaveTheTaskRunning(TestCluster cluster) {
    SimulatedApp revoked = Sources.app(kintone, 1);
    SimulatedApp closed = Sources.app(kintone, 1);
    SimulatedApp healthy = Sources.app(kintone, 1);
    Map<String, String> settings = Sources.settings(cluster, kintone, revoked, closed, healthy);
    settings.put("app.failure.mode", "isolate");
    Connector connector = cluster.deploy("source", settings);
    Stream.of(revoked, closed, healthy)
        .forEach(app -> cluster.topics().await(Sources.topic(cluster, app), 1));

    revoked.apiToken().revoke();
    closed.startMaintenance();
    await()
        .atMost(Duration.ofMinutes(1))
        .until(
            () ->
                Sources.metric(cluster.worker(), connector, revoked, "app-failed") == 1
                    && Sources.metric(cluster.worker(), connector, closed, "maintenance-ms") > 0);
    healthy.update(1, Map.of());

    cluster.topics().await(Sources.topic(cluster, healthy), 2);
    connector.awaitRunning();
  }
}
