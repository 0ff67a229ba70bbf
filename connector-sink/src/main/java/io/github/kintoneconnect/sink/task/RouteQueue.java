package io.github.kintoneconnect.sink.task;

import io.github.kintoneconnect.sink.config.TopicRoute;
import io.github.kintoneconnect.sink.config.WriteMode;
import io.github.kintoneconnect.sink.event.SinkEvent;
import io.github.kintoneconnect.sink.write.BatchWriter;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;

/** A route's unfinished events, and the writer that takes them from its buffer in batches. */
record RouteQueue(TopicRoute route, EventBuffer buffer, WaitingEvents waiting, BatchWriter writer) {
  /** How much longer the oldest event waits for others to share its request. */
  Duration remainingLinger(Instant now) {
    return writer.hasBatch() ? Duration.ZERO : Duration.between(now, buffer.due());
  }

  void openBatchIfNone(Predicate<SinkEvent> mayJoin) {
    if (!writer.hasBatch()) {
      writer.open(buffer.nextBatch(mayJoin));
    }
  }

  /** Readies the waiting events that are due, and says how long the others still wait. */
  Optional<Duration> retryWaitingEvents(Instant now) {
    if (writer.hasBatch()) {
      return Optional.empty();
    }
    waiting.exchangeWithBuffer(now);
    return waiting.nextTry().map(next -> Duration.between(now, next));
  }

  /** Whether its events add and delete the records that rows are written to. */
  boolean writesRecords() {
    return route.table() == null
        && (route.writeMode().changesRecordByKey() || route.writeMode() == WriteMode.INSERT);
  }

  /** Whether all of its partitions must be paused. */
  boolean isFull() {
    return buffer.isFull() || waiting.isFull();
  }

  Stream<String> topics() {
    return Stream.concat(buffer.topics(), waiting.topics());
  }

  Stream<SinkEvent> events() {
    return Stream.concat(waiting.events(), buffer.events());
  }

  /** Drops the events of these partitions, and says whether the open batch may hold any. */
  boolean drop(Set<TopicPartition> partitions) {
    waiting.drop(partitions);
    return !buffer.take(partitions).isEmpty();
  }
}
