package io.github.kintoneconnect.source;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.MockConsumer;
import org.apache.kafka.clients.consumer.OffsetAndTimestamp;
import org.apache.kafka.clients.consumer.OffsetResetStrategy;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.WakeupException;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.record.TimestampType;

/** A signal topic of one partition, which can tell when the task has taken all of it. */
final class InMemorySignalTopic {
  static final String NAME = "events";
  private static final TopicPartition PARTITION = new TopicPartition(NAME, 0);

  private final Clock clock;
  private final List<ConsumerRecord<byte[], byte[]>> messages = new ArrayList<>();
  private int routed = -1;
  private boolean down;

  InMemorySignalTopic(Clock clock) {
    this.clock = clock;
  }

  /** Appends a message, with headers given as name, value, name, value. */
  synchronized void send(String value, String... headers) {
    RecordHeaders all = new RecordHeaders();
    for (int i = 0; i < headers.length; i += 2) {
      all.add(headers[i], headers[i + 1].getBytes(UTF_8));
    }
    messages.add(
        new ConsumerRecord<>(
            NAME,
            0,
            messages.size(),
            clock.millis(),
            TimestampType.CREATE_TIME,
            0,
            0,
            null,
            value == null ? null : value.getBytes(UTF_8),
            all,
            Optional.empty()));
    notifyAll();
  }

  synchronized void down(boolean isDown) {
    down = isDown;
    notifyAll();
  }

  synchronized void createAnew() {
    messages.clear();
  }

  /** Waits until every message is in its app's inbox. */
  synchronized void awaitRead() {
    long deadline = System.nanoTime() + Duration.ofMinutes(1).toNanos();
    while (routed < messages.size()) {
      if (System.nanoTime() > deadline) {
        throw new AssertionError("The task has read " + routed + " of " + messages.size());
      }
      pause(100);
    }
  }

  /** For a task that is about to start. */
  synchronized void forgetReader() {
    routed = -1;
  }

  Consumer<byte[], byte[]> open() {
    return new TopicConsumer();
  }

  private synchronized int size() {
    if (down) {
      throw new TimeoutException("The brokers are down.");
    }
    return messages.size();
  }

  private synchronized List<ConsumerRecord<byte[], byte[]>> after(TopicConsumer reader) {
    if (reader.woken) {
      throw new WakeupException();
    }
    routed = reader.position;
    notifyAll();
    if (size() == reader.position) {
      pause(20);
      return List.of();
    }
    return List.copyOf(messages.subList(reader.position, size()));
  }

  private synchronized Optional<OffsetAndTimestamp> firstSince(long time) {
    return messages.stream()
        .filter(message -> message.timestamp() >= time)
        .findFirst()
        .map(message -> new OffsetAndTimestamp(message.offset(), message.timestamp()));
  }

  @SuppressWarnings("WaitNotInLoop") // Both callers loop.
  private void pause(long millis) {
    try {
      wait(millis);
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
  }

  // The mock's own state, which its lock guards, is not used.
  @SuppressWarnings("UnsynchronizedOverridesSynchronized")
  private final class TopicConsumer extends MockConsumer<byte[], byte[]> {
    private volatile boolean woken;
    private int position;

    TopicConsumer() {
      super(OffsetResetStrategy.NONE);
    }

    @Override
    public List<PartitionInfo> partitionsFor(String topic, Duration timeout) {
      return topic.equals(NAME) ? List.of(new PartitionInfo(NAME, 0, null, null, null)) : List.of();
    }

    @Override
    public Map<TopicPartition, Long> beginningOffsets(
        Collection<TopicPartition> partitions, Duration timeout) {
      return Map.of(PARTITION, 0L);
    }

    @Override
    public Map<TopicPartition, Long> endOffsets(
        Collection<TopicPartition> partitions, Duration timeout) {
      return Map.of(PARTITION, (long) size());
    }

    @Override
    public Map<TopicPartition, OffsetAndTimestamp> offsetsForTimes(
        Map<TopicPartition, Long> times, Duration timeout) {
      Map<TopicPartition, OffsetAndTimestamp> found = new HashMap<>();
      found.put(PARTITION, firstSince(times.get(PARTITION)).orElse(null));
      return found;
    }

    @Override
    public void seek(TopicPartition partition, long offset) {
      position = Math.toIntExact(offset);
    }

    @Override
    public ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
      List<ConsumerRecord<byte[], byte[]>> next = after(this);
      position += next.size();
      return new ConsumerRecords<>(Map.of(PARTITION, next));
    }

    @Override
    public void wakeup() {
      woken = true;
    }
  }
}
