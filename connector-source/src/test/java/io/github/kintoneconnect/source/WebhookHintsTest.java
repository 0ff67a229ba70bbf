package io.github.kintoneconnect.source;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.FaultRule;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.SimulatedRecord;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WebhookHintsTest extends SignalsTestBase {
  @Test
  void anEditAnInsertAndADeletionArriveWithoutAPoll() {
    SimulatedApp app = started(3_000);
    app.addWebhook(signals::send);

    long before = requests(app);
    app.update(7, Map.of("qty", 0));
    assertThat(run(SOON)).containsExactly("change 7@2");
    app.insert(Map.of("title", "new"));
    assertThat(run(SOON)).containsExactly("change 3001@1");
    app.delete(1_234);
    assertThat(run(SOON)).containsExactly("delete 1234");

    assertThat(run(Duration.ofMinutes(1))).isEmpty();
    assertThat(requests(app) - before).isEqualTo(1 + 1 + 3);
  }

  @Test
  void aFalseOrRepeatedWebhookEmitsNothing() {
    SimulatedApp app = started(20);
    app.update(3, Map.of("qty", 0));
    app.delete(4);
    claimSaved(app, 3, 2);
    claimDeleted(app, 4);
    assertThat(run(SOON)).containsExactly("change 3@2", "delete 4");

    claimSaved(app, 3, 2);
    claimDeleted(app, 4);
    claimSaved(app, 5, 99);
    claimSaved(app, 999, 1);
    claimDeleted(app, 6);
    claimDeleted(app, 99_999_999_999L);

    assertThat(run(TWO_POLLS)).isEmpty();
  }

  @Test
  void aWebhookThatComesBeforeItsWriteIsVisibleIsTriedAgain() {
    SimulatedApp app = started(20);
    claimSaved(app, 3, 2);
    claimDeleted(app, 4);
    assertThat(run(Duration.ofSeconds(5))).isEmpty();

    app.update(3, Map.of("qty", 0));
    app.delete(4);

    assertThat(run(Duration.ofSeconds(11))).containsExactly("change 3@2", "delete 4");
  }

  @Test
  void anEditThatLeavesTheFilterIsADeletionAtOnce() {
    pipeline.set("kintone.query", "qty > 0");
    SimulatedApp app = started(20);
    app.addWebhook(signals::send);

    app.update(3, Map.of("qty", 0));

    assertThat(run(SOON)).containsExactly("delete 3");
  }

  @Test
  void webhooksCannotGetALostPermissionPastTheGuard() {
    SimulatedApp app = started(30);
    for (long id = 1; id <= 30; id++) {
      app.hide(id);
    }

    for (long id = 1; id <= 30; id++) {
      claimDeleted(app, id);
      assertThat(run(SOON)).isEmpty();
    }

    assertThat(pipeline.metric(app, "deletions-held")).isEqualTo(30);
  }

  @Test
  void oneFailedCallDoesNotPutADeletionOffToTheNextCheck() {
    SimulatedApp app = started(5);
    app.addWebhook(signals::send);
    FaultRule outage = pipeline.kintone.faults().on(Pipeline::isCount).inject(Fault.html(503));
    app.delete(2);
    assertThat(run(Duration.ofSeconds(1))).isEmpty();

    outage.clear();

    assertThat(run(Duration.ofSeconds(10))).containsExactly("delete 2");
  }

  @Test
  void withDeletionsOffAWebhookDeletesNothing() {
    pipeline.set("deletes.interval.ms", 0);
    SimulatedApp app = started(5);
    app.addWebhook(signals::send);

    app.delete(5);

    assertThat(run(TWO_POLLS)).isEmpty();
  }

  @Test
  void aBurstSharesOneRequest() {
    SimulatedApp app = started(50);
    app.addWebhook(signals::send);
    long before = requests(app);

    for (long id = 1; id <= 50; id++) {
      app.update(id, Map.of("qty", 0));
    }

    assertThat(run(Duration.ofMinutes(1))).hasSize(50);
    assertThat(requests(app) - before).isEqualTo(1);
  }

  @Test
  void aFloodStaysInTheBudgetAndSlowsNoPoll() {
    pipeline.set("kintone.daily.request.budget", 400);
    SimulatedApp app = started(20);

    for (int minute = 0; minute < 23 * 60; minute += 2) {
      claimSaved(app, 3, 99);
      claimDeleted(app, 4);
      send(app, "{'command':'poll','app':'APP'}");
      send(app, "{'command':'snapshot','app':'APP','query':'qty < -" + minute + "'}");
      run(Duration.ofMinutes(2));
      assertThat(pipeline.metric(app, "lag-ms")).isLessThanOrEqualTo(600_000);
    }

    assertThat(requests(app)).isBetween(300L, 400L);
    assertThat(pipeline.metric(app, "budget-slowed")).isZero();
    assertThat(pipeline.log()).contains("Signals for app 1 are waiting");
  }

  @Test
  void anIdleDayCostsAtMost400Requests() {
    SimulatedApp app = started(2_000);
    long before = requests(app);

    assertThat(run(Duration.ofDays(1))).isEmpty();

    assertThat(requests(app) - before).isBetween(144L, 400L);
    assertThat(pipeline.topic).noneMatch(SignalsTestBase::isHeartbeat);
  }

  @Test
  void theHeadersAreEnoughUnderAnyConverter() {
    SimulatedApp app = started(5);
    app.update(1, Map.of("qty", 0));
    signals.send("\0\0\0avro", "kintone.event", "UPDATE_RECORD", "kintone.app", "1");
    assertThat(run(SOON)).containsExactly("change 1@2");

    app.delete(2);
    signals.send(
        null,
        "kintone.event",
        "\"DELETE_RECORD\"",
        "kintone.app",
        "{\"schema\":{\"type\":\"string\"},\"payload\":\"1\"}",
        "kintone.record.id",
        "\"2\"");
    assertThat(run(SOON)).containsExactly("delete 2");
  }

  @Test
  void pollingGoesOnWhileTheTopicCannotBeReadAndAMetricSaysSo() {
    SimulatedApp app = started(5);
    signals.down(true);
    awaitUnreadable(app, 1);
    app.update(1, Map.of("qty", 0));
    send(app, "{'command':'snapshot','app':'APP','query':'$id = 2'}");

    assertThat(story(pipeline.run(TWO_POLLS))).containsExactly("change 1@2");
    assertThat(pipeline.log()).contains("Cannot read the signal topic \"events\"");

    signals.down(false);
    awaitUnreadable(app, 0);
    assertThat(run(SOON)).containsExactly("snapshot 2@1");
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void theTopicEqualsTheAppWhateverHappensToWebhooksCommandsAndTasks(long seed) {
    pipeline.set("page.size", 7).set("kintone.query", "qty > 5");
    pipeline.set("kintone.daily.request.budget", 0);
    SimulatedApp app = started(60);
    app.addWebhook(signals::send);
    pipeline.kintone.webhooks().lose(0.5, seed).repeat(0.5, seed).shuffle(8, seed);
    Random random = new Random(seed);

    for (int step = 0; step < 120; step++) {
      List<SimulatedRecord> records = app.records();
      long id = records.get(random.nextInt(records.size())).id();
      switch (random.nextInt(10)) {
        case 0 -> app.delete(id);
        case 1, 2 -> app.insert(Map.of("qty", random.nextInt(30)));
        case 3 -> send(app, "{'command':'snapshot','app':'APP','query':'$id > " + id + "'}");
        default -> app.update(id, Map.of("qty", random.nextInt(30)));
      }
      signals.awaitRead();
      if (random.nextBoolean()) {
        pipeline.poll();
      } else {
        pipeline.run(Duration.ofSeconds(random.nextInt(20)), 1 + random.nextInt(40));
      }
    }
    pipeline.kintone.webhooks().flush();
    run(TWO_POLLS);

    pipeline.topic.removeIf(SignalsTestBase::isHeartbeat);
    Map<Long, Long> revisions = new TreeMap<>();
    pipeline.topic.stream()
        .filter(message -> message.value() != null)
        .forEach(
            message -> {
              long revision = Pipeline.value(message).getInt64("_revision");
              assertThat(revision)
                  .isGreaterThanOrEqualTo(revisions.getOrDefault(Pipeline.id(message), 0L));
              revisions.put(Pipeline.id(message), revision);
            });
    revisions.keySet().retainAll(pipeline.compacted().keySet());
    assertThat(revisions)
        .isEqualTo(
            app.records().stream()
                .filter(record -> Long.parseLong(record.text("qty")) > 5)
                .collect(Collectors.toMap(SimulatedRecord::id, SimulatedRecord::revision)));
  }

  private void awaitUnreadable(SimulatedApp app, long value) {
    long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(2);
    while (pipeline.metric(app, "signal-topic-unreadable") != value) {
      assertThat(System.nanoTime() - deadline).as("the wait for the metric").isNegative();
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(10));
    }
  }
}
