package io.github.kintoneconnect.sink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kintoneconnect.simulator.ApiCall;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.MaintenanceScope;
import io.github.kintoneconnect.simulator.Permission;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What stops one app of a task, and how the others go on. */
class OneAppFailsTest extends SinkTestBase {
  private final SimulatedApp app = app(Field.number("n"));
  private final SimulatedApp other = app(Field.number("n"));

  private FakeWorker twoApps(String... settings) {
    FakeWorker sink = sink(app, settings);
    sink.settings.put("kintone.topic.other.app", Long.toString(other.id()));
    sink.settings.put("kintone.topic.other.api.token", other.token());
    return sink;
  }

  private static FakeWorker fill(FakeWorker sink, String topic, int from, int to) {
    IntStream.range(from, to)
        .forEach(i -> sink.append(topic, null, null, null, Map.of("key", "K" + i)));
    return sink;
  }

  @ParameterizedTest
  @EnumSource
  void maintenanceIsWaitedOutSlowlyWhileTheOtherAppGoesOn(MaintenanceScope scope) {
    app.startMaintenance(scope);
    FakeWorker sink = fill(fill(twoApps(), FakeWorker.TOPIC, 0, 300), "other", 0, 300);

    assertThat(logOf(() -> sink.runFor(Duration.ofHours(2))))
        .contains("maintenance of app " + app.id());

    assertThat(sink.committed("other")).isEqualTo(300);
    assertThat(sink.committed()).isZero();
    assertThat(sink.metric("maintenance-ms")).isGreaterThan(Duration.ofMinutes(119).toMillis());
    assertThat(app.usage().countedRequests()).isLessThan(400);

    app.endMaintenance();

    assertThat(sink.runFor(Duration.ofMinutes(1)).committed()).isEqualTo(300);
    assertThat(sink.metric("maintenance-ms")).isZero();
    assertThat(sink.letters).isEmpty();
  }

  @Test
  void aFormThatChangesDuringMaintenanceIsReadBeforeTheNextWrite() {
    FakeWorker sink = sink(app, "unknown.fields", "reject").send("{'key':'A'}").drain();
    app.startMaintenance();
    sink.send("{'key':'B','n':1}").runFor(Duration.ofSeconds(10));
    app.form().rename("n", "amount");
    app.endMaintenance();

    assertThat(sink.drain().rejected()).containsExactly(1L);
  }

  @Test
  void anInsertThatMeetsMaintenanceIsSentAgainOnce() {
    app.startMaintenance();
    FakeWorker sink =
        sink(app, "write.mode", "insert").send("{'n':1}").runFor(Duration.ofMinutes(5));
    app.endMaintenance();

    assertThat(sink.runFor(Duration.ofMinutes(1)).committed()).isEqualTo(1);
    assertThat(app.size()).isEqualTo(1);
  }

  @Test
  void anIsolatedAppWaitsWithABoundedBufferAndResumesByItself() {
    app.apiToken().permit(Permission.VIEW);
    FakeWorker sink =
        fill(
            fill(twoApps("app.failure.mode", "isolate"), FakeWorker.TOPIC, 0, 6_000),
            "other",
            0,
            5_000);

    assertThat(logOf(() -> sink.runFor(Duration.ofHours(1))))
        .contains("ERROR", "App " + app.id() + " has failed", "GAIA_NO01");

    assertThat(sink.committed("other")).isEqualTo(5_000);
    assertThat(sink.committed()).isZero();
    assertThat(sink.paused).extracting(TopicPartition::topic).containsExactly(FakeWorker.TOPIC);
    assertThat(sink.metric("buffered-events")).isLessThanOrEqualTo(4_500);
    assertThat(List.of(sink.metric("app-failed"), sink.metric("app-failed", other.id())))
        .containsExactly(1L, 0L);
    assertThat(app.usage().countedRequests()).isLessThan(100);

    app.apiToken().permit(Permission.VIEW, Permission.ADD, Permission.EDIT);

    assertThat(sink.runFor(Duration.ofMinutes(4)).committed()).isEqualTo(6_000);
    assertThat(sink.metric("app-failed")).isZero();
    assertThat(sink.letters).isEmpty();
  }

  @Test
  void anIsolatedAppResumesWhenItsFormIsMended() {
    app.form().change("key", key -> key.unique(false));
    FakeWorker sink =
        twoApps("kintone.topic.events.app.failure.mode", "isolate").send("{'key':'A'}");
    assertThat(sink.runFor(Duration.ofMinutes(10)).metric("app-failed")).isEqualTo(1);

    app.form().change("key", key -> key.unique(true));

    assertThat(sink.runFor(Duration.ofMinutes(4)).committed()).isEqualTo(1);
  }

  @Test
  void anIsolatedAppIsNotProbedAtEveryTry() {
    app.seed(20, i -> Map.of("key", "K" + i));
    app.form().editable("n", false);
    FakeWorker sink = twoApps("app.failure.mode", "isolate");
    IntStream.range(0, 20).forEach(i -> sink.send(Map.of("key", "K" + i, "n", i)));

    assertThat(sink.runFor(Duration.ofHours(6)).metric("app-failed")).isEqualTo(1);
    assertThat(sink.letters).isEmpty();
    assertThat(app.usage().countedRequests()).isLessThan(750);
  }

  @Test
  void anAppStopsCountingAsFailedWhenAnotherTaskTakesItsEvents() {
    app.apiToken().revoke();
    FakeWorker sink =
        twoApps("app.failure.mode", "isolate").send("{'key':'A'}").runFor(Duration.ofMinutes(1));

    sink.regainAt(1);

    assertThat(sink.runFor(Duration.ofSeconds(1)).metric("app-failed")).isZero();
  }

  @Test
  void theTaskFailsWhenAllItsAppsHave() {
    app.apiToken().revoke();
    other.deleteApp();
    FakeWorker sink =
        twoApps("app.failure.mode", "isolate").send("{'key':'A'}").runFor(Duration.ofMinutes(1));

    assertThatThrownBy(fill(sink, "other", 0, 1)::drain)
        .hasMessageContaining("Every app")
        .hasStackTraceContaining("GAIA_IA02")
        .hasStackTraceContaining("GAIA_AP01");
    assertThat(sink.commit().committed()).isZero();
  }

  @Test
  void anInsertThatMayHaveBeenWrittenFailsTheTaskEvenWhenAppsAreIsolated() {
    kintone.faults().on(ApiCall::isWrite).once().inject(Fault.loseResponse());
    FakeWorker sink =
        twoApps("app.failure.mode", "isolate", "write.mode", "insert").send("{'n':1}");

    assertThatThrownBy(sink::drain).hasMessageContaining("may or may not have added");
    assertThat(app.size()).isEqualTo(1);
  }

  @Test
  void eachTopicThatFallsBackWhileRoutesExistIsWarnedOfOnce() {
    FakeWorker routed = fill(fill(twoApps("topics.regex", ".*"), "othre", 0, 600), "other", 0, 1);
    FakeWorker plain = fill(sink(app, "topics.regex", ".*"), "othre", 0, 1);

    assertThat(logOf(routed::drain))
        .containsOnlyOnce("has no app of its own")
        .contains("The topic othre has");
    assertThat(logOf(plain::drain)).doesNotContain("WARN");
  }
}
