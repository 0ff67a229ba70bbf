package io.github.kintoneconnect.sink.task;

import io.github.kintoneconnect.sink.event.SinkEvent;
import java.time.Instant;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;

/**
 * Lets the records that have reached the task go before the rows of their app that are no older.
 * Otherwise a row could miss its record, or go into one that is about to be deleted and added
 * again, only because its own topic had the earlier turn.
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
    SinkEvent firstRow = due.buffer().events().findFirst().orElseThrow();
    return ofApp.stream()
        .filter(RouteQueue::writesRecords)
        .filter(
            queue ->
                queue
                    .buffer()
                    .events()
                    .anyMatch(
                        record ->
                            !record.received().isAfter(rowsDue)
                                || timestamp(record) <= timestampOfRow(firstRow)))
        .findFirst()
        .orElse(due);
  }

  /** Which events may join the first of a queue's next batch. */
  static Predicate<SinkEvent> mayJoinBatch(RouteQueue queue, Collection<RouteQueue> ofApp) {
    if (queue.route().table() == null) {
      return event -> true;
    }
    List<SinkEvent> records =
        ofApp.stream()
            .filter(RouteQueue::writesRecords)
            .flatMap(other -> other.buffer().events())
            .toList();
    Instant received =
        records.stream()
            .map(SinkEvent::received)
            .min(Comparator.naturalOrder())
            .orElse(Instant.MAX);
    long timestamp =
        records.stream().mapToLong(RecordsBeforeRows::timestamp).min().orElse(Long.MAX_VALUE);
    return row -> row.received().isBefore(received) && timestampOfRow(row) < timestamp;
  }

  /** In a backlog, the messages' timestamps show which topic is ahead. */
  private static long timestamp(SinkEvent record) {
    return Objects.requireNonNullElse(record.record().timestamp(), Long.MAX_VALUE);
  }

  private static long timestampOfRow(SinkEvent row) {
    return Objects.requireNonNullElse(row.record().timestamp(), Long.MIN_VALUE);
  }
}
