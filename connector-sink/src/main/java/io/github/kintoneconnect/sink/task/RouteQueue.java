package io.github.kintoneconnect.sink.task;

import io.github.kintoneconnect.sink.config.TopicRoute;
import io.github.kintoneconnect.sink.write.BatchWriter;
import java.time.Duration;
import java.time.Instant;

/** A route's waiting events, and the writer that takes them from there in batches. */
record RouteQueue(TopicRoute route, EventBuffer buffer, BatchWriter writer) {
  /** How much longer the oldest event waits for others to share its request. */
  Duration remainingLinger(Instant now) {
    return writer.hasBatch() ? Duration.ZERO : Duration.between(now, buffer.due());
  }

  void openBatchIfNone() {
    if (!writer.hasBatch()) {
      writer.open(buffer.nextBatch());
    }
  }
}
