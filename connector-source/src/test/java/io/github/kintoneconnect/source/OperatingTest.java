package io.github.kintoneconnect.source;

import static io.github.kintoneconnect.source.Pipeline.POLL;
import static io.github.kintoneconnect.source.Pipeline.ROUND;
import static io.github.kintoneconnect.source.Pipeline.story;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.FaultRule;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.Gate;
import io.github.kintoneconnect.simulator.Latency;
import io.github.kintoneconnect.simulator.Permission;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import javax.management.ObjectName;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.connect.errors.ConnectException;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;

@Timeout(60)
class OperatingTest {
  @RegisterExtension final Pipeline pipeline = new Pipeline();

  private List<SourceRecord> of(SimulatedApp app) {
    return pipeline.topic.stream()
        .filter(message -> Pipeline.header(message, "kintone.app").equals("" + app.id()))
        .toList();
  }

  private static Stream<Thread> callThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().startsWith("kintone-source-"));
  }

  private void pollUntil(BooleanSupplier condition) {
    while (!condition.getAsBoolean()) {
      pipeline.poll();
    }
  }

  @Test
  void eachAppHasItsOwnSettings() {
    SimulatedApp plain = pipeline.app(2);
    SimulatedApp guest =
        pipeline.app(
            AppSpec.named("Guest").guestSpace(5).fields(Field.number("n"), Field.text("t")));
    guest.seed(3, index -> Map.of("n", index));
    String own = "kintone.app." + guest.id() + ".";
    pipeline
        .set("topic.prefix", "crm")
        .set("kintone.query", "qty = 1")
        .set(own + "guest.space.id", 5)
        .set(own + "topic", "guests")
        .set(own + "query", "n > 0")
        .set(own + "fields", "n");
    pipeline.start().drain();
    assertThat(of(plain)).extracting(SourceRecord::topic).containsExactly("crm." + plain.id());
    assertThat(of(guest)).extracting(SourceRecord::topic).containsExactly("guests", "guests");
    assertThat(of(guest).get(0).valueSchema().fields()).hasSize(3);
  }

  @Test
  void appsAreSpreadOverTasksAndKeepTheirOffsetsWhenTheCountOrATokenChanges() {
    List<SimulatedApp> apps = List.of(pipeline.app(1), pipeline.app(1), pipeline.app(1));
    for (int maxTasks : new int[] {2, 8, 1}) {
      apps.forEach(
          app ->
              pipeline.set(
                  "kintone.app." + app.id() + ".api.token", app.newToken(Permission.VIEW).value()));
      KintoneSourceConnector connector = new KintoneSourceConnector();
      connector.start(pipeline.settings);
      List<Map<String, String>> tasks = connector.taskConfigs(maxTasks);
      assertThat(tasks).hasSize(Math.min(maxTasks, 3));
      for (Map<String, String> task : tasks) {
        pipeline.settings.putAll(task);
        assertThat(pipeline.start().drain().size())
            .isBetween(3 / tasks.size(), (3 + tasks.size() - 1) / tasks.size());
      }
      apps.forEach(app -> app.update(1, Map.of()));
    }
    apps.forEach(
        app ->
            assertThat(story(of(app))).containsExactly("snapshot 1@1", "change 1@2", "change 1@3"));
  }

  @Test
  void anOutageOfHoursInOneAppIsWaitedOutAndHoldsUpNoOther() {
    SimulatedApp down = pipeline.app(1);
    SimulatedApp up = pipeline.app(1);
    pipeline.start().drain();
    FaultRule outage =
        pipeline.kintone.faults().on(call -> call.touches(down)).inject(Fault.html(503));
    down.update(1, Map.of());
    pipeline.run(Duration.ofHours(2));
    up.update(1, Map.of());
    assertThat(pipeline.run(POLL)).hasSize(1);
    assertThat(pipeline.metric(down, "lag-ms")).isGreaterThan(Duration.ofHours(2).toMillis());
    assertThat(pipeline.metric(up, "lag-ms")).isLessThanOrEqualTo(POLL.toMillis());
    assertThat(outage.hits()).isBetween(100, 300);
    outage.clear();
    pipeline.run(ROUND);
    assertThat(story(of(down))).containsExactly("snapshot 1@1", "change 1@2");
  }

  @Test
  void hangingCallsHoldUpNoOtherAppAndStopDoesNotWaitForThem() throws Exception {
    List<SimulatedApp> hanging = Stream.generate(() -> pipeline.app(1)).limit(4).toList();
    SimulatedApp healthy = pipeline.app(1);
    Gate gate = new Gate();
    pipeline
        .kintone
        .faults()
        .on(call -> hanging.stream().anyMatch(call::touches))
        .inject(Fault.holdRequest(gate));
    pipeline.start().poll();
    pipeline.kintone.clock().advance(Duration.ofSeconds(2));
    pollUntil(() -> !of(healthy).isEmpty());
    pipeline.stop();
    for (Thread thread : callThreads().toList()) {
      thread.join();
    }
    assertThat(pipeline.topic).hasSize(1);
    assertThat(
            ManagementFactory.getPlatformMBeanServer()
                .queryNames(new ObjectName("kafka.connect.kintone:*"), null))
        .isEmpty();
    assertThat(pipeline.log()).as("a call that the stop cancelled").doesNotContain("Retrying");
    gate.open();
  }

  @Test
  void backlogsHoldUpNoOtherAppAndOnlyAFewPagesAreReadAhead() {
    List<SimulatedApp> large = Stream.generate(() -> pipeline.app(2000)).limit(8).toList();
    SimulatedApp small = pipeline.app(1);
    pipeline.start();
    pollUntil(
        () -> {
          assertThat(
                  large.stream().mapToLong(app -> app.usage().recordsRead()).sum()
                      - pipeline.topic.size())
              .isLessThanOrEqualTo(4 * 500);
          return !of(small).isEmpty();
        });
    assertThat(pipeline.topic.size()).isLessThan(8 * 2000);
  }

  @Test
  void theNextPageIsFetchedWhileTheWorkerProduces() throws InterruptedException {
    pipeline.app(600);
    Gate secondPage = new Gate();
    FaultRule rule =
        pipeline
            .kintone
            .faults()
            .on(call -> call.query().contains("$id > 500 "))
            .inject(Fault.holdResponse(secondPage));
    pipeline.start();
    pollUntil(() -> !pipeline.topic.isEmpty());
    secondPage.awaitArrival(Duration.ofSeconds(30));
    assertThat(rule.hits()).isEqualTo(1);
    secondPage.open();
  }

  @Test
  void aLoneAppAsksForThePageAfterTheNextWithoutAnotherPoll() throws InterruptedException {
    pipeline.app(1600);
    Gate thirdPage = new Gate();
    pipeline
        .kintone
        .faults()
        .on(call -> call.query().contains("$id > 1000 "))
        .inject(Fault.holdResponse(thirdPage));
    pipeline.start();
    pollUntil(() -> !pipeline.topic.isEmpty());
    thirdPage.awaitArrival(Duration.ofSeconds(30));
    assertThat(pipeline.topic).hasSize(500);

    pollUntil(() -> pipeline.topic.size() == 1000);
    thirdPage.open();
    assertThat(pipeline.drain()).hasSize(600);
  }

  @Test
  void aPageThatFailsAheadOfItsTurnIsRetriedAfterThePageBeforeIsEmitted() {
    SimulatedApp app = pipeline.app(1200);
    pipeline
        .kintone
        .faults()
        .on(call -> call.query().contains("$id > 500 "))
        .once()
        .inject(Fault.cutOffResponse());

    assertThat(pipeline.start().drain()).hasSize(500);
    assertThat(pipeline.metric(app, "retries-total")).isEqualTo(1);
    assertThat(pipeline.run(POLL)).hasSize(700);
    assertThat(pipeline.compacted()).hasSize(1200);
  }

  @Test
  void aPageThatTimesOutNamesTheSettingThatLetsTheAppThrough() {
    SimulatedApp large = pipeline.app(250);
    Gate never = new Gate();
    pipeline
        .kintone
        .faults()
        .on(call -> call.touches(large) && call.query().endsWith("asc limit 500"))
        .inject(Fault.holdRequest(never));
    pipeline.set("kintone.request.timeout.ms", 1_000).start();
    pollUntil(() -> pipeline.log().contains("lower page.size"));

    SimulatedApp small = pipeline.app(250);
    pipeline.stop();
    large.resetUsage();
    pipeline
        .set("kintone.request.timeout.ms", 60_000)
        .set("kintone.app." + large.id() + ".page.size", " 100 ")
        .start()
        .drain();

    assertThat(of(large)).hasSize(250);
    assertThat(large.usage().countedRequests()).isEqualTo(2 + 3);
    assertThat(small.usage().countedRequests()).isEqualTo(2 + 1);
    never.open();
  }

  @Test
  void anOutageBeyondTheRetryTimeoutFailsTheTask() {
    pipeline.app(1);
    pipeline.kintone.faults().onAnyCall().inject(Fault.html(502));
    pipeline.set("retry.timeout.ms", 60_000).start().run(Duration.ofSeconds(59));
    assertThatThrownBy(() -> pipeline.run(ROUND))
        .isInstanceOf(ConnectException.class)
        .hasMessageContainingAll("retry.timeout.ms", "HTTP 502");
  }

  @Test
  void aRevokedTokenFailsTheTaskWithoutTombstonesOrSecrets() {
    SimulatedApp app = pipeline.app(3);
    pipeline.start().drain();
    app.apiToken().revoke();
    StringWriter trace = new StringWriter();
    catchThrowableOfType(ConnectException.class, () -> pipeline.run(ROUND))
        .printStackTrace(new PrintWriter(trace));
    assertThat(trace.toString())
        .contains("Stopped reading app " + app.id(), "Check the credentials");
    assertThat(trace + pipeline.log() + pipeline.topic + pipeline.offsets.of(app.id()))
        .doesNotContain(app.token());
    app.apiToken().restore();
    assertThat(pipeline.start().run(ROUND)).isEmpty();
  }

  @Test
  void aLongSnapshotReportsProgressWithAnEstimate() {
    SimulatedApp app = pipeline.app(2200);
    Gate lastPage = new Gate();
    pipeline.kintone.latency(Latency.chargedToClock(100));
    pipeline
        .kintone
        .faults()
        .on(call -> call.query().contains("$id > 2000 "))
        .once()
        .inject(Fault.holdRequest(lastPage));
    // Calls side by side would each add their time to the one simulated clock.
    pipeline.set("snapshot.threads", 1).start();
    pollUntil(() -> pipeline.topic.size() == 2000);
    assertThat(
            Stream.of(
                    "snapshot-running",
                    "snapshot-records-read",
                    "snapshot-records-remaining",
                    "records-total")
                .map(name -> pipeline.metric(app, name)))
        .containsExactly(1L, 2000L, 200L, 2000L);
    assertThat(pipeline.log()).contains("has read 1500 of 2200 records, with about 28 s to go");
    lastPage.open();
    pipeline.drain();
    assertThat(pipeline.metric(app, "snapshot-running")).isZero();
  }

  @Test
  void aHandWrittenOffsetStartsFromItsTimeAndLaterDeletionsAreFound() {
    SimulatedApp app = pipeline.app(3);
    Map<String, ?> offset = Map.of("since", "2026-04-01T09:15:30+09:00");
    app.update(2, Map.of());
    pipeline.kintone.clock().advance(Duration.ofHours(1));
    assertThat(
            new KintoneSourceConnector()
                .alterOffsets(Map.of(), Map.of(Map.of("app", "" + app.id()), offset)))
        .isTrue();
    pipeline.offsets.set(app.id(), offset);
    assertThat(story(pipeline.start().drain())).containsExactly("change 2@2");
    app.delete(1);
    assertThat(story(pipeline.start().drain())).containsExactly("delete 1");
  }

  @Test
  void alterOffsetsAcceptsAResetAndRefusesWhatATaskCouldNotUse() {
    KintoneSourceConnector connector = new KintoneSourceConnector();
    assertThat(connector.alterOffsets(Map.of(), Collections.singletonMap(Map.of("stale", 1), null)))
        .isTrue();
    assertThatThrownBy(
            () ->
                connector.alterOffsets(
                    Map.of(), Map.of(Map.of("app", 1), Map.of("since", "2026-04-01T00:00Z"))))
        .hasMessageContaining("id in quotes");
    assertThatThrownBy(
            () ->
                connector.alterOffsets(
                    Map.of(), Map.of(Map.of("app", "1"), Map.of("since", "2026-04-01"))))
        .hasMessageContaining("a time with a zone");
  }

  @Test
  void anOffsetOfAnUnknownVersionStopsTheTaskFromStarting() {
    pipeline.offsets.set(pipeline.app(1).id(), Map.of("version", 2L, "cursor", "x"));
    assertThatThrownBy(pipeline::start)
        .isInstanceOf(ConnectException.class)
        .hasMessageContainingAll("\"version\" is \"2\"", "Nothing was reset");
  }

  @Test
  void aPreviewShowsWhatTheTaskEmits() {
    SimulatedApp app = pipeline.app(700);
    SourcePreview.App preview =
        SourcePreview.of(pipeline.set("kintone.query", "qty > 50").settings, 600).get(0);
    List<SourceRecord> emitted = pipeline.start().drain().subList(0, 600);
    assertThat(preview.records())
        .extracting(SourceRecord::value)
        .isEqualTo(emitted.stream().map(SourceRecord::value).toList());
    assertThat(
            List.of(
                preview.topic(),
                preview.keySchema(),
                preview.valueSchema(),
                preview.matchingRecords()))
        .containsExactly(
            emitted.get(0).topic(), emitted.get(0).keySchema(), emitted.get(0).valueSchema(), 650L);
    app.apiToken().revoke();
    assertThatThrownBy(() -> SourcePreview.of(pipeline.settings, 1))
        .isInstanceOf(ConfigException.class)
        .hasMessageStartingWith("kintone.app." + app.id() + ".api.token: ");
  }

  @Test
  void aSlowWorkerDoesNotMakeFinishedPagesPileUp() {
    List<SimulatedApp> apps = Stream.generate(() -> pipeline.app(1)).limit(20).toList();
    pipeline.start().drain();
    apps.forEach(app -> app.update(1, Map.of()));
    pipeline.kintone.clock().advance(POLL);
    LongSupplier ahead =
        () ->
            apps.stream().mapToLong(app -> pipeline.metric(app, "records-total")).sum()
                - pipeline.topic.size();

    for (int polls = 0; polls < 8; polls++) {
      int before = pipeline.topic.size();
      pollUntil(() -> pipeline.topic.size() > before);
      while (ahead.getAsLong() < 4
          || callThreads().anyMatch(thread -> thread.getState() == Thread.State.RUNNABLE)) {
        Thread.onSpinWait();
      }
      // A step can be counted an instant before it ends.
      assertThat(ahead.getAsLong()).isLessThanOrEqualTo(8);
      pipeline.kintone.clock().advance(Duration.ofSeconds(2));
    }
  }
}
