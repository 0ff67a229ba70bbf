package io.github.kintoneconnect.sink;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.ApiCall;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.Latency;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.ObjIntConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What 10,000 events cost, as the simulator counts it. Each test prints its figures. */
class CostTest extends SinkTestBase {
  private static final int EVENTS = 10_000;

  private final SimulatedApp app =
      app(
          Field.text("name").required(),
          Field.number("n").maxValue(1_000_000),
          Field.dropDown("size", "S", "M"),
          lookup(),
          Field.users("owner"));

  private static Map<String, Object> event(int index) {
    return new HashMap<>(
        Map.of(
            "key",
            "K" + index,
            "name",
            "名前 " + index,
            "n",
            index,
            "size",
            "S",
            "customer",
            "C-1",
            "owner",
            List.of("sales-01")));
  }

  private FakeWorker run(String work, ObjIntConsumer<Map<String, Object>> change) {
    FakeWorker sink = sink(app);
    for (int i = 0; i < EVENTS; i++) {
      Map<String, Object> event = event(i);
      change.accept(event, i);
      sink.send(event);
    }
    app.resetUsage();
    customers.resetUsage();
    sink.drain();
    System.out.println(
        work + ": " + app.usage() + ", looked-up app " + customers.usage().countedRequests());
    return sink;
  }

  private static Set<Integer> scattered(int count, long seed) {
    return new Random(seed)
        .ints(0, EVENTS)
        .distinct()
        .limit(count)
        .boxed()
        .collect(Collectors.toCollection(TreeSet::new));
  }

  private void assertRejects(FakeWorker sink, Set<Integer> bad) {
    assertThat(sink.rejected()).isEqualTo(bad.stream().map(Long::valueOf).toList());
    assertThat(app.size()).isEqualTo(EVENTS - bad.size());
  }

  @Test
  void cleanAndNew() {
    kintone.latency(Latency.chargedToClock(1));
    Instant start = kintone.clock().instant();
    FakeWorker sink = run("Clean and new", (event, i) -> {});

    assertThat(Duration.between(start, kintone.clock().instant()))
        .as("the time, of which none is waiting")
        .isEqualTo(app.usage().serverTime());

    assertRejects(sink, Set.of());
    assertThat(app.usage().writeCalls()).isLessThanOrEqualTo(10);
    assertThat(app.usage().countedRequests())
        .isLessThanOrEqualTo(135)
        .isEqualTo(sink.metric("requests-total"));
    assertThat(sink.metric("written-total")).isEqualTo(EVENTS);
    assertThat(sink.metric("batch-size-max")).isEqualTo(2000);
    assertThat(sink.metric("buffered-bytes")).isZero();
  }

  @Test
  void onePercentBadInWaysTheFormShows() {
    Set<Integer> bad = scattered(100, 1);
    FakeWorker sink =
        run(
            "1% bad",
            (event, i) -> {
              if (bad.contains(i)) {
                switch (i % 4) {
                  case 0 -> event.remove("name");
                  case 1 -> event.put("n", 1_000_001);
                  case 2 -> event.put("n", "12abc");
                  default -> event.put("size", "XL");
                }
              }
            });

    assertRejects(sink, bad);
    assertThat(app.usage().writeCalls()).isLessThanOrEqualTo(10);
    assertThat(app.usage().countedRequests()).isLessThanOrEqualTo(135);
    assertThat(app.usage().rollbacks()).isZero();
    assertThat(sink.metric("rejected-total")).isEqualTo(100);
  }

  @ParameterizedTest
  @CsvSource({"customer,1", "customer,2", "customer,3", "owner,1", "owner,2", "owner,3"})
  void oneInAThousandBadInAWayThatTheServerDoesNotLocate(String field, long seed) {
    Set<Integer> bad = scattered(10, seed);
    FakeWorker sink =
        run(
            "0.1% bad " + field,
            (event, i) ->
                event.computeIfPresent(
                    field, (code, good) -> bad.contains(i) ? "nobody-" + i : good));

    assertRejects(sink, bad);
    assertThat(app.usage().recordsProcessed()).isLessThanOrEqualTo(EVENTS * 16 / 10);
    assertThat(sink.metric("rollbacks-total")).isPositive().isEqualTo(app.usage().rollbacks());
  }

  @Test
  void allLookupsBad() {
    FakeWorker sink = run("All lookups bad", (event, i) -> event.put("customer", "nobody-" + i));

    assertRejects(sink, scattered(EVENTS, 0));
    assertThat(app.usage().recordsProcessed()).isLessThanOrEqualTo(EVENTS);
    assertThat(app.usage().countedRequests() + customers.usage().countedRequests())
        .isLessThanOrEqualTo(100);
  }

  @Test
  void allUsersBad() {
    FakeWorker sink = run("All users bad", (event, i) -> event.put("owner", "nobody-" + i));

    assertRejects(sink, scattered(EVENTS, 0));
    assertThat(app.usage().recordsProcessed()).isLessThanOrEqualTo(2L * EVENTS);
    assertThat(app.usage().countedRequests()).isLessThanOrEqualTo(2L * EVENTS);
    assertThat(app.requestsByDay().values())
        .allSatisfy(requests -> assertThat(requests).isLessThanOrEqualTo(5_000));
    System.out.println(app.requestsByDay());
  }

  @Test
  void replayWithOnePercentChanged() {
    app.seed(EVENTS, CostTest::event);
    Set<Integer> changed = scattered(100, 1);
    FakeWorker sink =
        run("Replay", (event, i) -> event.put("size", changed.contains(i) ? "M" : "S"));

    assertThat(app.records("size in (\"M\")")).hasSize(100);
    assertThat(app.usage().recordsWritten()).isEqualTo(100);
    assertThat(app.usage().countedRequests()).isLessThanOrEqualTo(45);
    assertThat(sink.metric("skipped-total")).isEqualTo(9_900);
  }

  @Test
  void aHundredKeysEachUpdatedAHundredTimes() {
    run(
        "Hot keys",
        (event, i) ->
            event.putAll(
                Map.of(
                    "key",
                    "K" + i % 100,
                    "customer",
                    "C-" + (1 + i % 3),
                    "owner",
                    "sales-0" + (1 + i / 7 % 3))));

    assertThat(record(app, "K42").text("n")).isEqualTo("9942");
    assertThat(app.usage().recordsWritten()).isLessThanOrEqualTo(600);
  }

  @Test
  void aDayOfOneEventASecondStaysWithinTheBudgetAndKeepsWriting() {
    FakeWorker sink = sink(app);
    long longestWait = 0;
    for (int second = 0; second < 86_400; second++) {
      sink.send(Map.of("key", "K" + second % 5_000, "name", "N", "n", second)).poll();
      kintone.clock().advance(Duration.ofSeconds(1));
      if (second % 7 == 0) {
        longestWait = Math.max(longestWait, second - sink.commit().committed());
      }
    }
    sink.drain();
    System.out.println("Trickle: " + app.requestsByDay() + ", longest wait " + longestWait + " s");

    assertThat(app.requestsByDay().values())
        .allSatisfy(requests -> assertThat(requests).isLessThanOrEqualTo(5_000));
    assertThat(longestWait).isLessThan(180);
    assertThat(sink.metric("written-total")).isEqualTo(86_400);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aSixHourOutageIsProbedCheaplyWithABoundedBuffer(boolean readsWork) {
    FakeWorker sink = sink(app).send(event(EVENTS)).drain();
    IntStream.range(0, EVENTS).forEach(i -> sink.send(event(i)));
    kintone.faults().on((ApiCall call) -> call.isWrite() || !readsWork).inject(Fault.html(503));
    app.resetUsage();

    sink.runFor(Duration.ofHours(6));
    System.out.println("Outage, reads work " + readsWork + ": " + app.usage());

    assertThat(app.usage().countedRequests()).isLessThanOrEqualTo(readsWork ? 1_200 : 600);
    assertThat(sink.committed()).isEqualTo(1);
    assertThat(sink.paused).isNotEmpty();
    assertThat(sink.metric("buffered-events")).isLessThanOrEqualTo(4_500);
    kintone.faults().clear();
    assertThat(sink.drain().letters).isEmpty();
    assertThat(app.size()).isEqualTo(EVENTS + 1);
  }
}
