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
 * One route's unfinished events, in the order in which they came. Only the task's thread uses it.
 */
final class EventBuffer {
  private final Deque<SinkEvent> events = new ArrayDeque<>();
  private final int eventsPerBatch;
  private final int recordsPerRequest;
  private final long bytesPerBatch;
  private final Duration linger;
  private final Map<String, Integer> eventsByTopic = new HashMap<>();
  private long bytes;
  private Instant lastFullPoll = Instant.MIN;

  /** Holds two batches: one that is being written, and the next. */
  EventBuffer(SinkConfig config) {
    this.eventsPerBatch = config.eventsPerBatch();
    this.recordsPerRequest = config.batchSize();
    this.bytesPerBatch = Math.max(1, config.bufferBytes() / config.routes().all().size() / 2);
    this.linger = config.linger();
  }

  /** Adds the route's part of one poll. */
  void add(List<SinkEvent> polled) {
    events.addAll(polled);
    polled.forEach(event -> count(event, 1));
    if (polled.size() >= recordsPerRequest) {
      lastFullPoll = polled.get(0).received();
    }
  }

  int size() {
    return events.size();
  }

  long bytes() {
    return bytes;
  }

  boolean isFull() {
    return events.size() >= 2 * eventsPerBatch || bytes >= 2 * bytesPerBatch;
  }

  /** Whether waiting would make the next request no fuller. */
  boolean fillsRequest() {
    return events.size() >= recordsPerRequest || bytes >= bytesPerBatch;
  }

  /** When a batch is due. While polls come full, more is on its way and linger starts anew. */
  Instant due() {
    Instant oldest = events.getFirst().received();
    return events.size() >= eventsPerBatch || bytes >= bytesPerBatch
        ? oldest
        : Collections.max(List.of(oldest, lastFullPoll)).plus(linger);
  }

  List<SinkEvent> nextBatch() {
    List<SinkEvent> batch = new ArrayList<>();
    long size = 0;
    for (SinkEvent event : events) {
      if (batch.size() == eventsPerBatch || size >= bytesPerBatch) {
        // The rest of a last, part-filled request can go with the next batch for nothing.
        return batch.size() < recordsPerRequest
            ? batch
            : batch.subList(0, batch.size() / recordsPerRequest * recordsPerRequest);
      }
      batch.add(event);
      size += event.bytes();
    }
    return batch;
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
