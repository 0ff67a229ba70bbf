package io.github.kintoneconnect.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/** Creates, writes and reads the topics of one broker. Safe to share between threads. */
public final class Topics implements AutoCloseable {
  private final String bootstrapServers;
  private final Admin admin;
  private final KafkaProducer<byte[], byte[]> producer;

  public Topics(String bootstrapServers) {
    this.bootstrapServers = bootstrapServers;
    Map<String, Object> settings = Map.of("bootstrap.servers", bootstrapServers);
    this.admin = Admin.create(settings);
    this.producer =
        new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer());
  }

  /** A message with a text key and value, for {@link #send(List)}. Headers can be added to it. */
  public static ProducerRecord<byte[], byte[]> message(
      String topic, @Nullable String key, @Nullable String value) {
    return new ProducerRecord<>(topic, bytes(key), bytes(value));
  }

  public void create(String topic, int partitions) {
    create(topic, partitions, Map.of());
  }

  /** Creates a topic, and waits until its partitions accept messages. */
  public void create(String topic, int partitions, Map<String, String> settings) {
    NewTopic definition =
        new NewTopic(topic, Optional.of(partitions), Optional.empty()).configs(settings);
    get(admin.createTopics(List.of(definition)).all(), "create the topic " + topic);
    // The controller answers before the broker leads the partitions. A producer that starts in
    // that gap can have a later batch accepted before an earlier one is retried.
    ConditionPolling.until(() -> isServed(topic, partitions), () -> "the broker to serve " + topic);
  }

  /** Writes one message; a null value is a tombstone. */
  public void send(String topic, @Nullable String key, @Nullable String value) {
    send(List.of(message(topic, key, value)));
  }

  /** Writes messages in order, and waits until the broker has them all. */
  public void send(List<ProducerRecord<byte[], byte[]>> messages) {
    List<Future<RecordMetadata>> acknowledgements = new ArrayList<>();
    messages.forEach(message -> acknowledgements.add(producer.send(message)));
    acknowledgements.forEach(acknowledgement -> get(acknowledgement, "write a message"));
  }

  /** A reader from the beginning of the topic, which the caller closes. */
  public TopicReader follow(String topic) {
    return new TopicReader(bootstrapServers, topic);
  }

  /** All committed messages of the topic; none if it does not exist. */
  public List<Message> readAll(String topic) {
    return read(topic, TopicReader::readToEnd);
  }

  /** Waits until the topic has at least this many committed messages, and returns all it has. */
  public List<Message> await(String topic, int count) {
    return read(
        topic,
        reader -> {
          List<Message> messages = new ArrayList<>(reader.await(count));
          messages.addAll(reader.readToEnd());
          return messages;
        });
  }

  /** By partition, the next offset that a consumer group would read from the topic. */
  public Map<Integer, Long> committedOffsets(String group, String topic) {
    Map<Integer, Long> offsets = new HashMap<>();
    get(
            admin.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata(),
            "read the offsets of " + group)
        .forEach(
            (partition, committed) -> {
              if (partition.topic().equals(topic) && committed != null) {
                offsets.put(partition.partition(), committed.offset());
              }
            });
    return offsets;
  }

  /** Waits until the group's offsets in the topic add up to at least this many messages. */
  public void awaitCommitted(String group, String topic, long count) {
    ConditionPolling.until(
        () ->
            committedOffsets(group, topic).values().stream().mapToLong(Long::longValue).sum()
                >= count,
        () ->
            group
                + " to commit "
                + count
                + " messages of "
                + topic
                + ". It is at "
                + committedOffsets(group, topic));
  }

  @Override
  public void close() {
    // Every call above waits for its answer, so nothing is pending, and the broker may be gone.
    producer.close(Duration.ZERO);
    admin.close(Duration.ZERO);
  }

  private List<Message> read(String topic, Function<TopicReader, List<Message>> reading) {
    try (TopicReader reader = follow(topic)) {
      return reading.apply(reader);
    }
  }

  private boolean isServed(String topic, int partitions) {
    Map<TopicPartition, OffsetSpec> ends = new HashMap<>();
    IntStream.range(0, partitions)
        .forEach(it -> ends.put(new TopicPartition(topic, it), OffsetSpec.latest()));
    try {
      get(admin.listOffsets(ends).all(), "read the offsets of " + topic);
      return true;
    } catch (ClusterException e) {
      if (e.getCause() instanceof UnknownTopicOrPartitionException) {
        return false;
      }
      throw e;
    }
  }

  private static byte @Nullable [] bytes(@Nullable String text) {
    return text == null ? null : text.getBytes(UTF_8);
  }

  private static <T> T get(Future<T> result, String action) {
    try {
      return result.get();
    } catch (ExecutionException e) {
      Throwable cause = e.getCause() == null ? e : e.getCause();
      throw new ClusterException("Cannot " + action + ": " + cause, cause);
    } catch (InterruptedException e) {
      throw ClusterException.interrupted(e);
    }
  }
}
