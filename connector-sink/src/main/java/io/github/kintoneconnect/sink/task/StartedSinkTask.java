package io.github.kintoneconnect.sink.task;

import io.github.kintoneconnect.client.KintoneClient;
import io.github.kintoneconnect.common.config.EnumSetting;
import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.config.TopicRoute;
import io.github.kintoneconnect.sink.event.EventDecoder;
import io.github.kintoneconnect.sink.event.SinkEvent;
import io.github.kintoneconnect.sink.plan.EventOutcome;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.connect.errors.ConnectException;
import org.apache.kafka.connect.sink.ErrantRecordReporter;
import org.apache.kafka.connect.sink.SinkRecord;
import org.apache.kafka.connect.sink.SinkTaskContext;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A started task. Only the task's thread calls it. */
public final class StartedSinkTask implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(StartedSinkTask.class);
  private static final Duration LONGEST_DEAD_LETTER_WAIT = Duration.ofSeconds(5);

  private final SinkConfig config;
  private final SinkTaskContext context;
  private final Clock clock;
  private final KintoneClient client;
  private final DeadLetterReporter deadLetters;
  private final EventDecoder decoder = new EventDecoder();
  private final AtomicInteger eventsInTask = new AtomicInteger();
  private final EventRouter router;
  private final PartitionPauser pauser;
  private final Map<Long, AppWriteScheduler> apps = new LinkedHashMap<>();
  private @Nullable RuntimeException failure;
  private boolean hasWokenEvents;

  public StartedSinkTask(
      SinkConfig config, SinkTaskContext context, Executor executor, Clock clock) {
    this.config = config;
    this.context = context;
    this.clock = clock;
    this.client = config.common().openClient(clock);
    ErrantRecordReporter reporter = context.errantRecordReporter();
    this.deadLetters = new DeadLetterReporter(reporter);
    this.router = new EventRouter(config.routes());
    this.pauser = new PartitionPauser(context, config.routes(), this::queueOf);
    boolean stopsAtRejection = reporter == null || !config.toleratesErrors();
    config.routes().all().stream()
        .collect(Collectors.groupingBy(route -> route.app().id()))
        .forEach(
            (app, routes) ->
                apps.put(
                    app,
                    new AppWriteScheduler(
                        routes,
                        config,
                        stopsAtRejection,
                        client,
                        deadLetters,
                        eventsInTask,
                        executor,
                        clock)));
    LOG.info(
        "Started the sink task for apps {}, with write.mode={}, delete.enabled={}, skip.unchanged={} and a daily budget of {} requests for each app (0 is no limit). A bad event {}.",
        apps.keySet(),
        config.routes().all().stream()
            .map(route -> EnumSetting.spelling(route.writeMode()))
            .distinct()
            .collect(Collectors.joining(" and ")),
        config.deletes(),
        config.skipsUnchanged(),
        config.taskBudget(),
        stopsAtRejection ? "fails the task" : "goes to Connect's error reporting");
  }

  /** Buffers the messages, reports what is written and starts what is due. It waits for nothing. */
  public void put(Collection<SinkRecord> records) {
    if (failure != null) {
      throw failure;
    }
    try {
      decodeAndBuffer(records);
      deadLetters.confirm(Duration.ZERO);
      reportAndStartWrites();
      failIfAllAppsHaveFailed();
      pauser.update();
    } catch (RuntimeException e) {
      failure = e;
      throw e;
    }
  }

  /** The offsets up to which all is written, skipped or reported. It starts no write. */
  public Map<TopicPartition, OffsetAndMetadata> committable(
      Map<TopicPartition, OffsetAndMetadata> consumed) {
    long deadline = deadline();
    for (AppWriteScheduler app : apps.values()) {
      app.awaitUnrepeatableWrite(deadline);
      deferringFailure(() -> wakeWaitingEvents(app, app.reportFinishedWrite()));
    }
    deferringFailure(
        () ->
            deadLetters.confirm(
                Collections.min(
                    List.of(LONGEST_DEAD_LETTER_WAIT, config.longestWait().dividedBy(2)))));
    Map<TopicPartition, OffsetAndMetadata> offsets = new HashMap<>(consumed);
    Stream.concat(deadLetters.unconfirmed(), queues().flatMap(RouteQueue::events))
        .forEach(
            event ->
                offsets.computeIfPresent(
                    event.partition(),
                    (partition, offset) ->
                        event.replayOffset() < offset.offset()
                            ? new OffsetAndMetadata(event.replayOffset())
                            : offset));
    LOG.debug("Offsets that can be committed: {}. Consumed: {}.", offsets, consumed);
    return offsets;
  }

  public void assign(Collection<TopicPartition> partitions) {
    LOG.info("Assigned the partitions {}.", partitions);
    queues().forEach(queue -> queue.writer().partitionsAssigned());
    pauser.update();
  }

  public void revoke(Collection<TopicPartition> partitions) {
    LOG.info("Giving up the partitions {}. Their unwritten events will be read again.", partitions);
    decoder.forget(partitions);
    long deadline = deadline();
    apps.values().forEach(app -> app.revoke(Set.copyOf(partitions), deadline));
  }

  @Override
  public void close() {
    apps.values().forEach(AppWriteScheduler::close);
    client.close();
    LOG.info("Stopped the sink task for apps {}.", apps.keySet());
  }

  private void decodeAndBuffer(Collection<SinkRecord> records) {
    Instant now = clock.instant();
    Map<TopicRoute, List<SinkEvent>> byRoute = new LinkedHashMap<>();
    for (SinkRecord record : records) {
      byRoute
          .computeIfAbsent(router.routeOf(record), unused -> new ArrayList<>())
          .add(decoder.decode(record, now));
    }
    byRoute.forEach((route, events) -> queueOf(route).buffer().add(events));
  }

  private void reportAndStartWrites() {
    Optional<Duration> wait;
    do {
      hasWokenEvents = false;
      wait =
          apps.values().stream()
              .flatMap(app -> reportAndStartWrites(app).stream())
              .min(Comparator.naturalOrder());
    } while (hasWokenEvents);
    // Without the timeout an idle poll would block until the next offset commit.
    wait.ifPresent(shortest -> context.timeout(shortest.toMillis() + 1));
  }

  /** What this task has just written need not be looked for by the events that wait for it. */
  private void wakeWaitingEvents(AppWriteScheduler written, List<EventOutcome> finished) {
    Instant now = clock.instant();
    for (RouteQueue queue : queues().filter(queue -> queue.waiting().size() > 0).toList()) {
      for (EventOutcome outcome : finished) {
        if (outcome.reason().isEmpty()
            && queue.waiting().wakeBy(written.appId(), outcome.change(), now)) {
          hasWokenEvents = true;
          context.timeout(1);
        }
      }
    }
  }

  private Optional<Duration> reportAndStartWrites(AppWriteScheduler app) {
    Optional<Duration> wait;
    do {
      List<EventOutcome> finished = app.reportFinishedWrite();
      if (!finished.isEmpty()) {
        // An early commit keeps the replay after a crash short.
        context.requestCommit();
        wakeWaitingEvents(app, finished);
      }
      wait = app.startWriteIfDue();
    } while (wait.filter(Duration::isZero).isPresent());
    return wait;
  }

  private void failIfAllAppsHaveFailed() {
    List<RuntimeException> causes =
        apps.values().stream().flatMap(app -> app.setupFailure().stream()).toList();
    if (causes.size() == apps.size()) {
      ConnectException all =
          new ConnectException(
              "Every app of this task has failed: "
                  + apps.keySet()
                  + ". "
                  + causes.get(0).getMessage(),
              causes.get(0));
      causes.stream().skip(1).forEach(all::addSuppressed);
      throw all;
    }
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

  private RouteQueue queueOf(TopicRoute route) {
    return Objects.requireNonNull(apps.get(route.app().id())).queueOf(route);
  }

  private Stream<RouteQueue> queues() {
    return apps.values().stream().flatMap(AppWriteScheduler::queues);
  }

  private long deadline() {
    return System.nanoTime() + config.longestWait().toNanos();
  }
}
