package io.github.kintoneconnect.source;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.ApiCall;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.FaultRule;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.time.Duration;
import java.util.Map;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Comments keep to their share of the budget: here 100 of 400 requests, and 80 for the walk. */
class CommentCostTest {
  private static final Duration POLL = Duration.ofMinutes(10);
  private static final Duration WALK_SPACING = Duration.ofDays(1).dividedBy(80);

  @RegisterExtension final Pipeline pipeline = new Pipeline();

  private final FaultRule commentReads =
      pipeline.kintone.faults().on(ApiCall::isCommentRead).inject(Fault.before(call -> {}));

  @BeforeEach
  void setBudget() {
    pipeline.set("comments.enabled", true).set("kintone.daily.request.budget", 400);
    pipeline.set("poll.interval.ms", POLL.toMillis()).set("deletes.interval.ms", 3_600_000);
  }

  @Test
  void aRecordCostsOneRequestForEveryTenCommentsAndTheMetricHasTheTimeOfAWalk() {
    SimulatedApp app = pipeline.app(5);
    LongStream.range(0, 21).forEach(i -> app.addComment(2, "text"));

    pipeline.start().drain();
    assertThat(commentReads.hits()).isEqualTo(4 + 3);
    assertThat(pipeline.metric(app, "comments-walk-ms"))
        .isEqualTo(WALK_SPACING.multipliedBy(7).toMillis());

    pipeline.run(WALK_SPACING.multipliedBy(21));
    assertThat(commentReads.hits()).isEqualTo(7 + 21);
  }

  @Test
  void aBulkEditTakesNoMoreThanTheShareAndDelaysNoPoll() {
    SimulatedApp app = pipeline.app(300);
    app.addComment(300, "last");
    pipeline.start().drain();
    app.ids().forEach(id -> app.update(id, Map.of("qty", 0)));

    for (int poll = 0; poll < 138; poll++) {
      app.update(1, Map.of("qty", poll));
      assertThat(pipeline.run(POLL))
          .as("poll %d", poll)
          .anyMatch(message -> Pipeline.id(message) == 1);
      assertThat(pipeline.metric(app, "budget-slowed")).isZero();
    }

    assertThat(commentReads.hits()).isBetween(60, 100);
    assertThat(pipeline.metric(app, "comments-slowed")).isOne();
    // 280 records are still waiting, and get 80 requests a day.
    assertThat(CommentsTopic.story(pipeline.run(Duration.ofDays(4))))
        .containsExactly("change 300/1");
  }

  @ParameterizedTest
  @ValueSource(ints = {400, 230})
  void recordsThatChangeAllTheTimeDoNotStopTheWalk(int budget) {
    SimulatedApp app = pipeline.app(150);
    pipeline.set("kintone.daily.request.budget", budget).start().drain();
    long unread = 151 - pipeline.metric(app, "comments-walk-records-remaining");
    app.addComment(unread + 5, "on a quiet record");

    for (int day = 0; day < 3; day++) {
      app.ids().stream()
          .filter(id -> id != unread + 5)
          .forEach(id -> app.update(id, Map.of("qty", 0)));
      pipeline.run(Duration.ofHours(23));
    }

    assertThat(CommentsTopic.compacted(pipeline.topic)).containsOnlyKeys((unread + 5) + "/1");
  }

  @Test
  void theShareHoldsThroughRestarts() {
    SimulatedApp app = pipeline.app(300);
    app.ids().forEach(id -> app.addComment(id, "text"));

    for (int hour = 0; hour < 23; hour++) {
      pipeline.start().run(Duration.ofHours(1));
    }

    assertThat(commentReads.hits()).isEqualTo(80);
    assertThat(CommentsTopic.story(pipeline.topic)).hasSize(80).doesNotHaveDuplicates();
  }

  @Test
  void anIdleAppThatRestartsOftenStillReachesItsLastRecords() {
    SimulatedApp app = pipeline.app(200);
    app.addComment(190, "far");

    for (int restart = 0; restart < 12; restart++) {
      pipeline.start().run(Duration.ofHours(6));
    }

    assertThat(CommentsTopic.compacted(pipeline.topic)).containsOnlyKeys("190/1");
  }
}
