package io.github.kintoneconnect.source;

import static io.github.kintoneconnect.source.Pipeline.ROUND;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.ApiCall;
import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.FaultRule;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.Gate;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.LongPredicate;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
class ParallelSnapshotTest {
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  @RegisterExtension final Pipeline pipeline = new Pipeline();

  private static Predicate<ApiCall> pageAbove(long id) {
    return call -> call.query().startsWith("$id > " + id + " ");
  }

  private static boolean isLaterPage(ApiCall call) {
    return call.query().startsWith("$id > ") && !pageAbove(0).test(call);
  }

  private void pollUntil(BooleanSupplier condition) {
    while (!condition.getAsBoolean()) {
      pipeline.poll();
    }
  }

  private List<Long> emittedIds() {
    return pipeline.topic.stream().map(Pipeline::id).toList();
  }

  @ParameterizedTest
  @CsvSource({", , 4", "1, , 1", "1, 6, 6"})
  void asManyPagesAsThreadsAreReadAtOnceAndEmittedInOrder(Integer all, Integer own, int threads) {
    SimulatedApp app = pipeline.app(400);
    pipeline.set("page.size", 10);
    if (all != null) {
      pipeline.set("snapshot.threads", all);
    }
    if (own != null) {
      pipeline.set("kintone.app." + app.id() + ".snapshot.threads", own);
    }
    Gate gate = new Gate();
    FaultRule held =
        pipeline
            .kintone
            .faults()
            .on(ParallelSnapshotTest::isLaterPage)
            .inject(Fault.holdRequest(gate));
    pipeline.start();
    pollUntil(() -> held.hits() >= threads && !pipeline.topic.isEmpty());
    assertThat(held.hits()).isEqualTo(threads);
    assertThat(pipeline.metric(app, "snapshot-pages-ahead")).isEqualTo(threads);

    gate.open();
    pipeline.drain();
    assertThat(emittedIds()).isEqualTo(app.ids());
    assertThat(app.usage().countedRequests()).isEqualTo(2 + 400 / 10 + 1);
    assertThat(pipeline.metric(app, "snapshot-pages-ahead")).isZero();
    assertThat(pipeline.metric(app, "snapshot-extra-requests-total")).isZero();
  }

  @Test
  void aSlowPageHoldsBackTheLaterOnesAndNoMoreAreRead() {
    SimulatedApp app = pipeline.app(400);
    Gate gate = new Gate();
    pipeline.kintone.faults().on(pageAbove(10)).inject(Fault.holdRequest(gate));
    pipeline.set("page.size", 10).start();
    pollUntil(() -> app.usage().recordsRead() >= 40 && !pipeline.topic.isEmpty());
    assertThat(pipeline.poll()).isEmpty();
    assertThat(pipeline.topic).hasSize(10);
    assertThat(app.usage().recordsRead()).isEqualTo(40);
    gate.open();
  }

  @ParameterizedTest
  @CsvSource({
    "late start, 0",
    "every third, 1",
    "one hole, 4",
    "few deleted, 3",
    "random tenth, 9",
    "clusters, 10",
    "thinning, 10"
  })
  void gapsInTheIdsCostNoMoreThanCheckForetells(String shape, int mostExtra) {
    Random random = new Random(1);
    LongPredicate kept =
        switch (shape) {
          case "late start" -> id -> id > 40_000;
          case "every third" -> id -> id % 3 == 0;
          case "one hole" -> id -> id <= 10_000 || id > 50_000;
          case "few deleted" -> id -> id <= 20_000 && random.nextInt(100) > 0;
          case "random tenth" -> id -> random.nextInt(10) == 0;
          case "clusters" -> id -> id % 2100 < 700;
          default -> id -> random.nextInt(60_000) > id + 12_000;
        };
    SimulatedApp app = pipeline.app(shape.equals("random tenth") ? 200_000 : 60_000);
    app.delete(app.ids().stream().mapToLong(id -> id).filter(kept.negate()).toArray());
    SourcePreview.App forecast = SourcePreview.of(pipeline.settings, 0).get(0);
    app.resetUsage();

    pipeline.start().drain();

    long extra = app.usage().countedRequests() - forecast.startRequests();
    System.out.println(
        shape + ": " + forecast.startRequests() + " requests and " + extra + " more");
    assertThat(emittedIds()).isEqualTo(app.ids());
    assertThat(extra)
        .isLessThanOrEqualTo(forecast.extraStartRequests())
        .isLessThanOrEqualTo(forecast.startRequests() / 4)
        .isLessThanOrEqualTo(mostExtra);
    assertThat(pipeline.metric(app, "snapshot-extra-requests-total")).isBetween(extra - 1, extra);
  }

  @Test
  void callsThatAreRefusedTogetherCauseOneBackoffAndFewerCallsAtOnce() {
    SimulatedApp app = pipeline.app(600);
    FaultRule refusals =
        pipeline
            .kintone
            .faults()
            .on(ParallelSnapshotTest::isLaterPage)
            .inject(Fault.tooManyRequests());
    pipeline.set("page.size", 10).start().drain();
    assertThat(refusals.hits()).isBetween(1, 4);
    assertThat(pipeline.metric(app, "retries-total")).isEqualTo(1);

    pipeline.kintone.faults().clear();
    Gate slowed = new Gate();
    Gate recovered = new Gate();
    pipeline.kintone.faults().on(pageAbove(20)).inject(Fault.holdRequest(slowed));
    pipeline.kintone.faults().on(pageAbove(400)).inject(Fault.holdRequest(recovered));
    pipeline.kintone.clock().advance(PATIENCE);
    pollUntil(() -> pipeline.topic.size() == 20);
    assertThat(pipeline.metric(app, "snapshot-pages-ahead")).isEqualTo(2);
    slowed.open();
    pollUntil(() -> pipeline.topic.size() == 400);
    assertThat(pipeline.metric(app, "snapshot-pages-ahead")).isEqualTo(4);
    recovered.open();
    pipeline.drain();
    assertThat(emittedIds()).isEqualTo(app.ids());
  }

  @Test
  void aCrowdedDomainGetsNoFurtherCallUntilThePauseIsOver() {
    SimulatedApp app = pipeline.app(400);
    pipeline.kintone.faults().on(pageAbove(0)).inject(Fault.concurrencyRunning(95));
    assertThat(pipeline.set("page.size", 10).start().drain()).hasSize(10);
    assertThat(app.usage().recordsRead()).isEqualTo(10);
    pipeline.run(Duration.ofSeconds(10));
    assertThat(emittedIds()).isEqualTo(app.ids());
  }

  @Test
  void aKeyThatPassesToAnEarlierRecordAfterItsPageWasReadAheadStaysInTheTopic() {
    SimulatedApp app = pipeline.app(AppSpec.named("Stock").fields(Field.text("code").unique()));
    app.seed(400, index -> Map.of("code", "K" + (index + 1)));
    pipeline.kintone.clock().advance(Duration.ofMinutes(10));
    Gate earlierPage = new Gate();
    pipeline.kintone.faults().on(pageAbove(10)).once().inject(Fault.holdRequest(earlierPage));
    pipeline.set("page.size", 10).set("key.field", "code").start();
    pollUntil(() -> app.usage().recordsRead() >= 40);
    app.update(25, Map.of("code", "other"));
    app.update(15, Map.of("code", "K25"));
    earlierPage.open();

    pipeline.run(ROUND);

    Map<Object, Long> owners = new HashMap<>();
    for (SourceRecord message : pipeline.topic) {
      Struct value = Pipeline.value(message);
      owners.compute(
          ((Struct) message.key()).get("code"),
          (key, old) -> value == null ? null : value.getInt64("_id"));
    }
    assertThat(owners).hasSize(400).containsEntry("K25", 15L).containsEntry("other", 25L);
  }

  /** Edits are made between and during the calls, which end in any order. */
  @ParameterizedTest(name = "seed {0}")
  @ValueSource(ints = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15})
  void throughGapsEditsFaultsAndCrashesTheTopicEqualsTheAppAndNothingRepeats(int seed) {
    Random random = new Random(seed * 7919L);
    SimulatedApp app = pipeline.app(1500);
    int share = random.nextInt(90);
    long holeStart = random.nextInt(1400);
    long holeEnd = holeStart + random.nextInt(400);
    app.delete(
        LongStream.range(1, 1500)
            .filter(id -> random.nextInt(100) < share || (id > holeStart && id < holeEnd))
            .toArray());
    for (Fault fault :
        List.of(Fault.tooManyRequests(), Fault.cutOffResponse(), Fault.filterAborted())) {
      pipeline
          .kintone
          .faults()
          .on(call -> call.api().startsWith("records"))
          .withProbability(0.02, random.nextLong())
          .inject(fault);
    }
    Random edits = new Random(seed);
    AtomicInteger editsLeft = new AtomicInteger(40);
    pipeline
        .kintone
        .faults()
        .on(call -> call.api().startsWith("records"))
        .inject(
            Fault.before(
                call -> {
                  if (editsLeft.getAndDecrement() > 0) {
                    edit(app, edits);
                  }
                }));
    pipeline
        .set("kintone.query", "qty >= 0")
        .set("page.size", 1 + random.nextInt(25))
        .set("snapshot.threads", 2 + random.nextInt(7))
        .start();

    for (int crash = 0; crash < 4; crash++) {
      pipeline.run(Duration.ofSeconds(20), 1 + random.nextInt(300));
    }
    pipeline.kintone.faults().clear();
    pipeline.run(Duration.ofMinutes(15));

    Map<Long, Long> inTopic = new HashMap<>();
    pipeline.compacted().forEach((id, row) -> inTopic.put(id, row.getInt64("_revision")));
    Map<Long, Long> inApp = new HashMap<>();
    app.records("qty >= 0").forEach(record -> inApp.put(record.id(), record.revision()));
    assertThat(inTopic).as("seed %d", seed).isEqualTo(inApp);
    Map<Long, Long> revisions = new HashMap<>();
    for (SourceRecord message : pipeline.topic) {
      if (message.value() != null) {
        long revision = Pipeline.value(message).getInt64("_revision");
        assertThat(revision)
            .as("seed %d, record %d", seed, Pipeline.id(message))
            .isGreaterThan(revisions.getOrDefault(Pipeline.id(message), 0L));
        revisions.put(Pipeline.id(message), revision);
      }
    }
  }

  private static synchronized void edit(SimulatedApp app, Random random) {
    List<Long> ids = app.ids();
    long id = ids.get(random.nextInt(ids.size()));
    Map<String, Object> values = Map.of("qty", random.nextInt(-20, 80));
    switch (random.nextInt(6)) {
      case 0 -> app.delete(id);
      case 1 -> app.insert(values);
      default -> app.update(id, values);
    }
  }

  @ParameterizedTest
  @CsvSource({"snapshot.threads, 0", "snapshot.threads, 33", "kintone.app.1.snapshot.threads, x"})
  void aNumberOfThreadsOutOfRangeIsRefusedUnderItsSetting(String setting, String value) {
    pipeline.app(1);
    assertThat(
            new KintoneSourceConnector()
                .validate(pipeline.set(setting, value).settings).configValues().stream()
                    .flatMap(it -> it.errorMessages().stream()))
        .singleElement()
        .asString()
        .contains(setting);
  }
}
