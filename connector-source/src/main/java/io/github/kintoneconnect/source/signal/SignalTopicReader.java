package io.github.kintoneconnect.source.signal;

import io.github.kintoneconnect.client.text.UserText;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads every partition of the signal topics until it is stopped. No failure reaches the task: the
 * reader says so in a metric, and tries again with a new consumer.
 */
final class SignalTopicReader {
  private static final Logger LOG = LoggerFactory.getLogger(SignalTopicReader.class);
  private static final Duration POLL = Duration.ofMillis(250);
  private static final Duration TIMEOUT = Duration.ofSeconds(5);
  private static final Duration LONGEST_RETRY_WAIT = Duration.ofSeconds(30);
  private static final Duration REMINDER = Duration.ofMinutes(10);

  /** A consumer whose brokers are gone just returns nothing, so they are asked this often. */
  private static final Duration CHECK_INTERVAL = Duration.ofSeconds(5);

  /** The webhook connector creates its topic with the first webhook, which should not wait. */
  private static final Duration MISSING_TOPIC_INTERVAL = Duration.ofSeconds(1);

  private final Supplier<Consumer<byte[], byte[]>> consumers;
  private final Map<Long, ListeningApp> apps;
  private final SignalRouter router = new SignalRouter();
  private final CountDownLatch stopped = new CountDownLatch(1);
  private volatile @Nullable Consumer<byte[], byte[]> current;
  private Duration retryWait = POLL;
  private boolean unreadable;
  private long warnedAt;

  SignalTopicReader(Supplier<Consumer<byte[], byte[]>> consumers, Map<Long, ListeningApp> apps) {
    this.consumers = consumers;
    this.apps = apps;
  }

  void run() {
    try {
      do {
        try (Consumer<byte[], byte[]> consumer = consumers.get()) {
          current = consumer;
          read(consumer);
        } catch (RuntimeException | LinkageError e) {
          if (isRunning()) {
            Map<String, String> problems = new TreeMap<>();
            topics().forEach(topic -> problems.put(topic, SignalTopicCheck.describe(e)));
            report(problems);
          }
        }
        retryWait = retryWait.multipliedBy(2);
        retryWait = retryWait.compareTo(LONGEST_RETRY_WAIT) > 0 ? LONGEST_RETRY_WAIT : retryWait;
      } while (!stopped.await(retryWait.toMillis(), TimeUnit.MILLISECONDS));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  void stop() {
    stopped.countDown();
    Consumer<byte[], byte[]> consumer = current;
    if (consumer != null) {
      consumer.wakeup();
    }
  }

  private boolean isRunning() {
    return stopped.getCount() > 0;
  }

  private void read(Consumer<byte[], byte[]> consumer) throws InterruptedException {

    Set<TopicPartition> assigned = Set.of();
    long nextCheck = System.nanoTime();
    while (isRunning()) {

      if (System.nanoTime() - nextCheck >= 0) {
        Map<String, String> problems = new TreeMap<>();
        Set<TopicPartition> partitions = partitions(consumer, problems);
        if (!partitions.equals(assigned)) {
          consumer.assign(partitions);
          new SignalStartOffsets(consumer, partitions, TIMEOUT).seek(apps.values());

          assigned = partitions;
        } else {
          consumer.endOffsets(partitions, TIMEOUT);
          retryWait = POLL;
        }
        report(problems);
        nextCheck =
            System.nanoTime()
                + (problems.isEmpty() ? CHECK_INTERVAL : MISSING_TOPIC_INTERVAL).toNanos();
      }
      if (assigned.isEmpty()) {
        if (stopped.await(POLL.toMillis(), TimeUnit.MILLISECONDS)) {
          return;
        }
      } else {
        for (ConsumerRecord<byte[], byte[]> message : consumer.poll(POLL)) {
          router.route(message, apps);
        }
      }
    }
  }

  /** The partitions that can be read. One topic that cannot does not keep the others from it. */
  private Set<TopicPartition> partitions(
      Consumer<byte[], byte[]> consumer, Map<String, String> problems) {
    Set<TopicPartition> partitions = new HashSet<>();
    for (String topic : topics()) {
      try {
        List<PartitionInfo> found =
            Objects.requireNonNullElse(consumer.partitionsFor(topic, TIMEOUT), List.of());
        if (found.isEmpty()) {
          problems.put(topic, SignalTopicCheck.MISSING);
        }
        found.forEach(
            partition -> partitions.add(new TopicPartition(topic, partition.partition())));
      } catch (AuthorizationException e) {
        problems.put(topic, SignalTopicCheck.describe(e));
      }
    }
    return partitions;
  }

  private List<String> topics() {
    return apps.values().stream().flatMap(app -> app.inbox().topics().stream()).distinct().toList();
  }

  /** Takes what is wrong with each topic that cannot be read. */
  private void report(Map<String, String> problems) {
    if (problems.isEmpty() && unreadable) {
      LOG.info("The signal topics can be read again.");
    } else if (!problems.isEmpty()
        && (!unreadable || System.nanoTime() - warnedAt > REMINDER.toNanos())) {
      warnedAt = System.nanoTime();
      problems.forEach(
          (topic, problem) ->
              LOG.warn(
                  "Cannot read the signal topic {}. Polling goes on, and commands wait in the topic. {}",
                  UserText.quote(topic),
                  problem));
    }
    unreadable = !problems.isEmpty();
    for (ListeningApp app : apps.values()) {
      app.unreadable().set(app.inbox().topics().stream().anyMatch(problems::containsKey) ? 1 : 0);
    }
  }
}
