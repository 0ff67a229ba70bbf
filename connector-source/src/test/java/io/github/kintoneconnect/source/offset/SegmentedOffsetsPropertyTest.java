package io.github.kintoneconnect.source.offset;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.common.throttle.RequestBudget;
import io.github.kintoneconnect.source.plan.StartingPoint;
import io.github.kintoneconnect.source.scan.ReadPosition;
import io.github.kintoneconnect.source.state.SourceState;
import io.github.kintoneconnect.source.state.StateSection;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Small segments, through changes, dropped messages, failed steps and torn commits in random order.
 */
class SegmentedOffsetsPropertyTest {
  private static final int SEGMENT_BYTES = 400;
  private static final List<StateSection> SECTIONS =
      List.of(StateSection.KEYS, StateSection.ROW_COUNTS);
  private static final RequestBudget.Usage USAGE = new RequestBudget.Usage(LocalDate.EPOCH, 0);

  private final PartlyStoredOffsets worker = new PartlyStoredOffsets();

  /** The state at each message. A message's position is its index here. */
  private final List<Map<String, String>> history = new ArrayList<>(List.of(Map.of()));

  static IntStream seeds() {
    return IntStream.range(0, 40);
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void aRestartGetsTheStateOfItsPositionAndNoLessThanTheLastWholeCommit(int seed) {
    Random random = new Random(seed);
    boolean drops = seed % 2 == 1;
    // The state is always under half a segment, about that, or many segments.
    int ids = List.of(4, 8, 200, 200, 200).get(seed % 5);
    SegmentedOffsets offsets = start(drops);
    int taken = 0;
    int committed = 0;
    for (int step = 0; step < 600; step++) {
      offsets.beginStep(0);
      List<SegmentOffset> messages = new ArrayList<>();
      Map<String, String> before = values(offsets.state());
      for (int left = random.nextInt(6); left > 0; left--) {
        change(offsets.state(), random, ids);
        if (random.nextInt(5) > 0) {
          history.add(values(offsets.state()));
          ReadPosition position =
              ReadPosition.from(Instant.EPOCH, history.size() - 1, "", Instant.EPOCH);
          messages.add(offsets.at(() -> position, USAGE));
        }
      }
      if (random.nextInt(20) == 0) {
        offsets.abandonStep();
        assertThat(values(offsets.state())).isEqualTo(before);
        continue;
      }
      if (!messages.isEmpty()) {
        offsets.sent(messages.get(messages.size() - 1));
      }
      for (int i = 0; i < messages.size(); i++) {
        if (!drops || random.nextInt(3) > 0) {
          worker.take(messages.get(i));
          taken = history.size() - messages.size() + i;
        }
      }
      if (random.nextInt(15) == 0) {
        worker.commit();
        committed = taken;
      }
      if (random.nextInt(25) == 0) {
        List<SegmentOffset> undelivered = worker.die(random);
        offsets = start(drops);
        int position = position(offsets.stored());
        assertThat(undelivered.stream().map(offset -> position(OffsetFormat.read(1, offset))))
            .as("the undelivered messages in step %d", step)
            .allMatch(message -> message > position);
        assertThat(position).as("step %d", step).isBetween(committed, taken);
        assertThat(values(offsets.state())).as("step %d", step).isEqualTo(history.get(position));
        taken = position;
        committed = position;
      }
    }
    assertThat(worker.stored.size()).isBetween(ids == 200 ? 10 : 1, ids == 4 ? 1 : 100);
  }

  @ParameterizedTest(name = "restarts: {0}")
  @ValueSource(booleans = {false, true})
  void endlessChangesUseTheSamePartitionsAgain(boolean restarts) {
    Random random = new Random(1);
    SegmentedOffsets offsets = start(false);
    for (int step = 0; step < 20_000; step++) {
      offsets.beginStep(0);
      offsets.state().put(StateSection.KEYS, random.nextInt(200), "key " + random.nextInt());
      SegmentOffset offset =
          offsets.at(() -> ReadPosition.from(Instant.EPOCH, 1, "", Instant.EPOCH), USAGE);
      offsets.sent(offset);
      worker.take(offset);
      if (step % 10 == 9) {
        worker.commit();
        offsets = restarts && step % 30 == 29 ? start(false) : offsets;
      }
    }
    assertThat(worker.stored.size())
        .isLessThan((int) (4 * offsets.state().bytes() / SEGMENT_BYTES));
    assertThat(values(start(false).state())).hasSize(200).isEqualTo(values(offsets.state()));
  }

  private static int position(StoredOffset offset) {
    return offset.startingPoint() instanceof StartingPoint.Stored stored
        ? (int) stored.position().watermark().settled()
        : 0;
  }

  private SegmentedOffsets start(boolean drops) {
    return new SegmentedOffsets(
        1, worker.offset(OffsetFormat.partition(1)), worker, drops, SEGMENT_BYTES);
  }

  private static void change(SourceState state, Random random, int ids) {
    StateSection section = SECTIONS.get(random.nextInt(SECTIONS.size()));
    long id = random.nextInt(ids) * 7L;
    if (random.nextInt(1_500) == 0) {
      state.clear(section);
    } else if (random.nextInt(5) == 0) {
      state.remove(section, id);
    } else {
      state.put(section, id, random.nextInt(9) == 0 ? "" : "値 " + random.nextInt());
    }
  }

  private static Map<String, String> values(SourceState state) {
    Map<String, String> values = new HashMap<>();
    for (StateSection section : SECTIONS) {
      state
          .ids(section)
          .forEach(id -> values.put(section + " " + id, state.text(section, id).orElseThrow()));
    }
    return values;
  }
}
