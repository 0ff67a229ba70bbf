package io.github.kintoneconnect.source;

import static io.github.kintoneconnect.source.Pipeline.POLL;
import static io.github.kintoneconnect.source.Pipeline.ROUND;
import static io.github.kintoneconnect.source.Pipeline.story;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.ApiCall;
import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.FaultRule;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ChangeCaptureTest {
  @RegisterExtension final Pipeline pipeline = new Pipeline();

  @Test
  void aSnapshotIsFollowedByChangesAndNothingElse() {
    SimulatedApp app = pipeline.app(3);
    assertThat(story(pipeline.start().drain()))
        .containsExactly("snapshot 1@1", "snapshot 2@1", "snapshot 3@1");
    app.update(2, Map.of("qty", 9));
    app.insert(Map.of("qty", 4));
    assertThat(story(pipeline.run(POLL))).containsExactly("change 2@2", "change 4@1");
    assertThat(pipeline.run(Duration.ofMinutes(30))).isEmpty();
    assertThat(pipeline.start().run(ROUND)).isEmpty();
    assertThat(pipeline.topic)
        .allSatisfy(
            message -> {
              assertThat(message.topic()).isEqualTo("kintone." + app.id());
              assertThat(Pipeline.header(message, "kintone.app")).isEqualTo("" + app.id());
            });
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aSecondEditAndALowerIdInTheSameMinuteArrive(boolean hiddenSeconds) {
    AppSpec spec = AppSpec.named("Stock").japanese().fields(Field.number("qty"));
    SimulatedApp app = pipeline.app(hiddenSeconds ? spec.hiddenSeconds() : spec);
    app.seed(3, index -> Map.of());
    pipeline.set("poll.interval.ms", 5000).start().drain();
    for (long id : new long[] {3, 3, 1}) {
      long revision = app.update(id, Map.of("qty", 1));
      assertThat(story(pipeline.run(Duration.ofSeconds(5))))
          .containsExactly("change " + id + "@" + revision);
    }
    assertThat(pipeline.kintone.clock().instant().truncatedTo(ChronoUnit.MINUTES))
        .isBefore(Pipeline.START);
  }

  @Test
  void aCommitThatIs100SecondsLateArrives() {
    SimulatedApp app = pipeline.app(3);
    pipeline.start().drain();
    app.committingAfter(Duration.ofSeconds(100)).update(1, Map.of("qty", 0));
    app.update(2, Map.of("qty", 0));
    assertThat(story(pipeline.run(ROUND))).containsExactly("change 2@2", "change 1@2");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aBackdatedInsertArrivesEvenIfItCommitsAfterAHigherId(boolean duringSnapshot) {
    SimulatedApp app = pipeline.app(600);
    pipeline.set("deletes.interval.ms", 0);
    if (!duringSnapshot) {
      pipeline.start().run(ROUND);
    }
    Instant longAgo = Instant.parse("1965-01-01T00:00:00Z");
    app.committingAfter(Duration.ofSeconds(100)).insertBackdated(longAgo, Map.of());
    app.insertBackdated(longAgo, Map.of());
    pipeline.start().run(ROUND);
    pipeline.start().run(ROUND);
    assertThat(pipeline.topic.stream().skip(600).map(Pipeline::id)).containsExactly(602L, 601L);
  }

  @ParameterizedTest
  @ValueSource(ints = {11_000, 23_000})
  void aBurstInOneMinuteArrivesOnceEvenBeyondWhatIsRemembered(int records) {
    SimulatedApp app = pipeline.app(0);
    pipeline.start().drain();
    app.seed(records, index -> Map.of());
    pipeline.run(POLL);
    assertThat(pipeline.metric(app, "records-deferred")).isEqualTo(Math.max(0, records - 20_000));
    pipeline.start().run(ROUND);
    assertThat(pipeline.topic.stream().map(Pipeline::id).toList()).isEqualTo(app.ids());
    assertThat(pipeline.offsets.of(app.id()).toString().length()).isLessThan(20_000);
  }

  @Test
  void aRecordEditedNonStopArrivesAtEveryPoll() {
    SimulatedApp app = pipeline.app(2);
    pipeline.start().drain();
    for (int round = 0; round < 30; round++) {
      app.update(1, Map.of("qty", round));
      long revision = app.update(1, Map.of("qty", -round));
      assertThat(story(pipeline.run(POLL))).containsExactly("change 1@" + revision);
    }
  }

  @ParameterizedTest
  @CsvSource({"9, true", "-9, true", "9, false", "-9, false"})
  void aWorkerClockHoursOffLosesNothingWithOrWithoutADateHeader(int hours, boolean dated) {
    SimulatedApp app = pipeline.app(3);
    if (!dated) {
      pipeline.kintone.faults().onAnyCall().inject(Fault.header("Date", "removed"));
    }
    pipeline.workerClockError = Duration.ofHours(hours);
    pipeline.start().run(ROUND);
    app.committingAfter(Duration.ofSeconds(100)).update(1, Map.of("qty", 0));
    app.update(2, Map.of("qty", 0));
    assertThat(story(pipeline.run(ROUND))).containsExactly("change 2@2", "change 1@2");
    assertThat(pipeline.run(ROUND)).isEmpty();
    assertThat(pipeline.log().contains("no Date header")).isEqualTo(!dated);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 499, 500, 501, 1000, 1001})
  void aRestartInsideASnapshotOrScanRepeatsNothing(int crashAfter) {
    SimulatedApp app = pipeline.app(1001);
    List<SourceRecord> snapshot = pipeline.start().run(ROUND, crashAfter);
    assertThat(story(snapshot))
        .isEqualTo(app.ids().stream().map(id -> "snapshot " + id + "@1").toList());
    app.ids().forEach(id -> app.update(id, Map.of("qty", 0)));
    assertThat(story(pipeline.run(ROUND, crashAfter)))
        .isEqualTo(app.ids().stream().map(id -> "change " + id + "@2").toList());
  }

  @Test
  void withoutASnapshotOnlyLaterChangesAndDeletionsArrive() {
    SimulatedApp app = pipeline.app(1200);
    app.update(5, Map.of("qty", 0));
    assertThat(pipeline.set("snapshot.mode", "NEVER").start().drain()).isEmpty();
    app.update(5, Map.of("qty", 1));
    app.insertBackdated(Instant.parse("2020-01-01T00:00:00Z"), Map.of());
    assertThat(story(pipeline.run(POLL))).containsExactly("change 5@3", "change 1201@1");
    pipeline.stop();
    app.delete(7);
    assertThat(story(pipeline.start().run(ROUND))).containsExactly("delete 7");
  }

  @Test
  void aPeriodicSnapshotCatchesWhatMovesNoTimestamp() {
    SimulatedApp app = pipeline.app(2);
    pipeline.set("snapshot.interval.ms", Duration.ofHours(1).toMillis()).start().drain();
    app.updateSilently(1, Map.of("title", "quiet"));
    assertThat(pipeline.run(Duration.ofMinutes(40))).isEmpty();
    assertThat(story(pipeline.start().run(Duration.ofMinutes(40))))
        .containsExactly("snapshot 1@1", "snapshot 2@1");
    assertThat(pipeline.compacted().get(1L).get("title")).isEqualTo("quiet");
  }

  @Test
  void aPartialPageIsReadAgainAndNeverSkipped() {
    SimulatedApp app = pipeline.app(4);
    pipeline.set("deletes.interval.ms", 0).start().drain();
    FaultRule partial = pipeline.kintone.faults().on(ApiCall::isRead).inject(Fault.filterAborted());
    app.ids().forEach(id -> app.update(id, Map.of("qty", 0)));
    assertThat(pipeline.run(Duration.ofMinutes(10))).isEmpty();
    assertThat(pipeline.log()).contains("Filter aborted", "narrow the filter");
    assertThat(pipeline.metric(app, "partial-answers-total")).isPositive();
    partial.clear();
    assertThat(story(pipeline.run(ROUND)))
        .containsExactly("change 1@2", "change 2@2", "change 3@2", "change 4@2");
  }

  @Test
  void aStartFromThePresentLogsTheOffsetThatRecoversWhatAnEarlyRestartSkips() {
    SimulatedApp app = pipeline.app(2);
    pipeline.set("snapshot.mode", "never").start().drain();
    pipeline.stop();
    app.update(1, Map.of());
    pipeline.kintone.clock().advance(Duration.ofHours(1));

    Matcher logged = Pattern.compile("\\{\"since\": \"(.+?)\"}").matcher(pipeline.log());
    assertThat(logged.find()).isTrue();
    pipeline.offsets.set(app.id(), Map.of("since", logged.group(1)));
    assertThat(story(pipeline.start().drain())).containsExactly("change 1@2");
  }
}
