package io.github.kintoneconnect.it.sink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.Message;
import io.github.kintoneconnect.it.harness.ClusterTest;
import io.github.kintoneconnect.it.harness.TestCluster;
import io.github.kintoneconnect.simulator.ApiCall;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.FaultRule;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.Permission;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** What stops one app or one record, on a real worker. */
@ClusterTest
class SinkAppFaultsIT {
  private static final Duration PATIENCE = Duration.ofSeconds(90);

  @Test
  void maintenanceIsWaitedOutWhileAnotherAppGoesOn(TestCluster cluster) {
    try (SinkFixture sink = new SinkFixture(cluster, 1).withDeadLetters("all")) {
      String otherTopic = addOtherApp(cluster, sink);
      sink.app.startMaintenance();
      sink.sendNumbered(300, -1);
      Connector connector = sink.deploy().awaitRunning();
      await()
          .atMost(PATIENCE)
          .ignoreExceptions()
          .until(() -> metric(cluster, connector, sink, "maintenance-ms") > 0);

      cluster.topics().send(otherTopic, "A", "{}");
      cluster.topics().awaitCommitted(connector.consumerGroup(), otherTopic, 1);
      assertThat(committed(cluster, connector, sink)).isZero();
      sink.app.endMaintenance();

      await().atMost(PATIENCE).until(() -> committed(cluster, connector, sink) == 300);
      assertThat(sink.app.size()).isEqualTo(300);
      assertThat(cluster.topics().readAll(sink.deadLetters)).isEmpty();
    }
  }

  @Test
  void anIsolatedAppWaitsUncommittedWithABoundedBufferWhileAnotherGoesOn(TestCluster cluster) {
    try (SinkFixture sink =
        new SinkFixture(cluster, 1)
            .withDeadLetters("all")
            .with("app.failure.mode", "isolate", "bulk.max.requests", "2")) {
      String otherTopic = addOtherApp(cluster, sink);
      Connector connector = sink.deploy().awaitRunning();
      sink.app.apiToken().permit(Permission.VIEW);
      sink.sendNumbered(3_000, -1);
      await()
          .atMost(PATIENCE)
          .ignoreExceptions()
          .until(() -> metric(cluster, connector, sink, "app-failed") == 1);

      cluster.topics().send(otherTopic, "A", "{}");
      cluster.topics().awaitCommitted(connector.consumerGroup(), otherTopic, 1);

      assertThat(committed(cluster, connector, sink)).isZero();
      assertThat(metric(cluster, connector, sink, "buffered-events")).isBetween(1L, 900L);
      assertThat(cluster.worker().log().entriesWith(connector.name()))
          .anyMatch(entry -> entry.contains("ERROR") && entry.contains("GAIA_NO01"));

      // A restart tries the app at once. The task's own next try would take three minutes.
      sink.app.apiToken().permit(Permission.VIEW, Permission.ADD, Permission.EDIT);
      connector.restart();
      sink.awaitCommitted(connector, 3_000);
      assertThat(sink.app.size()).isEqualTo(3_000);
      assertThat(cluster.topics().readAll(sink.deadLetters)).isEmpty();
    }
  }

  @Test
  void aLockedRecordCostsOneDeadLetterAndALostPermissionNone(TestCluster cluster) {
    try (SinkFixture sink = new SinkFixture(cluster, 1).withDeadLetters("all")) {
      sink.kintone.accounts().addUser("sink", "Sink").password("sink", "correct horse");
      sink.with("kintone.username", "sink", "kintone.password", "correct horse")
          .settings
          .remove("kintone.api.token");
      sink.app.insert(Map.of("key", "K137"));
      sink.app.permissions().denyEdit(record -> record.text("key").equals("K137"));
      sink.sendNumbered(300, -1);
      Connector connector = sink.deploy();

      sink.awaitCommitted(connector, 300);
      sink.app.permit("sink", Permission.VIEW);
      cluster.topics().send(sink.topic, "K1", "{\"amount\": 1000}");

      assertThat(connector.awaitFailure()).contains("CB_NO02", "whole app");
      assertThat(committed(cluster, connector, sink)).isEqualTo(300);
      assertThat(sink.app.size()).isEqualTo(300);
      List<Message> letters = cluster.topics().readAll(sink.deadLetters);
      assertThat(letters).hasSize(1);
      assertThat(letters.get(0).headers().get("__connect.errors.exception.message"))
          .contains("key \"K137\"", "CB_NO02");
    }
  }

  @Test
  void aPausedSinkWritesWhatItHasBufferedAndAStoppedOneDoesNot(TestCluster cluster) {
    try (SinkFixture sink = new SinkFixture(cluster, 1)) {
      FaultRule outage = sink.kintone.faults().on(ApiCall::isWrite).inject(Fault.databaseLocked());
      sink.sendNumbered(10, -1);
      Connector connector = sink.deploy();
      await().atMost(PATIENCE).until(() -> outage.hits() > 0);

      connector.stop();
      await()
          .atMost(PATIENCE)
          .until(
              () ->
                  cluster.worker().log().entriesWith(connector.name()).stream()
                      .anyMatch(entry -> entry.contains("Stopped the sink task")));
      assertThat(committed(cluster, connector, sink)).isZero();
      long triesBefore = outage.hits();
      connector.resume();
      await().atMost(PATIENCE).until(() -> outage.hits() > triesBefore);
      connector.pause();
      assertThat(sink.app.size()).isZero();
      outage.clear();

      await().atMost(PATIENCE).until(() -> sink.app.size() == 10);
    }
  }

  private static String addOtherApp(TestCluster cluster, SinkFixture sink) {
    SimulatedApp other = sink.kintone.createApp("Other", Field.text("key").unique());
    String topic = cluster.createTopic("other", 1);
    sink.with(
        "topics",
        sink.topic + "," + topic,
        "kintone.topic." + topic + ".app",
        Long.toString(other.id()),
        "kintone.topic." + topic + ".api.token",
        other.token());
    return topic;
  }

  private static long committed(TestCluster cluster, Connector connector, SinkFixture sink) {
    return cluster
        .topics()
        .committedOffsets(connector.consumerGroup(), sink.topic)
        .getOrDefault(0, 0L);
  }

  private static long metric(
      TestCluster cluster, Connector connector, SinkFixture sink, String name) {
    return (Long) cluster.worker().jmx().attribute(sink.metricsOf(connector), name);
  }
}
