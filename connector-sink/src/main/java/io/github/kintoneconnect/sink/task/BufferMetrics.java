package io.github.kintoneconnect.sink.task;

import io.github.kintoneconnect.common.metrics.AppMetrics;
import java.util.Collection;
import java.util.concurrent.atomic.AtomicLong;

/** The metrics of an app's unfinished events. */
final class BufferMetrics {
  private final AtomicLong events;
  private final AtomicLong bytes;
  private final AtomicLong waitingEvents;
  private final AtomicLong waitingPartitions;

  BufferMetrics(AppMetrics metrics) {
    events =
        metrics.number("buffered-events", "Events that are not yet written, skipped or rejected.");
    bytes = metrics.number("buffered-bytes", "Their estimated size.");
    waitingEvents =
        metrics.number(
            "waiting-events",
            "Those of them that wait for a record or a lookup value, or behind such an event.");
    waitingPartitions = metrics.number("waiting-partitions", "The partitions that they are in.");
  }

  void update(Collection<RouteQueue> queues) {
    events.set(
        queues.stream()
            .mapToLong(queue -> (long) queue.buffer().size() + queue.waiting().size())
            .sum());
    bytes.set(
        queues.stream().mapToLong(queue -> queue.buffer().bytes() + queue.waiting().bytes()).sum());
    waitingEvents.set(queues.stream().mapToLong(queue -> queue.waiting().size()).sum());
    waitingPartitions.set(
        queues.stream().mapToLong(queue -> queue.waiting().partitionCount()).sum());
  }

  long events() {
    return events.get();
  }
}
