package io.github.kintoneconnect.sink;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.FaultRule;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Topics that share an app's buffer or its budget. */
class SeveralTopicsTest extends SinkTestBase {
  private final SimulatedApp app = app(Field.text("code").unique());
  private final SimulatedApp other = app();

  private static void fill(FakeWorker sink, String topic, int events) {
    for (int i = 0; i < events; i++) {
      sink.append(topic, null, null, null, Map.of("key", topic + "-" + i));
    }
  }

  private void sendToOtherApp(FakeWorker sink, String topic) {
    sink.settings.put("kintone.topic." + topic + ".app", Long.toString(other.id()));
    sink.settings.put("kintone.topic." + topic + ".api.token", other.token());
  }

  @ParameterizedTest
  @CsvSource({"'', false", "'', true", "unwrap, false"})
  void aFullBufferAlsoPausesTheTopicsThatHaveNothingInIt(String transforms, boolean twoApps) {
    FaultRule outage = kintone.faults().on(call -> call.touches(app)).inject(Fault.html(503));
    FakeWorker sink =
        sink(app, "topics.regex", ".*", "transforms", transforms, "bulk.max.requests", "1");
    for (int shop = 0; shop < 4; shop++) {
      fill(sink, "shop" + shop, 500);
    }
    if (twoApps) {
      sendToOtherApp(sink, "apart");
      fill(sink, "apart", 1);
    }

    assertThat(sink.runFor(Duration.ofMinutes(1)).metric("buffered-events")).isEqualTo(500);
    assertThat(other.size()).isEqualTo(twoApps ? 1 : 0);
    outage.clear();
    sink.drain();
    assertThat(app.size()).isEqualTo(2_000);
  }

  @Test
  void aFullBufferDoesNotPauseATopicThatATransformMaySendElsewhere() {
    kintone.faults().on(call -> call.touches(app)).inject(Fault.html(503));
    FakeWorker sink = sink(app, "transforms", "rename", "bulk.max.requests", "1");
    sink.renaming = topic -> topic.replace("db.", "");
    sendToOtherApp(sink, "apart");
    fill(sink, "db.shop", 1_000);
    fill(sink, "db.apart", 1);

    assertThat(sink.runFor(Duration.ofMinutes(1)).metric("buffered-events")).isEqualTo(500);
    assertThat(sink.committed("db.apart")).isEqualTo(1);
    assertThat(other.size()).isEqualTo(1);
  }

  private FakeWorker twoRoutesOnASmallBudget() {
    return sink(
        app,
        "kintone.daily.request.budget",
        "200",
        "batch.size",
        "5",
        "kintone.topic.trickle.update.key",
        "code");
  }

  @Test
  void aTrickleDoesNotTakeEveryTurnOfABudgetThatRunsLow() {
    FakeWorker sink = twoRoutesOnASmallBudget();
    fill(sink, "bulk", 1_000);
    long beforeSlowing = sink.runFor(Duration.ofMinutes(1)).committed("bulk");

    for (int i = 0; i < 12 * 6; i++) {
      sink.append("trickle", null, null, null, Map.of("code", "C" + i));
      sink.runFor(Duration.ofMinutes(10));
    }

    assertThat(sink.committed("bulk")).isGreaterThan(beforeSlowing);
    assertThat(sink.committed("trickle")).isPositive();
    assertThat(app.requestsByDay().values()).allMatch(requests -> requests <= 200);
  }

  @Test
  void aTrickleThatTheBudgetSlowsDoesNotHoldUpABacklog() {
    FakeWorker sink = twoRoutesOnASmallBudget();
    fill(sink, "bulk", 300);
    sink.drain().append("trickle", null, null, null, Map.of("code", "C"));
    assertThat(sink.runFor(Duration.ofMinutes(1)).committed("trickle")).isZero();

    fill(sink, "bulk", 100);

    assertThat(sink.runFor(Duration.ofMinutes(1)).committed("bulk")).isEqualTo(400);
  }
}
