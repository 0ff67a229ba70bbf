package io.github.kintoneconnect.cluster;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/**
 * Reads a topic's committed messages from its beginning. Each call goes on where the last one
 * ended. The topic need not exist yet. For one thread at a time.
 */
public final class TopicReader implements AutoCloseable {
  private static final Duration SLICE = Duration.ofMillis(100);

  private final String topic;
  private final KafkaConsumer<byte[], byte[]> consumer;

  TopicReader(String bootstrapServers, String topic) {
    this.topic = topic;
    this.consumer =
        new KafkaConsumer<>(
            Map.of(
                "bootstrap.servers", bootstrapServers,
                "isolation.level", "read_committed",
                "auto.offset.reset", "earliest",
                "allow.auto.create.topics", "false",
                // A fetch that waits for data also holds up the next request and close().
                "fetch.max.wait.ms", "100"),
            new ByteArrayDeserializer(),
            new ByteArrayDeserializer());
  }

  /** The next messages, or none if the timeout passes first. */
  public List<Message> poll(Duration timeout) {
    List<Message> messages = new ArrayList<>();
    if (isAssigned()) {
      consumer.poll(timeout).forEach(record -> messages.add(new Message(record)));
    } else {
      ConditionPolling.pause();
    }
    return messages;
  }

  /** Reads at least this many messages, and returns all that it read. */
  public List<Message> await(int count) {
    return await(count + " messages", messages -> messages.size() >= count);
  }

  /** Reads until the messages of this call satisfy the condition, and returns them. */
  public List<Message> await(String description, Predicate<List<Message>> condition) {
    List<Message> messages = new ArrayList<>();
    long start = System.nanoTime();
    while (!condition.test(messages)) {
      ConditionPolling.failIfOverdue(
          start,
          () ->
              description
                  + " in "
                  + topic
                  + ". Read "
                  + messages.size()
                  + (messages.isEmpty()
                      ? ""
                      : ", ending with " + messages.get(messages.size() - 1)));
      messages.addAll(poll(SLICE));
    }
    return messages;
  }

  /** Reads everything that is committed by now, up to the first transaction that is still open. */
  public List<Message> readToEnd() {
    if (!isAssigned()) {
      return List.of();
    }
    Map<TopicPartition, Long> ends = consumer.endOffsets(consumer.assignment());
    return await(
        "the last message",
        read ->
            ends.entrySet().stream()
                .allMatch(end -> consumer.position(end.getKey()) >= end.getValue()));
  }

  @Override
  public void close() {
    consumer.close();
  }

  private boolean isAssigned() {
    if (consumer.assignment().isEmpty()) {
      consumer.assign(
          consumer.partitionsFor(topic).stream()
              .map(it -> new TopicPartition(topic, it.partition()))
              .toList());
    }
    return !consumer.assignment().isEmpty();
  }
}
