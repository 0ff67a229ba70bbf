package io.github.kintoneconnect.sink.plan;

import io.github.kintoneconnect.sink.event.SinkEvent;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Which events of a route may still wait for a record or a lookup value. The task's thread keeps
 * the time, and tells this between two batches.
 */
public final class ReferenceWait {
  private final Duration limit;
  private final Map<String, Long> expiredThrough = new ConcurrentHashMap<>();

  /** A wait of at most {@code reference.wait.ms}. */
  public ReferenceWait(Duration limit) {
    this.limit = limit;
  }

  public Duration limit() {
    return limit;
  }

  public boolean isEnabled() {
    return !limit.isZero();
  }

  /** Notes that this event has waited long enough, as have those before it in its partition. */
  public void expire(SinkEvent event) {
    expiredThrough.merge(event.partitionName(), event.offset(), Math::max);
  }

  /** Lets the events of these partitions wait anew when they are delivered again. */
  public void forget(Set<String> partitions) {
    expiredThrough.keySet().removeAll(partitions);
  }

  public boolean allows(SinkEvent event) {
    return isEnabled()
        && event.offset() > expiredThrough.getOrDefault(event.partitionName(), Long.MIN_VALUE);
  }
}
