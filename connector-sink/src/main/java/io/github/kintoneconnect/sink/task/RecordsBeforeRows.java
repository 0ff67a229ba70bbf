package io.github.kintoneconnect.sink.task;

import java.time.Instant;
import java.util.Collection;
import java.util.Comparator;

/**
 * Lets the records that have reached the task go before the rows of their app that came with them.
 * Otherwise a row could miss its record only because its own topic had the earlier turn.
 */
final class RecordsBeforeRows {
  private RecordsBeforeRows() {}

  /**
   * The queue to write when {@code due} has its turn: itself, or one with records that go first.
   */
  static RouteQueue next(RouteQueue due, Collection<RouteQueue> ofApp) {
    if (due.route().table() == null || due.writer().hasBatch()) {
      return due;
    }
    // Records that came after the rows were due do not count, or the rows might never have a turn.
    Instant rowsDue = due.buffer().due();
    return ofApp.stream()
        .filter(
            queue ->
                queue.writesRecords()
                    && queue
                        .buffer()
                        .oldestReceived()
                        .filter(came -> !came.isAfter(rowsDue))
                        .isPresent())
        .findFirst()
        .orElse(due);
  }

  /** The time before which the events of a queue's next batch must have come. */
  static Instant batchLimit(RouteQueue queue, Collection<RouteQueue> ofApp) {
    return ofApp.stream()
        .filter(other -> queue.route().table() != null && other.writesRecords())
        .flatMap(other -> other.buffer().oldestReceived().stream())
        .min(Comparator.naturalOrder())
        .orElse(Instant.MAX);
  }
}
