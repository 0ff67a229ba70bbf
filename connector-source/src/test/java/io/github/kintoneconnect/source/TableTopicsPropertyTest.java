package io.github.kintoneconnect.source;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.SimulatedRecord;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The whole task on the simulator, through edits of rows, keys and the form, and crashes, in random
 * order.
 */
class TableTopicsPropertyTest {
  @RegisterExtension final Pipeline pipeline = new Pipeline();
  private final OrdersWithTables orders = new OrdersWithTables(pipeline);
  private final SimulatedApp app = orders.app;

  /** The column of each table that the form has now. */
  private final Map<String, String> tables =
      new TreeMap<>(Map.of("lines", "item", "notes", "note"));

  private final Map<String, String> formerTables = new TreeMap<>();
  private int written;

  static IntStream seeds() {
    return IntStream.range(0, 12);
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void eachCompactedTopicEqualsItsTable(int seed) {
    Random random = new Random(seed * 7919L);
    boolean keyed = seed % 3 > 0;
    pipeline
        .kintone
        .faults()
        .on(call -> call.api().startsWith("records"))
        .withProbability(0.03, seed)
        .inject(Fault.html(503));
    pipeline
        .set("kintone.query", "state != \"out\"")
        .set("key.field", keyed ? "no" : "")
        .set("key.takeover.mode", seed % 3 == 2 ? "update" : "tombstone")
        .set("app.failure.mode", seed % 2 == 0 ? "fail" : "isolate")
        .set("deletes.interval.ms", 90_000)
        .set("deletes.max.share", 1)
        .set("page.size", seed < 6 ? 500 : 3)
        .start();

    for (int round = 0; round < 50; round++) {
      for (int edits = random.nextInt(6); edits > 0; edits--) {
        edit(random);
      }
      if (random.nextInt(10) == 0) {
        changeForm(random, round);
      }
      if (random.nextInt(25) == 0) {
        keyed = !keyed;
        pipeline.set("key.field", keyed ? "no" : "").start();
      } else if (random.nextInt(8) == 0) {
        pipeline.start();
      }
      pipeline.run(Duration.ofSeconds(random.nextInt(90)), 1 + random.nextInt(20));
      if (round % 10 == 9) {
        pipeline.run(Duration.ofMinutes(15));
        compare(keyed, round);
      }
    }
    assertThat(pipeline.topic)
        .anyMatch(message -> message.keySchema().field("_row") != null && message.value() == null);
  }

  private void compare(boolean keyed, int round) {
    tables.forEach(
        (table, column) -> {
          Map<String, Object> expected = new HashMap<>();
          for (SimulatedRecord record : app.records()) {
            List<String> cells =
                record.text("state").equals("out")
                    ? List.of()
                    : record.rows(table).stream()
                        .map(row -> String.valueOf(row.get(column)))
                        .toList();
            for (int at = 0; at < cells.size(); at++) {
              expected.put(
                  (keyed ? record.text("no") : record.id()) + "/" + (at + 1), cells.get(at));
            }
          }
          assertThat(orders.compacted(table, column))
              .as("%s in round %d", table, round)
              .isEqualTo(expected);
        });
    formerTables.forEach(
        (table, column) ->
            assertThat(orders.compacted(table, column))
                .as("%s in round %d", table, round)
                .isEmpty());
  }

  private void edit(Random random) {
    List<Long> ids = app.ids();
    String key = "K" + random.nextInt(14);
    boolean free = app.find("no", key).isEmpty();
    if (free && (ids.isEmpty() || random.nextBoolean())) {
      Map<String, Object> values = new HashMap<>(Map.of("no", key));
      tables.forEach((table, column) -> values.put(table, rows(column, random)));
      app.insert(values);
      return;
    }
    long id = ids.get(random.nextInt(ids.size()));
    String table = List.copyOf(tables.keySet()).get(random.nextInt(tables.size()));
    String column = tables.get(table);
    int rows = app.record(id).rows(table).size();
    switch (random.nextInt(8)) {
      case 0 -> app.delete(id);
      case 1 -> app.update(id, free ? Map.of("no", key) : Map.of());
      case 2 -> app.update(id, Map.of("state", random.nextBoolean() ? "out" : "in"));
      case 3 -> app.table(id, table).insert(random.nextInt(rows + 1), row(column));
      case 4, 5 -> {
        if (rows > 1 && random.nextBoolean()) {
          app.table(id, table).move(0, rows - 1);
        } else if (rows > 0) {
          app.table(id, table).remove(random.nextInt(rows));
        }
      }
      default -> app.update(id, Map.of(table, rows(column, random)));
    }
  }

  private void changeForm(Random random, int round) {
    String table = List.copyOf(tables.keySet()).get(random.nextInt(tables.size()));
    String name = "table" + round;
    int change = random.nextInt(3);
    if (change == 0) {
      app.form().rename(table, name);
      tables.put(name, tables.get(table));
      formerTables.put(table, tables.remove(table));
    } else if (change == 1 && tables.size() > 1) {
      app.form().remove(table);
      formerTables.put(table, tables.remove(table));
    } else {
      app.form().add(Field.table(name, Field.text("column" + round)));
      tables.put(name, "column" + round);
    }
  }

  private List<Map<String, String>> rows(String column, Random random) {
    return Stream.generate(() -> row(column)).limit(random.nextInt(6)).toList();
  }

  private Map<String, String> row(String column) {
    return Map.of(column, "v" + written++);
  }
}
