package io.github.kintoneconnect.sink;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.ApiCall;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.Permission;
import io.github.kintoneconnect.simulator.RefusalException;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.SimulatedRecord;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The sink against a twin app that gets the same events one at a time, with no connector. */
class InvariantTest extends SinkTestBase {
  private static final int HISTORIES = Integer.getInteger("histories", 100);

  /** A write, or with null values a deletion. */
  private record Step(String key, Map<String, Object> values) {}

  /** What a history may hold. A dependent event's fate depends on the state that it meets. */
  private record Mix(boolean dependent, boolean readable, boolean derivedUnique) {}

  @Test
  void theAppEndsAsIfEachEventHadBeenSentAlone() {
    check(1_000, random -> new Mix(true, true, random.nextInt(6) == 0), false, 2243);
  }

  @Test
  void alsoWhenTheTokenCannotRead() {
    check(2_000, random -> new Mix(true, false, false), false, 2408);
  }

  @Test
  void aCrashAtAnyPointLosesNothingAndAtWorstRepeatsADeadLetter() {
    check(3_000, random -> new Mix(false, random.nextInt(4) > 0, false), true);
  }

  private void check(
      int firstSeed, Function<Random, Mix> mixes, boolean crashes, int... onceFailed) {
    long rollbacks = 0;
    long letters = 0;
    for (int seed :
        IntStream.concat(
                IntStream.of(onceFailed), IntStream.range(firstSeed, firstSeed + HISTORIES))
            .toArray()) {
      Random random = new Random(seed * 7919L);
      Mix mix = mixes.apply(random);
      SimulatedApp target = target(mix);
      SimulatedApp twin = target(mix);
      List<Step> existing = history(random, mix, 10);
      replay(existing, target);
      replay(existing, twin);
      List<Step> history = history(random, mix, 1 + random.nextInt(50));
      List<Long> refused = replay(history, twin);

      List<Long> rejected = deliver(history, target, mix, random, crashes);

      String about = "seed " + seed + ", " + mix + ", " + history;
      assertThat(crashes ? List.copyOf(new TreeSet<>(rejected)) : rejected)
          .as(about)
          .isEqualTo(refused);
      assertThat(target.differencesFrom(twin, "key")).as(about).isEmpty();
      assertThat(target.usage().overlappingWrites()).as(about).isZero();
      rollbacks += target.usage().rollbacks();
      letters += refused.size();
    }
    assertThat(rollbacks).as("rollbacks that the histories provoked").isGreaterThan(HISTORIES);
    assertThat(letters).as("bad events in the histories").isGreaterThan(HISTORIES);
  }

  private SimulatedApp target(Mix mix) {
    SimulatedApp app =
        app(
            Field.text("name").required(mix.dependent()),
            Field.number("n").maxValue(5).defaultValue("1"),
            Field.text("mail").unique(mix.dependent()),
            Field.number("seat").unique(mix.dependent()),
            lookup(),
            Field.users("owner"),
            Field.checkBox("tags", "x", "y"),
            Field.table(
                "items",
                Field.text("item"),
                Field.number("qty").defaultValue("1"),
                Field.users("picker")));
    if (mix.derivedUnique()) {
      app.form().add(Field.text("tag").formula("name & n").unique());
    }
    return app;
  }

  private static List<Step> history(Random random, Mix mix, int length) {
    int keys = 1 + random.nextInt(8);
    int sparseness = 2 + random.nextInt(4);
    boolean mostlyGood = random.nextBoolean();
    List<Step> steps = new ArrayList<>();
    while (steps.size() < length) {
      String key = "K" + random.nextInt(keys);
      Map<String, Object> values =
          new TreeMap<>(
              Map.of(
                  "name", one(random, "", "p", "q", "r", "s", "t"),
                  "n", one(random, "", "1", "2", "2.0", "3", "4", "9"),
                  "mail", one(random, "", "a", "b", "c"),
                  "seat", one(random, "", "1", "1.0", "2", "3"),
                  "customer", one(random, "", "C-1", "C-2", "C-3", "nobody"),
                  "owner",
                      one(
                          random,
                          List.of(),
                          List.of("sales-01"),
                          List.of("sales-02"),
                          List.of("sales-03"),
                          List.of("nobody")),
                  "tags",
                      one(
                          random,
                          List.of(),
                          List.of("x"),
                          List.of("y"),
                          List.of("x", "y"),
                          List.of("z")),
                  "items",
                      Stream.generate(
                              () ->
                                  one(
                                      random,
                                      Map.of("item", "a"),
                                      Map.of("item", "a", "qty", "2"),
                                      Map.of("item", "b", "qty", "2"),
                                      Map.of(
                                          "item",
                                          "b",
                                          "picker",
                                          List.of(one(random, "sales-01", "sales-02", "nobody")))))
                          .limit(random.nextInt(3))
                          .toList()));
      values.keySet().removeIf(code -> random.nextInt(code.equals("name") ? 2 : sparseness) > 0);
      values.put("key", key);
      if (mostlyGood && random.nextInt(4) > 0) {
        values.values().removeIf(value -> value.toString().matches(".*nobody.*|9|\\[z]"));
      }
      steps.add(new Step(key, mix.readable() && random.nextInt(7) == 0 ? null : values));
    }
    return steps;
  }

  private static Object one(Random random, Object... options) {
    return options[random.nextInt(options.length)];
  }

  /** The reference. It returns the places of the steps that the app refuses. */
  private static List<Long> replay(List<Step> steps, SimulatedApp app) {
    List<Long> refused = new ArrayList<>();
    for (int place = 0; place < steps.size(); place++) {
      Step step = steps.get(place);
      Optional<SimulatedRecord> stored = app.find("key", step.key());
      try {
        if (step.values() == null) {
          stored.ifPresent(record -> app.delete(record.id()));
        } else if (stored.isPresent()) {
          app.update(stored.get().id(), step.values());
        } else {
          app.insert(step.values());
        }
      } catch (RefusalException e) {
        refused.add((long) place);
      }
    }
    return refused;
  }

  private List<Long> deliver(
      List<Step> history, SimulatedApp target, Mix mix, Random random, boolean crashes) {
    if (!mix.readable()) {
      target.apiToken().permit(Permission.ADD, Permission.EDIT);
    }
    kintone.faults().clear();
    if (random.nextBoolean()) {
      for (Fault fault :
          List.of(
              Fault.databaseLocked(),
              Fault.loseResponse(),
              Fault.htmlAfterCommit(504),
              Fault.dropRequest(),
              Fault.html(503))) {
        kintone
            .faults()
            .on(ApiCall::isWrite)
            .withProbability(0.07, random.nextLong())
            .inject(fault);
      }
      kintone
          .faults()
          .on(ApiCall::isRead)
          .withProbability(0.05, random.nextLong())
          .inject(Fault.tooManyRequests());
    }
    try (FakeWorker sink =
        sink(
            target,
            "delete.enabled",
            "true",
            "kintone.daily.request.budget",
            "0",
            "batch.size",
            one(random, "1", "3", "100", "100").toString(),
            "bulk.max.requests",
            one(random, "1", "4", "20", "20").toString(),
            "skip.unchanged",
            Boolean.toString(mix.readable() || random.nextBoolean()))) {
      int pause = 2 + random.nextInt(60);
      for (Step step : history) {
        if (step.values() == null) {
          sink.tombstone(step.key());
        } else {
          sink.send(step.values());
        }
        if (random.nextInt(pause) == 0) {
          sink.step();
          sink.step();
          sink.step();
          interrupt(sink, random, crashes);
        }
      }
      return sink.drain().rejected();
    }
  }

  private static void interrupt(FakeWorker sink, Random random, boolean crashes) {
    if (!crashes || random.nextInt(3) == 0) {
      sink.commit();
    }
    // A restart while a write's fate is open is a crash, as far as replays go.
    if (random.nextBoolean() && (crashes || sink.metric("outage-ms") == 0)) {
      if (random.nextBoolean()) {
        sink.crash();
      } else {
        sink.loseAndRegainPartitions();
      }
    }
  }
}
