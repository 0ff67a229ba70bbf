package io.github.kintoneconnect.source;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.ApiCall;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.FaultRule;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SignalCommandsTest extends SignalsTestBase {
  private static final String SNAPSHOT = "{'command':'snapshot','app':'APP'}";

  @Test
  void pollFindsEditsAndDeletions() {
    SimulatedApp app = started(5);
    app.update(1, Map.of("qty", 0));
    app.delete(2);

    send(app, "{'command':'poll','app':APP}");

    assertThat(run(SOON)).containsExactly("change 1@2", "delete 2");
  }

  @Test
  void aSnapshotReadsWhatBothItsQueryAndTheFilterMatch() {
    pipeline.set("kintone.query", "qty > 2");
    SimulatedApp app = started(10);
    app.updateSilently(3, Map.of("title", "renamed"));

    snapshot(app, "qty < 4 or qty > 9");

    assertThat(run(SOON)).containsExactly("snapshot 3@1", "snapshot 10@1");
    assertThat(pipeline.compacted().get(3L).get("title")).isEqualTo("renamed");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 5, 7, 19, 20})
  void aSnapshotThatWasSentWhileDownRunsOnceWhereverTheTaskDies(int crashAfter) {
    pipeline.set("page.size", 5);
    SimulatedApp app = started(20);
    pipeline.stop();
    send(app, SNAPSHOT);
    pipeline.kintone.clock().advance(Duration.ofHours(1));
    pipeline.start();
    signals.awaitRead();

    assertThat(Pipeline.story(pipeline.run(SOON, crashAfter))).isEqualTo(snapshotOf(1, 20));

    pipeline.start();
    assertThat(run(TWO_POLLS)).isEmpty();
  }

  @Test
  void changesFlowDuringASnapshotAndNoOlderRevisionFollows() {
    pipeline.set("page.size", 5);
    SimulatedApp app = started(100);
    app.addWebhook(signals::send);
    send(app, SNAPSHOT);
    signals.awaitRead();
    List<String> story = new ArrayList<>();
    while (story.isEmpty()) {
      story.addAll(story(pipeline.poll()));
    }

    app.update(2, Map.of("qty", 0));
    app.update(99, Map.of("qty", 0));
    app.delete(98);
    story.addAll(run(TWO_POLLS));

    assertThat(story)
        .containsSubsequence(
            "snapshot 2@1", "change 2@2", "change 99@2", "delete 98", "snapshot 99@2")
        .doesNotContain("snapshot 98@1", "snapshot 99@1")
        .doesNotHaveDuplicates()
        .hasSize(102);
  }

  @Test
  void aCommandThatEmitsNothingIsNotRunAgainEither() {
    SimulatedApp app = started(5);
    snapshot(app, "qty = 0");
    assertThat(run(SOON)).isEmpty();

    app.updateSilently(1, Map.of("qty", 0));
    pipeline.start();

    assertThat(run(TWO_POLLS)).isEmpty();
  }

  @Test
  void aNewSourceLeavesOldCommandsAlone() {
    SimulatedApp app = pipeline.app(2);
    send(app, SNAPSHOT);
    pipeline.kintone.clock().advance(SOON);

    pipeline.start();

    assertThat(run(SOON)).isEqualTo(snapshotOf(1, 2));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aCommandIsKeptForASourceThatHasEmittedNothingSinceItBeganToListen(boolean isNew) {
    SimulatedApp app = pipeline.app(2);
    if (isNew) {
      pipeline.set("snapshot.mode", "never");
    } else {
      pipeline.set("signal.topics", "").start().drain();
      pipeline.set("signal.topics", InMemorySignalTopic.NAME);
    }
    pipeline.start();
    assertThat(run(SOON)).isEmpty();
    pipeline.stop();

    send(app, SNAPSHOT);
    pipeline.kintone.clock().advance(Duration.ofHours(1));
    pipeline.start();

    assertThat(run(SOON)).isEqualTo(snapshotOf(1, 2));
  }

  @Test
  void eachAppOfATaskKeepsItsOwnPlaceInTheTopic() {
    SimulatedApp first = pipeline.app(1);
    SimulatedApp second = started(2);
    send(second, SNAPSHOT);
    assertThat(run(SOON)).isEqualTo(snapshotOf(1, 2));
    pipeline.stop();

    send(first, SNAPSHOT);
    pipeline.start();

    assertThat(run(SOON)).isEqualTo(snapshotOf(1, 1));
  }

  @Test
  void moreCommandsThanAnOffsetHoldsAllRunOnce() {
    SimulatedApp app = started(120);
    LongStream.rangeClosed(1, 120).forEach(id -> snapshot(app, "$id = " + id));
    signals.awaitRead();

    List<String> story = new ArrayList<>(story(pipeline.run(SOON, 30)));
    story.addAll(run(SOON));

    assertThat(story).isEqualTo(snapshotOf(1, 120));
  }

  @Test
  void aCommandOutlastsTheFailureOfAnIsolatedApp() {
    pipeline.set("app.failure.mode", "isolate").app(1);
    SimulatedApp app = started(2);
    app.apiToken().revoke();
    send(app, SNAPSHOT);
    assertThat(run(SOON)).isEmpty();
    assertThat(pipeline.metric(app, "app-failed")).isEqualTo(1);

    app.apiToken().restore();

    assertThat(run(TWO_POLLS)).isEqualTo(snapshotOf(1, 2));
  }

  @Test
  void aSnapshotOutlastsAnOutage() {
    SimulatedApp app = started(2);
    FaultRule outage =
        pipeline
            .kintone
            .faults()
            .on((ApiCall call) -> call.query().contains("qty"))
            .inject(Fault.html(503));
    snapshot(app, "qty > 0");
    assertThat(run(Duration.ofMinutes(1))).isEmpty();

    outage.clear();

    assertThat(run(TWO_POLLS)).isEqualTo(snapshotOf(1, 2));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aQueryThatIsForbiddenEndsOnlyItsCommand(boolean byKintone) {
    SimulatedApp app = started(2);
    pipeline
        .kintone
        .faults()
        .on((ApiCall call) -> call.query().contains("title"))
        .inject(byKintone ? Fault.error(403, "CB_NO02") : Fault.html(403));

    snapshot(app, "title = 1");
    snapshot(app, "qty = 2");

    assertThat(run(SOON)).containsExactly("snapshot 2@1");
    assertThat(pipeline.metric(app, "commands-failed-total")).isOne();
  }

  @Test
  void aQueryOutlastsALostPermissionToReadRecords() {
    pipeline.set("app.failure.mode", "isolate").set("page.size", 1).app(1);
    SimulatedApp app = started(3);
    snapshot(app, "qty > 0");
    signals.awaitRead();
    List<String> story = new ArrayList<>();
    while (story.isEmpty()) {
      story.addAll(story(pipeline.poll()));
    }
    FaultRule refusal =
        pipeline
            .kintone
            .faults()
            .on((ApiCall call) -> call.query().contains("$id"))
            .inject(Fault.error(403, "CB_NO02"));
    story.addAll(run(Duration.ofMinutes(1)));

    refusal.clear();
    story.addAll(run(TWO_POLLS));

    assertThat(story).isEqualTo(snapshotOf(1, 3));
  }

  @Test
  void aTopicThatWasCreatedAnewIsReadFromItsBeginning() {
    SimulatedApp app = started(1);
    claimDeleted(app, 9);
    send(app, SNAPSHOT);
    assertThat(run(SOON)).hasSize(1);
    pipeline.stop();

    signals.createAnew();
    send(app, SNAPSHOT);
    pipeline.start();

    assertThat(run(SOON)).hasSize(1);
  }

  @Test
  void whatIsNoCommandIsLoggedAndSkipped() {
    SimulatedApp app = started(3);
    signals.send(null);
    signals.send("secret value, not JSON");
    send(app, "[1]");
    send(app, "{'command':'snapshoot','app':'APP'}");
    send(app, "{'command':'snapshot','app':'APP','qeury':'qty = 1'}");
    send(app, "{'command':'snapshot','app':'APP','query':'qty = 1','query':''}");
    send(app, "{'schema':null,'payload':{'command':'snapshot','app':'APP'}}");
    snapshot(app, "qty = 1) or (qty > 1");
    snapshot(app, "qty > 0 limit 1");
    snapshot(app, "nothing = 1");
    send(app, "{'command':'snapshot','app':'77'}");
    snapshot(app, "qty = 2");

    assertThat(run(SOON)).containsExactly("snapshot 2@1");
    assertThat(pipeline.metric(app, "signals-skipped-total")).isEqualTo(9);
    assertThat(pipeline.metric(app, "commands-failed-total")).isEqualTo(1);
    assertThat(pipeline.log())
        .contains("Did you mean snapshot?", "Did you mean query?", "no signals for app 77")
        .contains("Skipped a snapshot command for app 1")
        .doesNotContain("secret value");
  }

  @Test
  void nothingThatCameByHttpIsACommand() {
    SimulatedApp app = started(3);

    signals.send("{\"command\":\"snapshot\",\"app\":\"1\"}", "kintone.event", "X");
    send(app, "{'type':'X','app':'APP','command':'snapshot'}");
    send(app, "{'type':'X','app':{'id':'APP'},'command':'snapshot'}");
    send(app, "{'body':{'command':'snapshot','app':'APP'}}");

    assertThat(run(TWO_POLLS)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 500, 1_100})
  void confirmDeletesReleasesThemAllWhereverTheTaskDies(int crashAfter) {
    SimulatedApp app = started(1_100);
    app.deleteAll();
    assertThat(run(TWO_POLLS)).isEmpty();
    assertThat(pipeline.log())
        .contains("{\"command\":\"confirm_deletes\",\"app\":\"1\",\"record\":\"1100\"}");
    confirm(app, 5_000);
    assertThat(run(SOON)).isEmpty();

    confirm(app, 1);
    signals.awaitRead();

    assertThat(story(pipeline.run(SOON, crashAfter))).hasSize(1_100).doesNotHaveDuplicates();
    assertThat(pipeline.metric(app, "deletions-held")).isZero();
  }

  @Test
  void aConfirmationDoesNotWaitForALaterLoss() {
    SimulatedApp app = started(30);
    confirm(app, 30);
    assertThat(run(SOON)).isEmpty();
    assertThat(pipeline.log()).contains("no deletion is held for the record [30]");

    app.deleteAll();
    assertThat(run(TWO_POLLS)).isEmpty();
    pipeline.start();

    assertThat(run(TWO_POLLS)).isEmpty();
    assertThat(pipeline.metric(app, "deletions-held")).isEqualTo(30);
  }

  @Test
  void removingTheTopicsEndsARunningSnapshot() {
    pipeline.set("page.size", 5);
    SimulatedApp app = started(20);
    send(app, SNAPSHOT);
    signals.awaitRead();
    pipeline.take().forEach(pipeline.offsets::acknowledge);

    pipeline.set("signal.topics", "").start();

    assertThat(pipeline.run(TWO_POLLS)).isEmpty();
  }

  private void snapshot(SimulatedApp app, String query) {
    send(app, "{'command':'snapshot','app':'APP','query':'" + query + "'}");
  }

  private void confirm(SimulatedApp app, long record) {
    send(app, "{'command':'confirm_deletes','app':'APP','record':'" + record + "'}");
  }

  private static List<String> snapshotOf(long first, long last) {
    return LongStream.rangeClosed(first, last).mapToObj(id -> "snapshot " + id + "@1").toList();
  }
}
