package io.github.kintoneconnect.source.plan;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.common.throttle.RequestBudget;
import io.github.kintoneconnect.source.deletes.MassDeletionGuard;
import io.github.kintoneconnect.source.keys.KeyOwnerIndex;
import io.github.kintoneconnect.source.keys.KeyOwnerList;
import io.github.kintoneconnect.source.offset.OffsetFormat;
import io.github.kintoneconnect.source.scan.ChangeBatch;
import io.github.kintoneconnect.source.scan.MessageOperation;
import io.github.kintoneconnect.source.scan.ScanPage;
import io.github.kintoneconnect.source.scan.ScanSettings;
import io.github.kintoneconnect.source.state.SourceState;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/**
 * Random histories and restarts against pages of 5 records and room for 6 revisions, so that every
 * boundary is crossed often.
 */
class ReadPlannerPropertyTest {
  private static final int SEEDS = 250;

  @Test
  void underExactlyOnceTheTopicEqualsTheAppAndNothingIsRepeated() {
    check(true, true);
  }

  @Test
  void withoutDeletesEveryChangeStillArrivesOnce() {
    check(false, true);
  }

  @Test
  void underAtLeastOnceAnOlderOffsetLosesNothing() {
    check(true, false);
  }

  private static void check(boolean deletes, boolean exactlyOnce) {
    for (int seed = 0; seed < SEEDS; seed++) {
      try {
        new History(seed, deletes, exactlyOnce).play();
      } catch (AssertionError | RuntimeException e) {
        throw new AssertionError("Seed " + seed + ": " + e.getMessage(), e);
      }
    }
  }

  private static final class History {
    private static final RequestBudget.Usage USAGE = new RequestBudget.Usage(LocalDate.EPOCH, 0);

    private final Random random;
    private final ModelApp app;
    private final ReadPlanSettings settings;
    private final boolean deletes;
    private final boolean exactlyOnce;
    private final Map<Long, Long> topic = new HashMap<>();
    private final Map<Long, Long> highestEmitted = new HashMap<>();
    private final Set<Long> inStoredOffset = new HashSet<>();

    /** Ids whose arrival or deletion reached the topic but no stored offset. */
    private final Set<Long> unrecorded = new HashSet<>();

    private Map<String, Object> offset;
    private ReadPlanner planner;
    private boolean snapshotDone;

    History(int seed, boolean deletes, boolean exactlyOnce) {
      this.random = new Random(seed * 7919L);
      this.app = new ModelApp(random);
      this.deletes = deletes;
      this.exactlyOnce = exactlyOnce;
      this.settings =
          new ReadPlanSettings(
              new ScanSettings(ModelApp.LAG, deletes, ModelApp.PAGE, ModelApp.PAGE, 6),
              Duration.ofSeconds(10 + random.nextInt(50)),
              deletes ? Duration.ofSeconds(60 + random.nextInt(240)) : Duration.ZERO,
              Duration.ZERO,
              new MassDeletionGuard(1, 0, false),
              true,
              "all");
    }

    void play() {
      IntStream.range(0, random.nextInt(40)).forEach(i -> app.insert(deletes, true));
      app.pass(Duration.ofSeconds(random.nextInt(400)));
      restart();
      for (int step = 0; step < 120; step++) {
        int writes = random.nextInt(15) == 0 ? 15 : random.nextInt(3);
        IntStream.range(0, writes).forEach(i -> write());
        app.pass(Duration.ofMillis(random.nextInt(3000)));
        step(true);
      }
      Instant end =
          app.now
              .plus(Duration.ofMinutes(15))
              .plus(settings.deletesInterval().multipliedBy(app.revisions().size() / 2));
      while (app.now.isBefore(end)) {
        step(false);
      }
      Map<Long, Long> expected = new HashMap<>(app.revisions());
      // The one thing that at-least-once cannot know: such a record changed sides again before it
      // was read.
      unrecorded.removeIf(id -> expected.containsKey(id) != inStoredOffset.contains(id));
      expected.keySet().removeAll(unrecorded);
      topic.keySet().removeAll(unrecorded);
      assertThat(topic).isEqualTo(expected);
    }

    private void write() {
      int kind = random.nextInt(deletes ? 10 : 7);
      boolean matches = !deletes || random.nextInt(5) > 0;
      if (kind < 3) {
        // Far below a snapshot's newest records, only the deletion check finds such an
        // insert.
        app.insert(deletes || snapshotDone, matches);
      } else if (kind < 7) {
        app.edit(matches);
      } else if (kind < 8) {
        app.delete();
      } else {
        app.togglePermission(
            version -> Objects.equals(topic.get(version.id()), version.revision()));
      }
    }

    private void step(boolean mayCrash) {
      Instant due = planner.next(app.now).due();
      if (due.isAfter(app.now)) {
        app.pass(Duration.between(app.now, due));
      }
      ReadRequest request = planner.next(app.now).request();
      ScanPage page = request instanceof ReadRequest.EmitDeletions ? null : app.answer(request);
      ChangeBatch batch =
          page == null ? planner.emitDeletions(app.now) : planner.answer(request, page, app.now);
      int size = batch.ids().size();
      boolean crash = mayCrash && random.nextInt(8) == 0;
      int stored = crash ? random.nextInt(size + 1) : size;
      int produced = exactlyOnce ? stored : stored + random.nextInt(size - stored + 1);
      for (int index = 0; index < produced; index++) {
        produce(batch.op(), batch.ids().get(index), page, index < stored);
      }
      if (stored > 0) {
        offset = OffsetFormat.write(batch.after(stored), KeyOwnerList.NONE, USAGE);
        snapshotDone |= batch.after(stored).scan() == null;
      }
      if (crash) {
        app.pass(Duration.ofSeconds(random.nextInt(random.nextBoolean() ? 5 : 600)));
        restart();
      }
    }

    private void produce(MessageOperation op, long id, ScanPage page, boolean stored) {
      if (op == MessageOperation.DELETE) {
        assertThat(app.lapsed).as("records that may be deleted").contains(id);
        assertThat(topic.remove(id) != null || !exactlyOnce).as("%d was in the topic", id).isTrue();
      } else {
        long revision =
            page.versions().stream()
                .filter(version -> version.id() == id)
                .findFirst()
                .orElseThrow()
                .revision();
        assertThat(revision)
            .as("revision of %d", id)
            .isGreaterThanOrEqualTo(highestEmitted.getOrDefault(id, 0L));
        highestEmitted.put(id, revision);
        Long before = topic.put(id, revision);
        if (exactlyOnce && !app.everHidden.contains(id)) {
          assertThat(revision).as("repeated revision of %d", id).isNotEqualTo(before);
        }
      }
      if (stored) {
        if (op == MessageOperation.DELETE) {
          inStoredOffset.remove(id);
        } else {
          inStoredOffset.add(id);
          app.lapsed.remove(id);
        }
      }
      if (topic.containsKey(id) == inStoredOffset.contains(id)) {
        unrecorded.remove(id);
      } else {
        unrecorded.add(id);
      }
    }

    private void restart() {
      planner =
          new ReadPlanner(
              settings,
              OffsetFormat.read(1, offset).startingPoint(),
              new KeyOwnerIndex(new SourceState(change -> {}), ""),
              app.now);
    }
  }
}
