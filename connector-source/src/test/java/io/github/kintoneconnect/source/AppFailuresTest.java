package io.github.kintoneconnect.source;

import static io.github.kintoneconnect.source.Pipeline.POLL;
import static io.github.kintoneconnect.source.Pipeline.story;
import static io.github.kintoneconnect.source.Pipeline.value;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kintoneconnect.common.throttle.AppFailureState;
import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.MaintenanceScope;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.connect.errors.ConnectException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** One app is in maintenance or has a broken set-up, and the task has others. */
@Timeout(120)
class AppFailuresTest {
  private static final Duration RETRY = AppFailureState.RETRY_INTERVAL;

  @RegisterExtension final Pipeline pipeline = new Pipeline();

  private List<String> storyOf(SimulatedApp app) {
    return story(
        pipeline.topic.stream()
            .filter(message -> message.topic().equals("kintone." + app.id()))
            .toList());
  }

  @ParameterizedTest
  @EnumSource(MaintenanceScope.class)
  void maintenanceIsWaitedOutWhileOtherAppsGoOnAndEndsWithinAMinute(MaintenanceScope scope) {
    SimulatedApp closed = pipeline.app(2);
    SimulatedApp open = pipeline.app(1);
    pipeline.start().drain();
    closed.startMaintenance(scope);
    closed.update(1, Map.of());

    pipeline.run(Duration.ofMinutes(20));
    open.update(1, Map.of());
    pipeline.start().run(Duration.ofMinutes(20));
    assertThat(storyOf(open)).endsWith("change 1@2");
    assertThat(pipeline.metric(closed, "maintenance-ms"))
        .isGreaterThan(Duration.ofMinutes(19).toMillis());

    closed.endMaintenance();
    pipeline.run(Duration.ofMinutes(1));
    assertThat(storyOf(closed)).containsExactly("snapshot 1@1", "snapshot 2@1", "change 1@2");
    assertThat(pipeline.metric(closed, "maintenance-ms")).isZero();
  }

  @Test
  void oneRevokedTokenAmongFiftyAppsLeavesTheOthersRunningAndLosesNothing() {
    List<SimulatedApp> apps = Stream.generate(() -> pipeline.app(2)).limit(50).toList();
    SimulatedApp revoked = apps.get(17);
    pipeline.set("app.failure.mode", "isolate").start().drain();
    revoked.apiToken().revoke();
    apps.forEach(app -> app.update(1, Map.of()));
    revoked.delete(2);

    assertThat(pipeline.run(POLL)).hasSize(49);
    assertThat(apps)
        .filteredOn(app -> pipeline.metric(app, "app-failed") == 1)
        .containsExactly(revoked);
    assertThat(pipeline.log())
        .contains("ERROR", "App " + revoked.id() + " has failed")
        .doesNotContain(revoked.token());

    revoked.apiToken().restore();
    pipeline.run(RETRY);
    assertThat(storyOf(revoked))
        .containsExactly("snapshot 1@1", "snapshot 2@1", "change 1@2", "delete 2");
    assertThat(pipeline.metric(revoked, "app-failed")).isZero();
  }

  @Test
  void aFailureInsideAPageRepeatsAndLosesNothingAndDoesNotFlap() {
    SimulatedApp app = pipeline.app(AppSpec.named("Keyed").fields(Field.text("key").unique()));
    String own = "kintone.app." + app.id() + ".";
    app.seed(4, index -> Map.of("key", "K" + index));
    pipeline.app(1);
    app.permissions().hideField("key", record -> record.id() == 3);
    pipeline
        .set(own + "key.field", "key")
        .set(own + "app.failure.mode", "isolate")
        .start()
        .run(RETRY.multipliedBy(3));
    assertThat(pipeline.metric(app, "app-failed")).isEqualTo(1);
    assertThat(pipeline.log()).doesNotContain("works again");

    app.permissions().showField("key");
    pipeline.run(RETRY);

    assertThat(pipeline.topic)
        .filteredOn(message -> message.topic().equals("kintone." + app.id()))
        .extracting(message -> value(message).get("key"))
        .containsExactly("K0", "K1", "K2", "K3");
  }

  @Test
  void anAppThatHasEmittedNothingResumesWhereItStarted() {
    SimulatedApp app = pipeline.app(1);
    pipeline.app(1);
    pipeline.set("snapshot.mode", "never").set("app.failure.mode", "isolate").start().drain();
    app.apiToken().revoke();
    app.update(1, Map.of());
    pipeline.run(Duration.ofMinutes(20));

    app.apiToken().restore();

    assertThat(story(pipeline.run(RETRY))).containsExactly("change 1@2");
  }

  @Test
  void theTaskFailsWhenAllItsAppsHave() {
    List<SimulatedApp> apps = List.of(pipeline.app(1), pipeline.app(1));
    apps.get(0).apiToken().revoke();
    pipeline.set("app.failure.mode", "isolate").start().run(POLL);

    apps.get(1).apiToken().revoke();

    assertThatThrownBy(() -> pipeline.run(POLL))
        .isInstanceOf(ConnectException.class)
        .hasMessageContainingAll("Every app of this task has failed", "Check the credentials");
  }

  @Test
  void anAppThatIsNotIsolatedStillFailsTheTask() {
    SimulatedApp app = pipeline.app(1);
    pipeline.app(1);
    app.apiToken().revoke();
    pipeline
        .set("app.failure.mode", "isolate")
        .set("kintone.app." + app.id() + ".app.failure.mode", "fail");

    assertThatThrownBy(() -> pipeline.start().drain())
        .hasMessageContaining("Stopped reading app " + app.id());
  }
}
