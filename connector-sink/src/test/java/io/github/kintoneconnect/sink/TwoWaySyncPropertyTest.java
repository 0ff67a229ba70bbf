package io.github.kintoneconnect.sink;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.FaultRule;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedRecord;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Random interleavings of people, polls, deliveries, crashes and lost responses. */
class TwoWaySyncPropertyTest {
  private static final int SEEDS = Integer.getInteger("sync.seeds", 15);
  private static final List<String> KEYS = List.of("A", "B", "C", "D");

  @AutoClose
  private final KintoneSimulator kintone =
      KintoneSimulator.startAt(Instant.parse("2026-04-01T00:00:00Z")).gzip(false);

  enum People {
    EACH_KEY_ON_ONE_SIDE,
    EDIT_BOTH_SIDES,
    EDIT_AND_DELETE_BOTH_SIDES,
    EDIT_BOTH_SIDES_WITH_DELETES_OFF
  }

  @ParameterizedTest
  @EnumSource
  void theAppsEndEqualAndSilent(People people) {
    boolean deletes = people != People.EDIT_BOTH_SIDES_WITH_DELETES_OFF;
    for (int seed = 0; seed < SEEDS; seed++) {
      try (SyncedApp winner = new SyncedApp(kintone, true, deletes);
          SyncedApp loser = new SyncedApp(kintone, false, deletes)) {
        new History(people, seed, winner, loser).check();
      }
    }
  }

  /** People edit both apps, while a field is hidden and shown at random on either side. */
  @Test
  void aValueIsNeverErasedOrPutBackBecauseItWasHidden() {
    for (int seed = 0; seed < SEEDS; seed++) {
      try (SyncedApp winner = new SyncedApp(kintone, true, true);
          SyncedApp loser = new SyncedApp(kintone, false, true)) {
        Random random = new Random(seed * 7919L);
        List<SyncedApp> sides = List.of(winner, loser);
        sides.forEach(side -> side.app.form().add(Field.number("salary")));
        winner.save("A", "first");
        winner.settleWith(loser);
        Map<SyncedApp, Integer> salaries = new HashMap<>(Map.of(winner, 0, loser, 0));
        for (int step = 1; step <= 40; step++) {
          SyncedApp side = sides.get(random.nextInt(2));
          switch (random.nextInt(6)) {
            case 0 -> side.app.permissions().hideField("salary");
            case 1 -> side.app.permissions().showField("salary");
            case 2 -> {
              // An edit of a field that the record has missed is a conflict, which it loses.
              SimulatedRecord record = side.app.find("key", "A").orElseThrow();
              if (!record.text("sync").contains("unsynced")) {
                side.app.update(record.id(), Map.of("salary", step));
              }
            }
            default -> side.save("A", "n" + step);
          }
          winner.settleWith(loser);
          String about = "seed " + seed + ", step " + step;
          for (SyncedApp each : sides) {
            int salary =
                Integer.parseInt("0" + each.app.find("key", "A").orElseThrow().text("salary"));
            // People only raise the value, so a lower one is empty or out of date.
            assertThat(salary).as(about).isGreaterThanOrEqualTo(salaries.put(each, salary));
            assertThat(each.sink.letters).as(about).isEmpty();
          }
          assertThat(loser.notes()).as(about).isEqualTo(winner.notes());
        }
      }
    }
  }

  private final class History {
    private final People people;
    private final Random random;
    private final SyncedApp winner;
    private final SyncedApp loser;
    private final List<String> story = new ArrayList<>();
    private final List<FaultRule> faults = new ArrayList<>();

    /**
     * By key, what the last person did, where the rules say that it must stand. Empty is deleted.
     */
    private final Map<String, String> mustStand = new HashMap<>();

    private int edits;

    History(People people, int seed, SyncedApp winner, SyncedApp loser) {
      this.people = people;
      this.random = new Random(seed * 7919L);
      this.winner = winner;
      this.loser = loser;
      story.add("seed " + seed);
    }

    void check() {
      for (int step = 0; step < 60; step++) {
        boolean first = random.nextBoolean();
        step(first ? winner : loser, first ? loser : winner);
      }
      faults.forEach(FaultRule::clear);
      winner.settleWith(loser);

      String told = String.join("; ", story);
      assertThat(loser.notes()).as(told).isEqualTo(winner.notes());
      mustStand.forEach(
          (key, note) -> assertThat(winner.notes().getOrDefault(key, "")).as(told).isEqualTo(note));
      assertThat(List.of(winner.sink.letters, loser.sink.letters)).as(told).allMatch(List::isEmpty);
      if (people == People.EDIT_BOTH_SIDES) {
        assertThat(winner.writes() + loser.writes()).as(told).isLessThanOrEqualTo(edits);
      }
    }

    private void step(SyncedApp side, SyncedApp other) {
      String key =
          people == People.EACH_KEY_ON_ONE_SIDE
              ? KEYS.get(random.nextInt(2) + (side == winner ? 0 : 2))
              : KEYS.get(random.nextInt(3));
      switch (random.nextInt(16)) {
        case 0, 1, 2, 3 -> save(side, key);
        case 4, 5 -> delete(side, key);
        case 6, 7, 8 -> tell(side, "polls", side::poll);
        case 9, 10, 11 -> {
          int messages = 1 + random.nextInt(4);
          tell(side, "sends " + messages, () -> side.sendTo(other, messages));
        }
        case 12 -> tell(side, "sink crashes", side.sink::crash);
        case 13 ->
            tell(
                side,
                "sink commits and source restarts",
                () -> {
                  side.sink.commit();
                  side.restartSource();
                });
        case 14 -> atNextWrite(side, Fault.before(call -> save(side, key)));
        default -> atNextWrite(side, Fault.loseResponse());
      }
    }

    private void save(SyncedApp side, String key) {
      String note = "n" + ++edits;

      tell(side, "saves " + key + "=" + note, () -> side.save(key, note));
      boolean unopposed =
          people == People.EACH_KEY_ON_ONE_SIDE
              || (side == winner && people != People.EDIT_AND_DELETE_BOTH_SIDES);
      mustStand.compute(key, (unused, earlier) -> unopposed ? note : null);
    }

    private void delete(SyncedApp side, String key) {
      if (people == People.EACH_KEY_ON_ONE_SIDE) {
        mustStand.put(key, "");
      } else if (people == People.EDIT_AND_DELETE_BOTH_SIDES) {
        // Nothing can report the deletion of a record that no poll has met since it was paired.
        side.poll();
      } else {
        return;
      }
      tell(side, "deletes " + key, () -> side.delete(key));
    }

    private void atNextWrite(SyncedApp side, Fault fault) {
      faults.add(
          kintone
              .faults()
              .on(call -> call.isWrite() && call.touches(side.app))
              .once()
              .inject(fault));
    }

    private void tell(SyncedApp side, String what, Runnable action) {
      story.add((side == winner ? "W " : "L ") + what);
      action.run();
    }
  }
}
