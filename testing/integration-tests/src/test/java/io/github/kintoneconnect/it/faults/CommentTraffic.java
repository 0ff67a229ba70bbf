package io.github.kintoneconnect.it.faults;

import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.kintoneconnect.cluster.Message;
import io.github.kintoneconnect.cluster.TopicReader;
import io.github.kintoneconnect.cluster.Topics;
import io.github.kintoneconnect.source.comments.SentComments;
import io.github.kintoneconnect.source.offset.SegmentedOffsets;
import java.time.Duration;
import java.util.Collection;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.connect.storage.OffsetStorageReader;

/**
 * Keeps the comments of an app changing. At least once, it deletes only comments whose offsets are
 * committed, for the reason that {@link CommittedKeys} gives.
 */
final class CommentTraffic implements AutoCloseable {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final long PAUSE_MILLIS = 100;

  /** The app's state is small enough for its own offset. */
  private static final OffsetStorageReader NO_SEGMENTS =
      new OffsetStorageReader() {
        @Override
        public <T> Map<String, Object> offset(Map<String, T> partition) {
          return null;
        }

        @Override
        public <T> Map<Map<String, T>, Map<String, Object>> offsets(
            Collection<Map<String, T>> partitions) {
          return Map.of();
        }
      };

  private final ScheduledExecutorService thread = Executors.newSingleThreadScheduledExecutor();
  private final CommentedApp app;
  private final TopicReader offsets;
  private final ScheduledFuture<?> job;
  private Map<String, Object> committed;

  /** Starts at once. */
  CommentTraffic(CommentedApp app, Topics topics, DeliveryGuarantee guarantee) {
    this.app = app;
    this.offsets = topics.follow(MirrorPipeline.OFFSETS);
    this.job =
        thread.scheduleWithFixedDelay(
            () ->
                app.step(
                    (record, comment) ->
                        guarantee == DeliveryGuarantee.EXACTLY_ONCE
                            || isCommitted(record, comment)),
            0,
            PAUSE_MILLIS,
            TimeUnit.MILLISECONDS);
  }

  private boolean isCommitted(long record, long comment) {
    for (Message message : offsets.poll(Duration.ofMillis(1))) {
      if (message.keyJson().at("/1/app").asLong() == app.id()) {
        committed = JSON.convertValue(message.valueJson(), new TypeReference<>() {});
      }
    }
    SegmentedOffsets stored = new SegmentedOffsets(app.id(), committed, NO_SEGMENTS, false);
    return new SentComments(stored.state()).of(record).contains(comment);
  }

  /** Ends the traffic, and throws if it had broken off earlier. */
  void finish() throws InterruptedException, ExecutionException {
    if (job.isDone()) {
      job.get();
    }
    thread.shutdown();
    if (!thread.awaitTermination(3, TimeUnit.MINUTES)) {
      throw new AssertionError("The comments do not end.");
    }
  }

  @Override
  public void close() {
    thread.shutdownNow();
    if (thread.isTerminated()) {
      offsets.close();
    }
  }
}
