package io.github.kintoneconnect.it.sink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.Worker;
import io.github.kintoneconnect.it.harness.ClusterTest;
import io.github.kintoneconnect.it.harness.TestCluster;
import io.github.kintoneconnect.simulator.ApiCall;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.FaultRule;
import io.github.kintoneconnect.simulator.Gate;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What only a real worker can show: its polls, commits, rebalances and error handling. */
@ClusterTest
class SinkWorkerIT {
  private static final Duration PATIENCE = Duration.ofSeconds(90);
  private static final Duration DEFAULT_COMMIT_INTERVAL = Duration.ofMinutes(1);

  @Test
  void onADefaultWorkerABacklogGoesInFullCallsAndALoneEventNeedsNoCommit(TestCluster cluster) {
    try (SinkFixture sink = new SinkFixture(cluster, 1)) {
      sink.sendNumbered(10_000, -1);
      Worker worker =
          cluster.startWorker(
              options ->
                  options.setting(
                      "offset.flush.interval.ms",
                      Long.toString(DEFAULT_COMMIT_INTERVAL.toMillis())));
      Connector connector = cluster.deploy(worker, "sink", sink.settings).awaitRunning();
      sink.awaitCommitted(connector, 10_000);
      System.out.println("Clean and new on a worker: " + sink.app.usage());

      assertThat(sink.app.size()).isEqualTo(10_000);
      assertThat(sink.app.usage().writeCalls()).isLessThanOrEqualTo(10);
      assertThat(sink.app.usage().countedRequests()).isLessThanOrEqualTo(135);
      assertThat(worker.jmx().attributes(sink.metricsOf(connector)))
          .containsEntry("written-total", 10_000L)
          .containsEntry("rejected-total", 0L);

      // The worker has just committed, and left alone would sleep in its poll until the next time.
      cluster.topics().send(sink.topic, "lone", "{\"amount\": 1}");
      await().atMost(DEFAULT_COMMIT_INTERVAL.dividedBy(2)).until(() -> sink.app.size() == 10_001);
      assertThat(worker.log().text()).doesNotContain(sink.app.token());
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void withoutToleranceTheTaskFailsAtTheBadEventAndCommitsNothingFromIt(
      boolean hasReporter, TestCluster cluster) {
    try (SinkFixture sink = new SinkFixture(cluster, 1)) {
      sink.sendNumbered(2_000, 137);
      Connector connector = (hasReporter ? sink.withDeadLetters("none") : sink).deploy();

      assertThat(connector.awaitFailure())
          .contains("offset 137 with key \"K137\"", "Field \"amount\": \"12abc\" is not a number");
      sink.awaitCommitted(connector, 137);
      assertThat(cluster.topics().committedOffsets(connector.consumerGroup(), sink.topic))
          .containsExactly(Map.entry(0, 137L));
      assertThat(sink.app.size()).isEqualTo(137);
    }
  }

  @Test
  void aRebalanceWithAFullBufferLosesNothing(TestCluster cluster) {
    try (SinkFixture sink =
        new SinkFixture(cluster, 2)
            .with("bulk.max.requests", "2", "consumer.override.heartbeat.interval.ms", "200")) {
      FaultRule outage = sink.kintone.faults().on(ApiCall::isWrite).inject(Fault.html(503));
      sink.sendNumbered(3_000, -1);
      Connector connector = sink.deploy().awaitRunning();
      await()
          .atMost(PATIENCE)
          .until(() -> outage.hits() > 0 && buffered(cluster, connector, sink) >= 400);

      Map<String, Object> member =
          Map.of(
              "bootstrap.servers",
              cluster.bootstrapServers(),
              "group.id",
              connector.consumerGroup(),
              "enable.auto.commit",
              false);
      try (var visitor =
          new KafkaConsumer<>(member, new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
        visitor.subscribe(List.of(sink.topic));
        await()
            .atMost(PATIENCE)
            .pollInSameThread()
            .until(
                () ->
                    visitor.poll(Duration.ofMillis(100)) != null
                        && !visitor.assignment().isEmpty());
      }
      assertThat(buffered(cluster, connector, sink)).isLessThan(900);
      assertThat(cluster.topics().committedOffsets(connector.consumerGroup(), sink.topic).values())
          .allMatch(offset -> offset == 0);
      outage.clear();
      sink.awaitCommitted(connector, 3_000);

      assertThat(sink.app.size()).isEqualTo(3_000);
    }
  }

  @Test
  void aCallThatOutlastsThePollIntervalEvictsNoConsumer(TestCluster cluster)
      throws InterruptedException {
    Duration pollInterval = Duration.ofSeconds(5);
    try (SinkFixture sink =
        new SinkFixture(cluster, 1)
            .with(
                "consumer.override.max.poll.interval.ms",
                Long.toString(pollInterval.toMillis()),
                "consumer.override.heartbeat.interval.ms",
                "200",
                "skip.unchanged",
                "false")) {
      Gate gate = new Gate();
      sink.kintone.faults().on(ApiCall::isWrite).once().inject(Fault.holdResponse(gate));
      sink.sendNumbered(50, -1);
      Connector connector = sink.deploy();
      gate.awaitArrival(PATIENCE);

      await()
          .during(pollInterval.multipliedBy(2))
          .pollInterval(Duration.ofSeconds(1))
          .atMost(PATIENCE)
          .until(
              () ->
                  cluster
                          .topics()
                          .committedOffsets(connector.consumerGroup(), sink.topic)
                          .getOrDefault(0, 0L)
                      == 0);
      gate.open();
      sink.awaitCommitted(connector, 50);

      assertThat(sink.app.usage().recordsWritten()).isEqualTo(50);
      assertThat(cluster.worker().log().entriesWith(connector.name()))
          .isNotEmpty()
          .noneMatch(entry -> entry.contains("poll timeout has expired"));
    }
  }

  private static long buffered(TestCluster cluster, Connector connector, SinkFixture sink) {
    return (Long) cluster.worker().jmx().attribute(sink.metricsOf(connector), "buffered-events");
  }
}
