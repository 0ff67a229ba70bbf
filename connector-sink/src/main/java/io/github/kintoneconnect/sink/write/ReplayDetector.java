package io.github.kintoneconnect.sink.write;

import io.github.kintoneconnect.sink.event.SinkEvent;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.kafka.common.TopicPartition;

/**
 * Tells which events some task may have handled before. Connect does not say how far the last owner
 * of a partition got, but that owner cannot have seen an event that was produced after it left.
 */
public final class ReplayDetector {
  private final Clock clock;
  private final Duration clockTolerance;
  private final Map<TopicPartition, Long> lastFinished = new HashMap<>();
  private final AtomicBoolean reassigned = new AtomicBoolean();
  private volatile Instant assignedAt;

  /**
   * Begins with the task's first partitions.
   *
   * @param clockTolerance how far a producer's clock may be ahead of the worker's
   */
  public ReplayDetector(Clock clock, Duration clockTolerance) {
    this.clock = clock;
    this.clockTolerance = clockTolerance;
    this.assignedAt = clock.instant();
  }

  /** Any thread may call this. */
  public void partitionsAssigned() {
    assignedAt = clock.instant();
    reassigned.set(true);
  }

  /** Whether partitions have been assigned since this was last asked. */
  public boolean takeReassignment() {
    return reassigned.getAndSet(false);
  }

  public boolean mayBeReplay(SinkEvent event) {
    return event.offset() <= lastFinished.getOrDefault(event.partition(), -1L)
        || producedAt(event)
            .map(time -> !time.isAfter(assignedAt.plus(clockTolerance)))
            .orElse(true);
  }

  public void finished(SinkEvent event) {
    lastFinished.merge(event.partition(), event.offset(), Math::max);
  }

  /** Nothing if the message has no timestamp, or one that was still to come when it arrived. */
  public static Optional<Instant> producedAt(SinkEvent event) {
    return Optional.ofNullable(event.record().timestamp())
        .map(Instant::ofEpochMilli)
        .filter(time -> !time.isAfter(event.received().plusSeconds(1)));
  }
}
