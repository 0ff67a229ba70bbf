package io.github.kintoneconnect.sink.task;

import io.github.kintoneconnect.client.KintoneClient;
import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.config.TopicRoute;
import io.github.kintoneconnect.sink.event.EventDecoder;
import io.github.kintoneconnect.sink.event.SinkEvent;
import io.github.kintoneconnect.sink.plan.WritePlanSettings;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.connect.sink.ErrantRecordReporter;
import org.apache.kafka.connect.sink.SinkRecord;
import org.apache.kafka.connect.sink.SinkTaskContext;
import org.jspecify.annotations.Nullable;

/** A started task. Only the task's thread calls it. */
public final class StartedSinkTask implements AutoCloseable {
  private static final Duration DEAD_LETTER_PATIENCE = Duration.ofSeconds(5);

  private final SinkConfig config;
  private final SinkTaskContext context;
  private final Clock clock;
  private final KintoneClient client;
  private final DeadLetterReporter deadLetters;
  private final EventDecoder decoder = new EventDecoder();
  private final Map<Long, AppWriteScheduler> lanes = new LinkedHashMap<>();

  /** Connect remembers a pause across a rebalance, so a revoked partition stays in here. */
  private final Set<TopicPartition> paused = new HashSet<>();

  private @Nullable RuntimeException failure;

  public StartedSinkTask(
      SinkConfig config, SinkTaskContext context, Executor executor, Clock clock) {
    this.config = config;
    this.context = context;
    this.clock = clock;
    this.client = config.common().openClient(clock);
    ErrantRecordReporter reporter = context.errantRecordReporter();
    this.deadLetters = new DeadLetterReporter(reporter);
    WritePlanSettings rules =
        WritePlanSettings.of(config, reporter == null || !config.toleratesErrors());
    config.routes().all().stream()
        .collect(Collectors.groupingBy(route -> route.app().id()))
        .forEach(
            (app, routes) ->
                lanes.put(
                    app,
                    new AppWriteScheduler(
                        routes, config, rules, client, deadLetters, executor, clock)));
  }

  /** Buffers the records, settles what is finished and starts what is due. It waits for nothing. */
  public void put(Collection<SinkRecord> records) {
    if (failure != null) {
      throw failure;
    }
    try {
      buffer(records);
      deadLetters.confirm(Duration.ZERO);
      // Without this an idle poll would block until the next offset commit.
      lanes.values().stream()
          .flatMap(lane -> run(lane).stream())
          .min(Comparator.naturalOrder())
          .ifPresent(wait -> context.timeout(wait.toMillis() + 1));
      applyBackPressure();
    } catch (RuntimeException e) {
      failure = e;
      throw e;
    }
  }

  /** The offsets up to which all is written, skipped or reported. It starts no write. */
  public Map<TopicPartition, OffsetAndMetadata> committable(
      Map<TopicPartition, OffsetAndMetadata> consumed) {
    long deadline = deadline();
    for (AppWriteScheduler lane : lanes.values()) {
      lane.awaitUnrepeatable(deadline);
      deferringFailure(lane::collect);
    }
    deferringFailure(
        () ->
            deadLetters.confirm(
                Collections.min(List.of(DEAD_LETTER_PATIENCE, config.patience().dividedBy(2)))));
    Map<TopicPartition, OffsetAndMetadata> offsets = new HashMap<>(consumed);
    Stream.concat(deadLetters.unconfirmed(), backlogs().flatMap(EventBuffer::events))
        .forEach(
            event ->
                offsets.computeIfPresent(
                    event.partition(),
                    (partition, offset) ->
                        event.replayOffset() < offset.offset()
                            ? new OffsetAndMetadata(event.replayOffset())
                            : offset));
    return offsets;
  }

  public void assigned() {
    applyBackPressure();
  }

  public void revoke(Collection<TopicPartition> partitions) {
    decoder.forget(partitions);
    long deadline = deadline();
    lanes.values().forEach(lane -> lane.revoke(Set.copyOf(partitions), deadline));
  }

  @Override
  public void close() {
    lanes.values().forEach(AppWriteScheduler::close);
    client.close();
  }

  /** An exception from a commit would only rewind the consumer, so the next put throws it. */
  private void deferringFailure(Runnable action) {
    try {
      action.run();
    } catch (RuntimeException e) {
      failure = Objects.requireNonNullElse(failure, e);
      context.timeout(1);
    }
  }

  private void buffer(Collection<SinkRecord> records) {
    Instant now = clock.instant();
    Map<TopicRoute, List<SinkEvent>> byRoute = new LinkedHashMap<>();
    for (SinkRecord record : records) {
      byRoute
          .computeIfAbsent(
              config.routes().of(record.topic(), record.originalTopic()),
              unused -> new ArrayList<>())
          .add(decoder.decode(record, now));
    }
    byRoute.forEach((route, events) -> laneOf(route).add(route, events));
  }

  private Optional<Duration> run(AppWriteScheduler lane) {
    Optional<Duration> wait;
    do {
      if (lane.collect()) {
        // An early commit keeps the replay after a crash short.
        context.requestCommit();
      }
      wait = lane.advance();
    } while (wait.filter(Duration::isZero).isPresent());
    return wait;
  }

  /** Pauses whole topics: each partition left running could add another poll to a full backlog. */
  private void applyBackPressure() {
    Set<String> fullTopics =
        backlogs()
            .filter(EventBuffer::isFull)
            .flatMap(EventBuffer::topics)
            .collect(Collectors.toSet());
    Set<TopicPartition> assigned = context.assignment();
    Set<TopicPartition> full =
        assigned.stream()
            .filter(
                partition ->
                    fullTopics.contains(partition.topic()) || isBoundForFullBacklog(partition))
            .collect(Collectors.toSet());
    TopicPartition[] toResume =
        paused.stream()
            .filter(partition -> assigned.contains(partition) && !full.contains(partition))
            .toArray(TopicPartition[]::new);
    // Whether a partition is still paused after a rebalance depends on the kind of rebalance.
    TopicPartition[] toPause = full.toArray(TopicPartition[]::new);
    if (toResume.length > 0) {
      context.resume(toResume);
      paused.removeAll(List.of(toResume));
    }
    if (toPause.length > 0) {
      context.pause(toPause);
      paused.addAll(full);
    }
  }

  private boolean isBoundForFullBacklog(TopicPartition partition) {
    return config
        .routes()
        .foreseen(partition.topic())
        .filter(route -> laneOf(route).isFull(route))
        .isPresent();
  }

  private AppWriteScheduler laneOf(TopicRoute route) {
    return Objects.requireNonNull(lanes.get(route.app().id()));
  }

  private Stream<EventBuffer> backlogs() {
    return lanes.values().stream().flatMap(AppWriteScheduler::backlogs);
  }

  private long deadline() {
    return System.nanoTime() + config.patience().toNanos();
  }
}
