package io.github.kintoneconnect.source.signal;

import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.OffsetAndTimestamp;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds where each app goes on in each partition. No consumer group is involved. */
final class SignalStartOffsets {
  private static final Logger LOG = LoggerFactory.getLogger(SignalStartOffsets.class);

  private final Consumer<byte[], byte[]> consumer;
  private final Duration timeout;
  private final Set<TopicPartition> partitions;
  private final Map<TopicPartition, Long> first;
  private final Map<TopicPartition, Long> end;

  SignalStartOffsets(
      Consumer<byte[], byte[]> consumer, Set<TopicPartition> partitions, Duration timeout) {
    this.consumer = consumer;
    this.timeout = timeout;
    this.partitions = partitions;
    this.first = consumer.beginningOffsets(partitions, timeout);
    this.end = consumer.endOffsets(partitions, timeout);
  }

  /** Tells each inbox where it starts, and moves the consumer to the earliest of them. */
  void seek(Collection<ListeningApp> apps) {
    for (TopicPartition partition : partitions) {
      String name = SignalRouter.name(partition.topic(), partition.partition());
      long earliest = end(partition);
      for (ListeningApp app : apps) {
        SignalInbox inbox = app.inbox();
        if (inbox.topics().contains(partition.topic())) {
          long start = start(partition, inbox.nextOffset(name), inbox.start().since());
          inbox.startAt(name, start);
          earliest = Math.min(earliest, start);
        }
      }
      consumer.seek(partition, earliest);
      LOG.info("Reading signal topic {} from offset {}.", name, earliest);
    }
  }

  private long start(TopicPartition partition, Optional<Long> stored, Instant since) {
    long oldest = Objects.requireNonNull(first.get(partition));
    if (stored.isPresent() && stored.get() <= end(partition)) {
      if (stored.get() < oldest) {
        LOG.info(
            "The offsets {} to {} of signal topic {} have expired. A command among them that had not run is not run.",
            stored.get(),
            oldest - 1,
            partition);
      }
      return Math.max(stored.get(), oldest);
    }
    if (stored.isPresent()) {
      LOG.warn(
          "The signal topic {} ends before the offset that was stored for it, so it must have been created anew. It is read from its beginning.",
          partition);
      return oldest;
    }
    if (oldest == end(partition)) {
      return oldest;
    }
    OffsetAndTimestamp found =
        consumer
            .offsetsForTimes(new HashMap<>(Map.of(partition, since.toEpochMilli())), timeout)
            .get(partition);
    return found == null ? end(partition) : Math.min(found.offset(), end(partition));
  }

  private long end(TopicPartition partition) {
    return Objects.requireNonNull(end.get(partition));
  }
}
