package io.github.kintoneconnect.sink.task;

import io.github.kintoneconnect.client.query.Query;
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
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;

/**
 * One route's unfinished events, in the order in which they came. Only the task's thread uses it.
 */
final class EventBuffer {
  private final Deque<SinkEvent> events = new ArrayDeque<>();
  private final AtomicInteger eventsInTask;
  private final int eventsPerBatch;
  private final int recordsPerRequest;
  private final long bytesPerBatch;
  private final Duration linger;
  private final Map<String, Integer> eventsByTopic = new HashMap<>();
  private long bytes;
  private Instant lastFullPoll = Instant.MIN;
  private Instant lastRetry = Instant.MIN;

  /**
   * Holds two batches: one that is being written, and the next.
   *
   * @param eventsInTask counts the events of all the task's buffers
   */
  EventBuffer(SinkConfig config, AtomicInteger eventsInTask) {
    this.eventsInTask = eventsInTask;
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

  /** Puts events that have waited back at the front. */
  void addFirst(List<SinkEvent> retried, Instant now) {
    for (int i = retried.size() - 1; i >= 0; i--) {
      events.addFirst(retried.get(i));
      count(retried.get(i), 1);
      lastRetry = now;
    }
  }

  long maxBytes() {
    return 2 * bytesPerBatch;
  }

  int size() {
    return events.size();
  }

  long bytes() {
    return bytes;
  }

  boolean isFull() {
    return events.size() >= 2 * eventsPerBatch || bytes >= maxBytes();
  }

  /** Whether waiting would make the next request no fuller. */
  boolean fillsRequest() {
    return events.size() >= recordsPerRequest || bytes >= bytesPerBatch;
  }

  /** When a batch is due. While polls come full, more is on its way and linger starts anew. */
  Instant due() {
    Instant oldest = events.getFirst().received();
    if (oldest.isBefore(lastRetry)) {
      return lastRetry;
    }
    return events.size() >= eventsPerBatch || bytes >= bytesPerBatch || goesEarly()
        ? oldest
        : Collections.max(List.of(oldest, lastFullPoll)).plus(linger);
  }

  /** The next batch: the oldest event, and those after it until one may not join. */
  List<SinkEvent> nextBatch(Predicate<SinkEvent> mayJoin) {
    List<SinkEvent> batch = new ArrayList<>();
    long size = 0;
    for (SinkEvent event : events) {
      if (!batch.isEmpty() && !mayJoin.test(event)) {
        break;
      } else if (batch.size() == eventsPerBatch || size >= bytesPerBatch) {
        return inWholeRequests(batch);
      }
      batch.add(event);
      size += event.bytes();
    }
    return goesEarly() && batch.size() >= Query.MAX_LIMIT ? inWholeRequests(batch) : batch;
  }

  /**
   * Whether to write before the batch is full, so that many routes do not each gather one. Events
   * that fill a read cost no more requests now than later.
   */
  private boolean goesEarly() {
    return events.size() >= Query.MAX_LIMIT
        && events.size() < eventsPerBatch
        && eventsInTask.get() >= eventsPerBatch;
  }

  /** The rest of a last, part-filled request can go with the next batch for nothing. */
  private List<SinkEvent> inWholeRequests(List<SinkEvent> batch) {
    int inWholeReads =
        batch.size() == eventsPerBatch ? eventsPerBatch : whole(batch.size(), Query.MAX_LIMIT);
    return batch.subList(0, whole(inWholeReads, recordsPerRequest));
  }

  /** As many of the events as fill whole requests, or all if they fill none. */
  private static int whole(int events, int perRequest) {
    return events < perRequest ? events : events / perRequest * perRequest;
  }

  /** Whether this very event is the oldest. One of a partition that was taken away is not. */
  @SuppressWarnings("ReferenceEquality") // A redelivered event equals the one that was dropped.
  boolean startsWith(SinkEvent event) {
    return events.peekFirst() == event;
  }

  void removeFirst() {
    count(events.removeFirst(), -1);
  }

  /** Takes out the events of these partitions. */
  List<SinkEvent> take(Set<TopicPartition> partitions) {
    List<SinkEvent> taken =
        events.stream().filter(event -> partitions.contains(event.partition())).toList();
    if (!taken.isEmpty()) {
      taken.forEach(event -> count(event, -1));
      events.removeIf(event -> partitions.contains(event.partition()));
    }
    return taken;
  }

  Stream<SinkEvent> events() {
    return events.stream();
  }

  Stream<String> topics() {
    return eventsByTopic.keySet().stream();
  }

  private void count(SinkEvent event, int sign) {
    eventsInTask.addAndGet(sign);
    bytes += sign * event.bytes();
    eventsByTopic.merge(
        event.record().originalTopic(),
        sign,
        (count, more) -> count + more == 0 ? null : count + more);
  }
}
