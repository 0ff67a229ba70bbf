package io.github.kintoneconnect.source;

import static io.github.kintoneconnect.source.Pipeline.POLL;
import static io.github.kintoneconnect.source.Pipeline.ROUND;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.Latency;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Requests, as the simulator counts them. The figures that these tests print are those of the
 * manual.
 */
class CostTest {
  @RegisterExtension final Pipeline pipeline = new Pipeline();

  private long requests(SimulatedApp app, String work, Runnable action) {
    app.resetUsage();
    action.run();
    System.out.println(work + ": " + app.usage().countedRequests() + " requests");
    return app.usage().countedRequests();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 499, 500, 10_000})
  void aSnapshotCostsItsPagesAndIsNotReadTwice(int records) {
    SimulatedApp app = pipeline.app(records);
    long predicted = SourcePreview.of(pipeline.settings, 0).get(0).startRequests();
    assertThat(
            requests(
                app,
                "Snapshot of " + records,
                () -> assertThat(pipeline.start().drain()).hasSize(records)))
        .isEqualTo(predicted)
        .isLessThanOrEqualTo(records / 500 + 5);
    assertThat(requests(app, "The next 8 polls", () -> pipeline.run(POLL.multipliedBy(8))))
        .isEqualTo(8);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 1000, 1201})
  void aStartWithoutASnapshotCostsTheListingOfIds(int records) {
    SimulatedApp app = pipeline.app(records);
    long predicted =
        SourcePreview.of(pipeline.set("snapshot.mode", "never").settings, 0).get(0).startRequests();
    assertThat(requests(app, "Listing of " + records, () -> pipeline.start().drain()))
        .isEqualTo(predicted);
  }

  @Test
  void scatteredDeletionsCostAtMostTwoListingsOfTheApp() {
    SimulatedApp app = pipeline.app(20_000);
    pipeline.start().drain();
    long[] deleted = new Random(1).longs(1, 20_001).distinct().limit(300).toArray();
    app.delete(deleted);
    assertThat(
            requests(
                app,
                "300 deletions among 20000",
                () -> assertThat(pipeline.run(ROUND)).hasSize(300)))
        .isLessThanOrEqualTo(11 + 2 * 20_000 / 500);
  }

  @ParameterizedTest
  @ValueSource(ints = {100, 1200})
  void anIdleDayCostsAtMost3500Requests(int records) {
    SimulatedApp app = pipeline.app(records);
    long predicted = SourcePreview.of(pipeline.settings, 0).get(0).idleRequestsPerDay();
    pipeline.start().drain();
    String logged = pipeline.log();
    assertThat(
            requests(
                app,
                "Idle day with " + records,
                () -> assertThat(pipeline.run(Duration.ofDays(1))).isEmpty()))
        .isEqualTo(predicted)
        .isLessThanOrEqualTo(3500);
    assertThat(pipeline.log()).as("normal running is quiet").isEqualTo(logged);
  }

  @ParameterizedTest
  @CsvSource({
    "1, update",
    "600, update",
    "10000, update",
    "10000, insert",
    "10000, backdated",
    "30000, insert"
  })
  void aBurstCostsAtMostFourReadingsAboveIdle(int changes, String kind) {
    SimulatedApp app = pipeline.app(kind.equals("update") ? changes : 1000);
    pipeline.start().run(ROUND);
    Duration span = Duration.ofMinutes(15);
    long idle = requests(app, "Idle", () -> pipeline.run(span));
    for (int id = 1; id <= changes; id++) {
      switch (kind) {
        case "update" -> app.update(id, Map.of());
        case "insert" -> app.insert(Map.of());
        default -> app.insertBackdated(Instant.EPOCH, Map.of());
      }
    }
    long busy =
        requests(
            app,
            "Burst of " + changes + " " + kind,
            () -> assertThat(pipeline.run(span)).hasSize(changes));
    assertThat(busy - idle).isLessThanOrEqualTo(4L * changes / 500 + 10);
    assertThat(requests(app, "Idle again", () -> pipeline.run(span))).isLessThanOrEqualTo(idle + 2);
  }

  @Test
  void anEditReachesTheTopicWithinAPollIntervalAndASecond() {
    SimulatedApp app = pipeline.app(2000);
    pipeline.kintone.latency(Latency.chargedToClock(1));
    pipeline.start().drain();
    Random random = new Random(1);
    Duration slowest = Duration.ZERO;
    for (int edit = 0; edit < 60; edit++) {
      pipeline.run(Duration.ofMillis(edit % 3 == 0 ? 0 : random.nextInt(90_000)));
      Instant edited = pipeline.kintone.clock().instant();
      app.update(1 + random.nextInt(2000), Map.of());
      while (pipeline.run(Duration.ofMillis(50)).isEmpty()) {
        assertThat(Duration.between(edited, pipeline.kintone.clock().instant())).isLessThan(ROUND);
      }
      slowest =
          Collections.max(
              List.of(slowest, Duration.between(edited, pipeline.kintone.clock().instant())));
    }
    System.out.println("Slowest edit: " + slowest);
    assertThat(slowest).isLessThanOrEqualTo(POLL.plusSeconds(1));
  }

  @Test
  void aSmallBudgetSlowsPollsAllDayAndItsCountSurvivesRestarts() {
    SimulatedApp app = pipeline.app(1);
    pipeline.set("kintone.daily.request.budget", 300);
    for (int hour = 0; hour < 23; hour++) {
      pipeline.start().run(Duration.ofMinutes(40));
      app.update(1, Map.of());
      assertThat(pipeline.run(Duration.ofMinutes(20))).as("hour %d", hour).hasSize(1);
      pipeline.stop();

      Map<String, Object> offset = pipeline.offsets.of(app.id());
      assertThat((Long) offset.get("budget_used"))
          .isPositive()
          .isLessThanOrEqualTo(app.usage().countedRequests());
    }
    pipeline.start();
    assertThat(pipeline.metric(app, "requests-today"))
        .isEqualTo(pipeline.offsets.of(app.id()).get("budget_used"))
        .isBetween(200L, 300L);
    assertThat(pipeline.log()).contains("Slowing down on app");
  }

  @Test
  void theBudgetHoldsUnderABacklogAndTheRestArrivesTheNextDay() {
    SimulatedApp app = pipeline.app(6000);
    pipeline.set("kintone.daily.request.budget", 10).start().run(Duration.ofHours(23));
    assertThat(pipeline.topic.size()).isBetween(1, 5999);
    assertThat(pipeline.metric(app, "budget-slowed")).isEqualTo(1);
    pipeline.run(Duration.ofDays(1));
    assertThat(pipeline.topic).hasSize(6000);
    assertThat(app.requestsByDay().values()).allMatch(requests -> requests <= 10);
  }
}
