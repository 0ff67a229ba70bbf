package io.github.kintoneconnect.sink.task;

import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.event.SinkEvent;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;

/**
 * One route's unsettled events, in the order in which they came. Only the task's thread uses it.
 */
final class EventBuffer {
  private final Deque<SinkEvent> events = new ArrayDeque<>();
  private final int groupSize;
  private final int batchSize;
  private final long groupBytes;
  private final Duration linger;
  private final Map<String, Integer> eventsByTopic = new HashMap<>();
  private long bytes;
  private Instant lastFlood = Instant.MIN;

  /** Holds two groups: one that is being written, and the next. */
  EventBuffer(SinkConfig config) {
    this.groupSize = config.groupSize();
    this.batchSize = config.batchSize();
    this.groupBytes = Math.max(1, config.bufferBytes() / config.routes().all().size() / 2);
    this.linger = config.linger();
  }

  /** Adds the route's part of one poll. */
  void add(List<SinkEvent> polled) {
    events.addAll(polled);
    polled.forEach(event -> count(event, 1));
    if (polled.size() >= batchSize) {
      lastFlood = polled.get(0).received();
    }
  }

  int size() {
    return events.size();
  }

  long bytes() {
    return bytes;
  }

  boolean isFull() {
    return events.size() >= 2 * groupSize || bytes >= 2 * groupBytes;
  }

  /** Whether waiting would make the next request no fuller. */
  boolean fillsRequest() {
    return events.size() >= batchSize || bytes >= groupBytes;
  }

  /** When a group is due. While polls come full, more is on its way and linger starts anew. */
  Instant due() {
    Instant oldest = events.getFirst().received();
    return events.size() >= groupSize || bytes >= groupBytes
        ? oldest
        : Collections.max(List.of(oldest, lastFlood)).plus(linger);
  }

  List<SinkEvent> nextGroup() {
    List<SinkEvent> group = new ArrayList<>();
    long size = 0;
    for (SinkEvent event : events) {
      if (group.size() == groupSize || size >= groupBytes) {
        // The rest of a last, part-filled request can go with the next group for nothing.
        return group.size() < batchSize
            ? group
            : group.subList(0, group.size() / batchSize * batchSize);
      }
      group.add(event);
      size += event.bytes();
    }
    return group;
  }

  /** Whether this very event is the oldest. One of a partition that was taken away is not. */
  @SuppressWarnings("ReferenceEquality") // A redelivered event equals the one that was dropped.
  boolean startsWith(SinkEvent event) {
    return events.peekFirst() == event;
  }

  void removeFirst() {
    count(events.removeFirst(), -1);
  }

  /** Drops the events of these partitions, and says whether there were any. */
  boolean drop(Set<TopicPartition> partitions) {
    events.stream()
        .filter(event -> partitions.contains(event.partition()))
        .forEach(event -> count(event, -1));
    return events.removeIf(event -> partitions.contains(event.partition()));
  }

  Stream<SinkEvent> events() {
    return events.stream();
  }

  Stream<String> topics() {
    return eventsByTopic.keySet().stream();
  }

  private void count(SinkEvent event, int sign) {
    bytes += sign * event.bytes();
    eventsByTopic.merge(
        event.record().originalTopic(),
        sign,
        (count, more) -> count + more == 0 ? null : count + more);
  }
}
