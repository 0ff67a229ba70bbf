package io.github.kintoneconnect.sink.task;

import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.convert.RecordChange;
import io.github.kintoneconnect.sink.event.SinkEvent;
import io.github.kintoneconnect.sink.plan.EventOutcome;
import io.github.kintoneconnect.sink.plan.ReferenceWait;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A route's events that wait for {@code reference.wait.ms}, and those behind them. They are kept
 * out of the route's buffer, so that other partitions go on. Only the task's thread uses it.
 */
final class WaitingEvents {
  private static final Logger LOG = LoggerFactory.getLogger(WaitingEvents.class);

  private final ReferenceWait wait;
  private final EventBuffer buffer;
  private final int eventsPerBatch;
  private final Map<TopicPartition, WaitingPartition> partitions = new LinkedHashMap<>();

  /** When each unfinished event was first held, also while it is back in the buffer for a try. */
  private final IdentityHashMap<SinkEvent, Instant> heldSince = new IdentityHashMap<>();

  private int size;
  private long bytes;

  WaitingEvents(ReferenceWait wait, EventBuffer buffer, SinkConfig config) {
    this.wait = wait;
    this.buffer = buffer;
    this.eventsPerBatch = config.eventsPerBatch();
  }

  /** Holds an event that has left the buffer, and says whether a new wait begins with it. */
  boolean hold(EventOutcome outcome, Instant now) {
    SinkEvent event = outcome.change().event();
    boolean begins = !partitions.containsKey(event.partition()) && !heldSince.containsKey(event);
    WaitingPartition partition =
        partitions.computeIfAbsent(
            event.partition(),
            unused -> new WaitingPartition(heldSince.getOrDefault(event, now), wait.limit(), now));
    add(partition, event, now);
    if (outcome.awaited() != null) {
      partition.awaited.add(outcome.awaited());
    }
    return begins;
  }

  void finished(SinkEvent event) {
    if (!heldSince.isEmpty()) {
      heldSince.remove(event);
    }
  }

  /** Says whether a write may have brought what some event waits for, which is then due. */
  boolean wakeBy(long app, RecordChange written, Instant now) {
    boolean woken = false;
    for (WaitingPartition partition : partitions.values()) {
      woken |= partition.wakeBy(app, written, now);
    }
    return woken;
  }

  /**
   * Takes the newer events of waiting partitions out of the buffer, and puts the partitions that
   * are due back at its front. No batch may be open.
   */
  void exchangeWithBuffer(Instant now) {
    if (partitions.isEmpty()) {
      return;
    }
    for (SinkEvent event : buffer.take(partitions.keySet())) {
      add(Objects.requireNonNull(partitions.get(event.partition())), event, now);
    }
    List<SinkEvent> due = new ArrayList<>();
    for (Iterator<WaitingPartition> all = partitions.values().iterator(); all.hasNext(); ) {
      WaitingPartition partition = all.next();
      if (!partition.nextTry().isAfter(now)) {
        LOG.debug(
            "Trying {} waiting events again, from {}.",
            partition.events.size(),
            partition.events.get(0).position());
        due.addAll(partition.events);
        all.remove();
      }
    }
    for (SinkEvent event : due) {
      count(event, -1);
      if (!Objects.requireNonNull(heldSince.get(event)).plus(wait.limit()).isAfter(now)) {
        wait.expire(event);
      }
    }
    buffer.addFirst(due, now);
  }

  Optional<Instant> nextTry() {
    return partitions.values().stream()
        .map(WaitingPartition::nextTry)
        .min(Comparator.naturalOrder());
  }

  /** The partitions that must deliver no more. Until then, a later event may end the wait. */
  Set<TopicPartition> partitionsToPause() {
    return size >= eventsPerBatch || bytes >= buffer.maxBytes() / 2
        ? partitions.keySet()
        : Set.of();
  }

  /**
   * Whether no further partition may begin to wait, since each brings its buffered events along.
   */
  boolean isFull() {
    return partitions.size() > 1 && bytes >= 2 * buffer.maxBytes();
  }

  void drop(Set<TopicPartition> revoked) {
    events()
        .filter(event -> revoked.contains(event.partition()))
        .forEach(event -> count(event, -1));
    partitions.keySet().removeAll(revoked);
    heldSince.keySet().removeIf(event -> revoked.contains(event.partition()));
    wait.forget(revoked.stream().map(TopicPartition::toString).collect(Collectors.toSet()));
  }

  Stream<SinkEvent> events() {
    return partitions.values().stream().flatMap(partition -> partition.events.stream());
  }

  Stream<String> topics() {
    return partitions.keySet().stream().map(TopicPartition::topic);
  }

  int partitionCount() {
    return partitions.size();
  }

  int size() {
    return size;
  }

  long bytes() {
    return bytes;
  }

  private void add(WaitingPartition partition, SinkEvent event, Instant now) {
    partition.events.add(event);
    heldSince.putIfAbsent(event, now);
    count(event, 1);
  }

  private void count(SinkEvent event, int sign) {
    size += sign;
    bytes += sign * event.bytes();
  }
}
