package io.github.kintoneconnect.source;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.Editor;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.FieldType;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.SimulatedRecord;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The whole task on the simulator, through writes, faults, form changes and crashes in random
 * order.
 */
class RandomHistoryTest {
  @RegisterExtension final Pipeline pipeline = new Pipeline();

  static IntStream seeds() {
    return IntStream.range(0, 14);
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void theCompactedTopicEqualsTheAppAndRevisionsOnlyRise(int seed) {
    Random random = new Random(seed * 7919L);
    SimulatedApp app = pipeline.app(seed % 3 == 0 ? 700 : 40);
    List<Fault> faults =
        List.of(
            Fault.html(503),
            Fault.tooManyRequests(),
            Fault.cutOffResponse(),
            Fault.filterAborted());
    for (int i = 0; i < faults.size(); i++) {
      pipeline
          .kintone
          .faults()
          .on(call -> call.api().startsWith("records"))
          .withProbability(0.03, random.nextLong())
          .inject(faults.get(i));
    }
    pipeline.workerClockError = Duration.ofHours(random.nextInt(-12, 12));
    pipeline
        .set("kintone.query", "qty >= 0 or title = \"kept\"")
        .set("deletes.interval.ms", 90_000)
        .set("page.size", seed < 10 ? 500 : 1 + random.nextInt(40))
        .start();
    for (int round = 0; round < 40; round++) {
      for (int writes = random.nextInt(6); writes > 0; writes--) {
        write(app, random);
      }
      if (random.nextInt(10) == 0) {
        app.form()
            .add(Field.text("added" + round))
            .rename(app.form().systemCode(FieldType.UPDATED_TIME), "updated" + round);
      }
      if (random.nextInt(8) == 0) {
        pipeline.kintone.clock().advance(Duration.ofSeconds(random.nextInt(600)));
        pipeline.start();
      }
      pipeline.run(
          Duration.ofSeconds(random.nextInt(60)), 1 + random.nextInt(round == 0 ? 700 : 8));
    }
    pipeline.kintone.faults().clear();
    pipeline.run(Duration.ofMinutes(10));

    Map<Long, String> rows = new TreeMap<>();
    pipeline
        .compacted()
        .forEach(
            (id, row) ->
                rows.put(
                    id,
                    row.get("_revision") + ":" + ((BigDecimal) row.get("qty")).intValueExact()));
    assertThat(rows)
        .as("seed %d", seed)
        .isEqualTo(
            app.records().stream()
                .filter(record -> !record.text("qty").startsWith("-"))
                .collect(
                    Collectors.toMap(
                        SimulatedRecord::id,
                        record -> record.revision() + ":" + record.text("qty"))));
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

  private static void write(SimulatedApp app, Random random) {
    Editor editor =
        random.nextInt(3) == 0
            ? app.committingAfter(Duration.ofSeconds(random.nextInt(1, 119)))
            : app;
    Map<String, Object> values = Map.of("qty", random.nextInt(-20, 80));
    List<Long> ids = app.ids();
    long id = ids.get(ids.size() - 1 - random.nextInt(random.nextBoolean() ? 5 : ids.size()));
    switch (random.nextInt(8)) {
      case 0 -> app.delete(id);
      case 1 ->
          editor.insertBackdated(Pipeline.START.minusSeconds(random.nextInt(1_000_000)), values);
      case 2, 3 -> editor.insert(values);
      default -> editor.update(id, values);
    }
  }
}
