package io.github.kintoneconnect.it.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.ConnectorDefinition;
import io.github.kintoneconnect.cluster.Message;
import io.github.kintoneconnect.it.harness.ClusterTest;
import io.github.kintoneconnect.it.harness.SharedWorker;
import io.github.kintoneconnect.it.harness.TestCluster;
import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.CommentMention;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.FaultRule;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Every app of a domain, and comments. */
@ClusterTest
class WholeDomainIT {
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  @AutoClose private final KintoneSimulator kintone = KintoneSimulator.start();

  @ParameterizedTest
  @EnumSource(names = {"DEFAULT", "EXACTLY_ONCE"})
  void appsComeAndGoAndKeepTheirOffsets(SharedWorker kind, TestCluster cluster) {
    kintone.accounts().addUser("etl", "ETL").password("etl", "s3cret");
    String prefix = cluster.name("all");
    Connector connector = cluster.deploy(cluster.worker(kind), "source", everyApp(cluster, prefix));
    SimulatedApp first = app(AppSpec.named("First").id(1));
    SimulatedApp second = app(AppSpec.named("Second").id(3));
    SimulatedApp guest = app(AppSpec.named("Guest").id(4).guestSpace(9));
    List.of(1, 3, 4).forEach(id -> cluster.topics().await(prefix + "." + id, 1));
    connector.awaitRunning(2);

    // The other two apps change places.
    first.deleteApp();
    await().atMost(PATIENCE).until(() -> discoveryMetric(cluster, kind, connector, "apps") == 2);
    await()
        .atMost(PATIENCE)
        .until(
            () ->
                readsApp(cluster, kind, connector, 0, second)
                    && readsApp(cluster, kind, connector, 1, guest));

    FaultRule outage =
        kintone.faults().on(call -> call.api().startsWith("apps")).inject(Fault.html(503));
    connector.restart();
    await().atMost(PATIENCE).until(() -> outage.hits() > 5);
    second.update(1, Map.of());
    guest.update(1, Map.of());

    for (int id : List.of(3, 4)) {
      assertThat(operations(cluster.topics().await(prefix + "." + id, 2)))
          .containsExactly("snapshot", "change");
    }
    assertThat(operations(cluster.topics().readAll(prefix + ".1"))).containsExactly("snapshot");
    connector.awaitRunning(2);
  }

  @Test
  void aStandaloneWorkerBootsWhileTheAppsCannotBeListed(TestCluster cluster) {
    kintone.accounts().addUser("etl", "ETL").password("etl", "s3cret");
    SimulatedApp app = app(AppSpec.named("First").id(1));
    FaultRule outage =
        kintone.faults().on(call -> call.api().startsWith("apps")).inject(Fault.html(503));
    String prefix = cluster.name("all");

    cluster.startStandaloneWorker(
        List.of(
            new ConnectorDefinition(cluster.name("every"), everyApp(cluster, prefix))
                .with(Map.of("validation.mode", "lenient")),
            new ConnectorDefinition(
                cluster.name("next"), Sources.settings(cluster, kintone, app))));

    assertThat(cluster.topics().await(Sources.topic(cluster, app), 1)).hasSize(1);
    outage.clear();
    assertThat(cluster.topics().await(prefix + ".1", 1)).hasSize(1);
  }

  @Test
  void theCommentsTopicFollowsTheAppThroughAStop(TestCluster cluster) {
    kintone.accounts().addUser("sato", "佐藤");
    SimulatedApp app = Sources.app(kintone, 3);
    app.addComment(1, "確認しました", CommentMention.user("sato"));
    app.addComment(2, "gone with its record");
    Map<String, String> settings = new HashMap<>(cluster.example("source-comments.json").config());
    settings.remove("kintone.api.token");
    settings.putAll(Sources.settings(cluster, kintone, app));
    String topic = Sources.topic(cluster, app) + ".comments";
    Connector connector = cluster.deploy("source", settings);

    Message first = cluster.topics().await(topic, 2).get(0);
    JsonNode value = first.valueJson();
    assertThat(first.keyText()).isEqualTo("{\"_id\":1,\"_comment_id\":1}");
    assertThat(value.get("text").asText()).isEqualTo("佐藤 確認しました ");
    assertThat(value.get("mentions").toString())
        .isEqualTo("[{\"code\":\"sato\",\"type\":\"USER\"}]");
    assertThat(Sources.metric(cluster.worker(), connector, app, "comments-walk-ms")).isPositive();

    connector.stop();
    app.deleteComment(1, 1);
    app.delete(2);
    app.addComment(3, "while stopped");
    connector.resume();

    assertThat(cluster.topics().await(topic, 5).subList(2, 5))
        .extracting(
            message -> message.keyJson().get("_id") + (message.isTombstone() ? " gone" : " new"))
        .containsExactlyInAnyOrder("1 gone", "2 gone", "3 new");
  }

  @Test
  void commentsPassTheAvroConverter(TestCluster cluster) {
    SimulatedApp app = Sources.app(kintone, 1);
    app.addComment(1, "アブロ");
    Map<String, String> settings = Sources.settings(cluster, kintone, app);
    settings.putAll(cluster.avro().settings());
    settings.put("comments.enabled", "true");
    cluster.deploy("source", settings);

    Message message = cluster.topics().await(Sources.topic(cluster, app) + ".comments", 1).get(0);

    assertThat(cluster.avro().decode(message.value()).toString()).contains("アブロ", "Administrator");
  }

  private SimulatedApp app(AppSpec spec) {
    SimulatedApp app = kintone.createApp(spec.fields(Field.number("qty")));
    app.insert(Map.of("qty", 1));
    return app;
  }

  private Map<String, String> everyApp(TestCluster cluster, String prefix) {
    Map<String, String> settings = new HashMap<>(cluster.example("source-every-app.json").config());
    settings.putAll(
        Map.of(
            "kintone.base.url", kintone.baseUrl(),
            "kintone.username", "etl",
            "kintone.password", "s3cret",
            "kintone.daily.request.budget", "0",
            "topic.prefix", prefix,
            "tasks.max", "2",
            "poll.interval.ms", "100",
            "deletes.interval.ms", "300",
            "apps.discovery.interval.ms", "500"));
    return settings;
  }

  private static long discoveryMetric(
      TestCluster cluster, SharedWorker kind, Connector connector, String name) {
    return (Long)
        cluster
            .worker(kind)
            .jmx()
            .attribute(
                "kafka.connect.kintone:type=source-discovery-metrics,connector=" + connector.name(),
                name);
  }

  private static boolean readsApp(
      TestCluster cluster, SharedWorker kind, Connector connector, int task, SimulatedApp app) {
    return !cluster
        .worker(kind)
        .jmx()
        .names(
            "kafka.connect.kintone:type=source-metrics,connector="
                + connector.name()
                + ",task="
                + task
                + ",app="
                + app.id())
        .isEmpty();
  }

  private static List<String> operations(List<Message> messages) {
    return messages.stream().map(message -> message.headers().get("kintone.op")).toList();
  }
}
