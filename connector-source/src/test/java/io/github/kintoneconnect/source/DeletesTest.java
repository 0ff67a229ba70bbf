package io.github.kintoneconnect.source;

import static io.github.kintoneconnect.source.Pipeline.POLL;
import static io.github.kintoneconnect.source.Pipeline.ROUND;
import static io.github.kintoneconnect.source.Pipeline.story;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kintoneconnect.common.throttle.RequestBudget;
import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.FaultRule;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.source.deletes.EmittedIds;
import io.github.kintoneconnect.source.deletes.IdSet;
import io.github.kintoneconnect.source.keys.KeyOwnerList;
import io.github.kintoneconnect.source.offset.OffsetFormat;
import io.github.kintoneconnect.source.scan.ReadPosition;
import java.time.Duration;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DeletesTest {
  @RegisterExtension final Pipeline pipeline = new Pipeline();

  private static long[] range(long first, long last) {
    return LongStream.rangeClosed(first, last).toArray();
  }

  private SimulatedApp running(int records) {
    SimulatedApp app = pipeline.app(records);
    pipeline.start().run(ROUND);
    return app;
  }

  @Test
  void aDeletionIsOneTombstone() {
    running(3).delete(2);
    List<SourceRecord> messages = pipeline.run(ROUND);
    assertThat(story(messages)).containsExactly("delete 2");
    assertThat(messages.get(0).valueSchema()).isNull();
    assertThat(pipeline.start().run(ROUND)).isEmpty();
  }

  @Test
  void recordsThatLeaveOrAreDeletedWhileTheConnectorIsDownGetTombstonesAtOnce() {
    pipeline.set("kintone.query", "qty > 0");
    SimulatedApp app = running(4);
    pipeline.stop();
    app.update(1, Map.of("qty", 0));
    app.delete(4);
    pipeline.kintone.clock().advance(Duration.ofDays(3));
    assertThat(story(pipeline.start().drain())).containsExactly("delete 1", "delete 4");
    assertThat(pipeline.metric(app, "deletions-total")).isEqualTo(2);
    app.update(1, Map.of("qty", 1));
    assertThat(story(pipeline.run(POLL))).containsExactly("change 1@3");
  }

  @Test
  void aRecordThatComesBackWithoutASaveIsEmittedAgain() {
    SimulatedApp app = running(1200);
    app.hide(3);
    assertThat(story(pipeline.run(ROUND))).containsExactly("delete 3");
    app.unhide(3);
    assertThat(story(pipeline.run(ROUND))).containsExactly("change 3@1");
  }

  @Test
  void aRecordThatComesBackWhileItsRevisionIsRememberedIsEmittedAtTheNextPoll() {
    pipeline.set("deletes.interval.ms", 10_000);
    SimulatedApp app = running(2);
    app.update(1, Map.of());
    pipeline.run(POLL);
    app.hide(1);
    assertThat(story(pipeline.run(POLL))).containsExactly("delete 1");
    app.unhide(1);
    assertThat(story(pipeline.run(POLL))).containsExactly("change 1@2");
  }

  @Test
  void aRelativeDateFilterIsFollowedAcrossMidnight() {
    SimulatedApp app = pipeline.app(AppSpec.named("Visits").fields(Field.date("day")));
    List.of("2026-04-02", "2026-04-01").forEach(day -> app.insert(Map.of("day", day)));
    assertThat(story(pipeline.set("kintone.query", "day = TODAY()").start().run(ROUND)))
        .containsExactly("snapshot 2@1");
    pipeline.kintone.clock().advance(Duration.ofDays(1));
    assertThat(story(pipeline.run(ROUND))).containsExactly("change 1@1", "delete 2");
  }

  @Test
  void aDeletionAndAnUnseenArrivalThatLeaveTheCountEqualAreBothFound() {
    SimulatedApp app = pipeline.app(3000);
    app.hide(10);
    pipeline.start().run(ROUND);
    app.unhide(10);
    app.delete(11);
    assertThat(story(pipeline.run(ROUND.multipliedBy(3000 / 500))))
        .containsExactly("change 10@1", "delete 11");
  }

  @Test
  void aPartialAnswerOrAnErrorYieldsNoTombstoneAndDoesNotHoldUpChanges() {
    SimulatedApp app = running(8);
    app.delete(8);
    for (Fault fault : List.of(Fault.filterAborted(), Fault.html(503), Fault.cutOffResponse())) {
      FaultRule rule = pipeline.kintone.faults().on(Pipeline::isCount).inject(fault);
      assertThat(pipeline.run(ROUND)).isEmpty();
      long revision = app.update(1, Map.of());
      assertThat(story(pipeline.run(POLL))).containsExactly("change 1@" + revision);
      assertThat(rule.hits()).isPositive();
      rule.clear();
    }
    assertThat(story(pipeline.run(ROUND))).containsExactly("delete 8");
  }

  @Test
  void aLostPermissionIsHeldBackCheaplyAndEditsMadeMeanwhileArriveAfterwards() {
    SimulatedApp app = running(3000);
    app.hide(range(1, 2000));
    assertThat(pipeline.run(ROUND)).isEmpty();
    assertThat(pipeline.metric(app, "deletions-held")).isEqualTo(2000);
    assertThat(pipeline.log())
        .contains(
            "Holding back 2000 deletions", "kintone.app." + app.id() + ".deletes.confirm=2000");
    app.update(7, Map.of("title", "edited out of sight"));
    app.resetUsage();
    pipeline.run(Duration.ofMinutes(10));
    assertThat(app.usage().countedRequests()).isEqualTo(20 + 2 * 2);
    app.update(3000, Map.of());
    assertThat(story(pipeline.run(POLL))).containsExactly("change 3000@2");

    app.unhide(range(1, 2000));
    assertThat(pipeline.start().run(ROUND))
        .hasSize(2000)
        .allMatch(message -> message.value() != null);
    assertThat(pipeline.compacted().get(7L).get("title")).isEqualTo("edited out of sight");
    assertThat(pipeline.metric(app, "deletions-held")).isZero();
  }

  @Test
  void aConfirmationLetsOneMassDeletionThroughEvenAcrossACrash() {
    SimulatedApp app = running(1000);
    app.delete(range(1, 900));
    assertThat(pipeline.run(ROUND)).isEmpty();
    pipeline.set("kintone.app." + app.id() + ".deletes.confirm", 900).start();
    assertThat(pipeline.run(ROUND, 600).stream().mapToLong(Pipeline::id).toArray())
        .isEqualTo(range(1, 900));
    app.delete(range(901, 1000));
    assertThat(pipeline.run(ROUND)).isEmpty();
    assertThat(pipeline.metric(app, "deletions-held")).isEqualTo(100);
  }

  @ParameterizedTest
  @CsvSource({
    "100, 50, 0.5, 50",
    "100, 51, 0.5, 0",
    "100, 11, 0.1, 0",
    "100, 100, 1, 100",
    "10, 10, 0.5, 10"
  })
  void theShareDecidesWhatIsHeldBack(int records, int deleted, String share, int tombstones) {
    pipeline.set("deletes.max.share", share);
    running(records).delete(range(1, deleted));
    assertThat(pipeline.run(ROUND)).hasSize(tombstones);
  }

  @Test
  void deletesCanBeOffAndSwitchedOnLaterWithoutRepeats() {
    pipeline.set("deletes.interval.ms", 0);
    SimulatedApp app = running(1200);
    app.delete(1);
    assertThat(pipeline.run(ROUND)).isEmpty();
    assertThat(pipeline.set("deletes.interval.ms", 300_000).start().run(ROUND)).isEmpty();
    app.delete(2);
    assertThat(story(pipeline.run(ROUND))).containsExactly("delete 2");
  }

  @Test
  void idsThatNoLongerFitAnOffsetAreRefusedWithTheWayOut() {
    SimulatedApp app = running(600);
    IdSet scattered =
        IdSet.of(
            LongStream.range(0, 270_000)
                .map(index -> index < 600 ? 1 + index : index * 40)
                .boxed()
                .toList());
    ReadPosition position =
        ReadPosition.from(
            Pipeline.START,
            scattered.highest(),
            (String) pipeline.offsets.of(app.id()).get("selection"),
            Pipeline.START);
    pipeline.offsets.set(
        app.id(),
        OffsetFormat.write(
            position.with(new EmittedIds(scattered, IdSet.EMPTY, true)),
            KeyOwnerList.NONE,
            new RequestBudget.Usage(LocalDate.EPOCH, 0)));
    assertThatThrownBy(() -> pipeline.start().drain())
        .hasMessageContainingAll("270000 record ids", "524288 bytes", "deletes.interval.ms=0");
    app.ids().forEach(id -> app.update(id, Map.of()));
    assertThat(pipeline.set("deletes.interval.ms", 0).start().drain())
        .as("a scan of more than one page")
        .hasSize(600);
  }

  @Test
  void newRecordsDoNotReleaseHeldDeletionsEvenAfterARestart() {
    SimulatedApp app = running(30);
    app.hide(range(1, 20));
    pipeline.run(ROUND);
    app.seed(100, index -> Map.of());

    assertThat(pipeline.run(ROUND)).hasSize(100);
    assertThat(pipeline.start().run(ROUND)).isEmpty();
    assertThat(pipeline.metric(app, "deletions-held")).isEqualTo(20);

    app.unhide(range(1, 20));
    assertThat(pipeline.run(ROUND)).hasSize(20);
    app.delete(range(1, 20));
    assertThat(pipeline.run(ROUND)).as("20 of 130 are no mass deletion").hasSize(20);
  }

  @Test
  void aSpentConfirmationStaysSpentWhenItsRecordComesBack() {
    SimulatedApp app = running(20);
    String confirm = "kintone.app." + app.id() + ".deletes.confirm";
    app.hide(range(1, 20));
    assertThat(pipeline.set(confirm, 20).start().run(ROUND)).hasSize(20);
    app.unhide(range(1, 20));
    assertThat(pipeline.run(ROUND)).hasSize(20);

    app.hide(range(1, 20));
    assertThat(pipeline.start().run(ROUND)).isEmpty();
    assertThat(pipeline.log()).contains(confirm + "=19");
    assertThat(pipeline.set(confirm, 19).start().run(ROUND)).hasSize(20);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3, 4})
  void aPermissionLostInTheMiddleOfACheckIsHeldBackWhole(int answered) {
    SimulatedApp app = running(3000);
    app.delete(1200);
    pipeline
        .kintone
        .faults()
        .on(Pipeline::isCount)
        .skipping(answered)
        .once()
        .inject(Fault.before(call -> app.ids().forEach(app::hide)));

    assertThat(story(pipeline.run(ROUND))).isEmpty();
    assertThat(pipeline.metric(app, "deletions-held")).isGreaterThanOrEqualTo(2500);
  }
}
