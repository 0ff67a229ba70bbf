package io.github.kintoneconnect.sink.task;

import io.github.kintoneconnect.sink.convert.RecordChange;
import io.github.kintoneconnect.sink.event.SinkEvent;
import io.github.kintoneconnect.sink.plan.AwaitedValue;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** One partition's events from the first that waits for a reference, and when to try them again. */
final class WaitingPartition {
  private static final Duration SHORTEST_DELAY = Duration.ofSeconds(1);
  private static final Duration LONGEST_EARLY_DELAY = Duration.ofSeconds(30);
  private static final Duration LONGEST_DELAY = Duration.ofMinutes(5);

  final List<SinkEvent> events = new ArrayList<>();
  final Set<AwaitedValue> awaited = new HashSet<>();
  private Instant nextTry;

  /**
   * The delay doubles up to 30 s, and is later a tenth of the time waited, so that a long wait
   * takes few requests. The last try is at the limit.
   */
  WaitingPartition(Instant since, Duration limit, Instant now) {
    Duration waited = Duration.between(since, now);
    Duration delay =
        Collections.max(
            List.of(
                shortest(waited, LONGEST_EARLY_DELAY),
                shortest(waited.dividedBy(10), LONGEST_DELAY)));
    this.nextTry =
        now.plus(
            Collections.max(
                List.of(shortest(delay, limit.minus(waited)), shortest(SHORTEST_DELAY, limit))));
  }

  Instant nextTry() {
    return nextTry;
  }

  /** Has the events tried at once, if a write may have brought what one of them waits for. */
  boolean wakeBy(long app, RecordChange written, Instant now) {
    boolean arrived = awaited.removeIf(value -> value.mayComeWith(app, written));
    if (arrived) {
      nextTry = now;
    }
    return arrived;
  }

  private static Duration shortest(Duration a, Duration b) {
    return Collections.min(List.of(a, b));
  }
}
