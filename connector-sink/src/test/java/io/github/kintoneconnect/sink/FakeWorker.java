package io.github.kintoneconnect.sink;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.SimulatorClock;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import javax.management.JMException;
import javax.management.ObjectName;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.record.TimestampType;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.errors.ConnectException;
import org.apache.kafka.connect.header.Header;
import org.apache.kafka.connect.sink.ErrantRecordReporter;
import org.apache.kafka.connect.sink.SinkRecord;
import org.apache.kafka.connect.sink.SinkTaskContext;

/** Drives a task as Connect does, on the simulator's clock. Each topic has one partition. */
final class FakeWorker implements AutoCloseable {
  static final String TOPIC = "events";
  private static final int MAX_POLL_RECORDS = 500;
  private static final AtomicInteger NAMES = new AtomicInteger();

  record Letter(long offset, String reason) {}

  final Map<String, String> settings = new HashMap<>();
  final List<Letter> letters = new ArrayList<>();
  final Set<TopicPartition> paused = new HashSet<>();
  Executor executor = Runnable::run;
  Supplier<Future<Void>> letterStored = () -> CompletableFuture.completedFuture(null);
  boolean hasReporter = true;

  /** Whether appended messages carry the clock's time, as a producer's do. */
  boolean timestamps;

  /** What a transform makes of the topic of each message that is appended. */
  UnaryOperator<String> renaming = UnaryOperator.identity();

  private final SimulatorClock clock;
  private final Map<TopicPartition, List<SinkRecord>> log = new LinkedHashMap<>();
  private final Map<TopicPartition, OffsetAndMetadata> consumed = new HashMap<>();
  private final Map<TopicPartition, OffsetAndMetadata> committed = new HashMap<>();
  private final long app;
  private KintoneSinkTask task;
  private long timeout = -1;

  FakeWorker(KintoneSimulator kintone, SimulatedApp app, String... pairs) {
    this.clock = kintone.clock();
    this.app = app.id();
    settings.putAll(
        Map.of(
            "name",
            "sink-" + NAMES.incrementAndGet(),
            "kintone.base.url",
            kintone.baseUrl(),
            "kintone.api.token",
            app.token(),
            "kintone.app",
            Long.toString(app.id()),
            "kintone.update.key",
            "key",
            "errors.tolerance",
            "all",
            "time.zone",
            "Asia/Tokyo"));
    for (int i = 0; i < pairs.length; i += 2) {
      settings.put(pairs[i], pairs[i + 1]);
    }
  }

  /** Appends values without a key. In text, single quotes stand for double ones. */
  FakeWorker send(Object... values) {
    for (Object value : values) {
      append(
          TOPIC, null, null, null, value instanceof String text ? text.replace('\'', '"') : value);
    }
    return this;
  }

  /** Takes up an offset at which no message is delivered. */
  void transactionMarker() {
    log.get(new TopicPartition(TOPIC, 0)).add(null);
  }

  FakeWorker tombstone(Object key) {
    return append(TOPIC, null, key, null, null);
  }

  FakeWorker append(String topic, Schema keySchema, Object key, Schema schema, Object value) {
    return append(topic, keySchema, key, schema, value, List.of());
  }

  FakeWorker append(
      String topic,
      Schema keySchema,
      Object key,
      Schema schema,
      Object value,
      Iterable<Header> headers) {
    List<SinkRecord> records =
        log.computeIfAbsent(new TopicPartition(topic, 0), unused -> new ArrayList<>());
    records.add(
        new SinkRecord(
            renaming.apply(topic),
            0,
            keySchema,
            key,
            schema,
            value,
            records.size(),
            timestamps ? clock.millis() : null,
            timestamps ? TimestampType.CREATE_TIME : TimestampType.NO_TIMESTAMP_TYPE,
            headers,
            topic,
            0,
            records.size()));
    return this;
  }

  /** One poll and its put, with no time passing. Says whether it delivered anything. */
  boolean poll() {
    if (task == null) {
      task = new KintoneSinkTask(clock, executor);
      task.initialize(new Context());
      task.start(settings);
      task.open(log.keySet());
    }
    List<SinkRecord> batch = new ArrayList<>();
    Map<TopicPartition, OffsetAndMetadata> reached = new HashMap<>();
    log.forEach(
        (partition, records) -> {
          int from = (int) offset(consumed, partition);
          int to =
              paused.contains(partition)
                  ? from
                  : Math.min(records.size(), from + MAX_POLL_RECORDS - batch.size());
          records.subList(from, to).stream().filter(Objects::nonNull).forEach(batch::add);
          reached.put(partition, new OffsetAndMetadata(to));
        });
    timeout = -1;
    task.put(batch);
    consumed.putAll(reached);
    return !batch.isEmpty();
  }

  /** Polls, letting time pass as the task asks, until it asks for no more or the time is up. */
  FakeWorker runFor(Duration duration) {
    Instant end = clock.instant().plus(duration);
    while (true) {
      Set<TopicPartition> wasPaused = Set.copyOf(paused);
      if (!poll() && wasPaused.equals(paused)) {
        Instant wake = timeout < 0 ? end : clock.instant().plusMillis(timeout);
        if (!wake.isBefore(end)) {
          clock.set(Collections.max(List.of(end, clock.instant())));
          return commit();
        }
        clock.set(wake);
      }
    }
  }

  /** Runs until every message is committed. */
  FakeWorker drain() {
    Instant giveUp = clock.instant().plus(Duration.ofDays(10));
    do {
      step();
      assertThat(clock.instant()).as("the time taken to drain").isBefore(giveUp);
    } while (timeout >= 0 || !isConsumed());
    commit();
    assertThat(committed).isEqualTo(consumed);
    return this;
  }

  /** One poll, and if that brought nothing, the wait that the task asked for. */
  void step() {
    if (!poll() && timeout > 0) {
      clock.advance(Duration.ofMillis(timeout));
    }
  }

  FakeWorker commit() {
    if (task != null) {
      committed.putAll(task.preCommit(Map.copyOf(consumed)));
    }
    return this;
  }

  long committed() {
    return committed(TOPIC);
  }

  long committed(String topic) {
    return offset(committed, new TopicPartition(topic, 0));
  }

  List<Long> rejected() {
    return letters.stream().map(Letter::offset).toList();
  }

  /** Takes the partitions away without a commit, and gives them back at the committed offsets. */
  void loseAndRegainPartitions() {
    loseAndRegain(log.keySet());
  }

  /** Takes the partitions away, and gives them back after another task has committed so far. */
  void regainAt(long offset) {
    committed.put(new TopicPartition(TOPIC, 0), new OffsetAndMetadata(offset));
    loseAndRegainPartitions();
  }

  /** Takes the partitions away and gives none, as a cooperative rebalance may. */
  void lose(Set<TopicPartition> partitions) {
    task.close(partitions);
  }

  void loseAndRegain(Set<TopicPartition> partitions) {
    task.close(partitions);
    partitions.forEach(
        partition -> consumed.put(partition, new OffsetAndMetadata(offset(committed, partition))));
    task.open(partitions);
  }

  /** Ends the task without a commit. The next poll starts another. */
  FakeWorker crash() {
    close();
    task = null;
    paused.clear();
    consumed.clear();
    consumed.putAll(committed);
    return this;
  }

  long metric(String name) {
    return metric(name, app);
  }

  long metric(String name, long app) {
    try {
      return (Long)
          ManagementFactory.getPlatformMBeanServer()
              .getAttribute(
                  new ObjectName(
                      "kafka.connect.kintone:type=sink-metrics,connector="
                          + settings.get("name")
                          + ",task=0,app="
                          + app),
                  name);
    } catch (JMException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public void close() {
    if (task != null) {
      task.stop();
    }
  }

  private boolean isConsumed() {
    return log.entrySet().stream()
        .allMatch(topic -> offset(consumed, topic.getKey()) == topic.getValue().size());
  }

  private static long offset(
      Map<TopicPartition, OffsetAndMetadata> offsets, TopicPartition partition) {
    return offsets.getOrDefault(partition, new OffsetAndMetadata(0)).offset();
  }

  private final class Context implements SinkTaskContext {
    @Override
    public Map<String, String> configs() {
      return settings;
    }

    @Override
    public void offset(Map<TopicPartition, Long> offsets) {
      throw new UnsupportedOperationException();
    }

    @Override
    public void offset(TopicPartition partition, long offset) {
      throw new UnsupportedOperationException();
    }

    @Override
    public void timeout(long millis) {
      timeout = millis;
    }

    @Override
    public Set<TopicPartition> assignment() {
      return log.keySet();
    }

    @Override
    public void pause(TopicPartition... partitions) {
      paused.addAll(List.of(partitions));
    }

    @Override
    public void resume(TopicPartition... partitions) {
      paused.removeAll(List.of(partitions));
    }

    @Override
    public void requestCommit() {}

    @Override
    public ErrantRecordReporter errantRecordReporter() {
      return !hasReporter
          ? null
          : (record, error) -> {
            assertThat(record)
                .isSameAs(
                    log.get(new TopicPartition(record.originalTopic(), 0))
                        .get((int) record.kafkaOffset()));
            letters.add(new Letter(record.kafkaOffset(), error.getMessage()));
            if (!settings.get("errors.tolerance").equals("all")) {
              throw new ConnectException("Tolerance exceeded in error handler", error);
            }
            return letterStored.get();
          };
    }
  }
}
