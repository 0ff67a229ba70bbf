package io.github.kintoneconnect.sink.task;

import io.github.kintoneconnect.client.KintoneClient;
import io.github.kintoneconnect.common.config.AppFailureMode;
import io.github.kintoneconnect.common.metrics.AppMetrics;
import io.github.kintoneconnect.common.throttle.AppFailureState;
import io.github.kintoneconnect.common.throttle.RequestPurpose;
import io.github.kintoneconnect.common.throttle.RequestThrottle;
import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.config.TopicRoute;
import io.github.kintoneconnect.sink.plan.EventOutcome;
import io.github.kintoneconnect.sink.plan.WritePlanSettings;
import io.github.kintoneconnect.sink.write.AppSetupException;
import io.github.kintoneconnect.sink.write.BatchWriter;
import io.github.kintoneconnect.sink.write.RequestPermit;
import io.github.kintoneconnect.sink.write.RouteWriter;
import io.github.kintoneconnect.sink.write.TargetApp;
import io.github.kintoneconnect.sink.write.WriteMetrics;
import io.github.kintoneconnect.sink.write.WriterContext;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decides when a task next writes to one app, and for which route. The routes share the app's
 * budget and take turns. Writes run on the executor, one at a time, so the task's thread keeps
 * polling however long Kintone takes.
 */
final class AppWriteScheduler implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(AppWriteScheduler.class);

  /**
   * Kintone locks an app for each write. Tasks in one worker queue here instead of being refused.
   */
  private static final Map<String, Lock> APP_LOCKS = new ConcurrentHashMap<>();

  private final long app;
  private final Map<TopicRoute, RouteQueue> queues = new LinkedHashMap<>();
  private final Deque<RouteQueue> turnOrder = new ArrayDeque<>();
  private final Set<RouteQueue> queuesWithRevokedEvents = new HashSet<>();
  private final Executor executor;
  private final Clock clock;
  private final Lock appLock;
  private final AppMetrics metrics;
  private final RequestThrottle throttle;
  private final RequestPermit permit;
  private final AppFailureState failureState;
  private final OutcomeReporter reporter;
  private final BufferMetrics buffered;
  private final ReusedKeyCheck reusedKeys;
  private @Nullable RunningWrite running;

  /** It is tried before any other, since only its success shows the set-up to be mended. */
  private @Nullable RouteQueue failedQueue;

  private String loggedWait = "";

  AppWriteScheduler(
      List<TopicRoute> routes,
      SinkConfig config,
      boolean stopsAtRejection,
      KintoneClient client,
      DeadLetterReporter deadLetters,
      AtomicInteger eventsInTask,
      Executor executor,
      Clock clock) {
    this.app = routes.get(0).app().id();
    this.executor = executor;
    this.clock = clock;
    this.appLock =
        APP_LOCKS.computeIfAbsent(
            config.common().baseUrl().resolve("/k/" + app), unused -> new ReentrantLock(true));
    this.metrics = new AppMetrics("sink-metrics", config.connectorName(), config.taskIndex(), app);
    this.throttle =
        new RequestThrottle(
            app, config.taskBudget(), config.common().retryTimeout(), clock, new Random(), metrics);
    this.permit = new RequestPermit(throttle.budget());
    this.failureState = new AppFailureState(app, clock, metrics);
    this.reporter = new OutcomeReporter(app, deadLetters, metrics);
    this.buffered = new BufferMetrics(metrics);
    this.reusedKeys = new ReusedKeyCheck(routes);
    WriteMetrics writes = new WriteMetrics(metrics);
    for (TopicRoute route : routes) {
      TargetApp target = new TargetApp(route, client, throttle, permit);
      WritePlanSettings settings = RouteWriter.planSettings(config, route, stopsAtRejection);
      BatchWriter writer =
          BatchWriterFactory.create(
              new WriterContext(
                  target, config, settings, throttle, metrics, writes, clock, reporter::warn));
      EventBuffer buffer = new EventBuffer(config, eventsInTask);
      queues.put(
          route,
          new RouteQueue(
              route, buffer, new WaitingEvents(settings.referenceWait(), buffer, config), writer));
    }
    turnOrder.addAll(queues.values());
  }

  long appId() {
    return app;
  }

  RouteQueue queueOf(TopicRoute route) {
    return Objects.requireNonNull(queues.get(route));
  }

  Stream<RouteQueue> queues() {
    return queues.values().stream();
  }

  /** Why the app waits for its set-up to be mended, if it does. */
  Optional<RuntimeException> setupFailure() {
    return failureState.cause();
  }

  /** Reports the outcomes of a write that has ended, and returns those that are final. */
  List<EventOutcome> reportFinishedWrite() {
    RunningWrite write = running;
    if (write == null || !write.isDone()) {
      return List.of();
    }
    running = null;
    List<EventOutcome> finished = new ArrayList<>();
    RouteQueue queue = write.queue();
    for (EventOutcome outcome : outcomesOf(write)) {
      if (!queue.buffer().startsWith(outcome.change().event())) {
        continue;
      }
      if (outcome.action() != EventOutcome.Action.WAIT) {
        reporter.report(outcome);
        queue.waiting().finished(outcome.change().event());
        finished.add(outcome);
        if (reusedKeys.isReuse(outcome)) {
          reporter.warn(ReusedKeyCheck.WARNING);
        }
      } else if (queue.waiting().hold(outcome, clock.instant())) {
        reporter.report(outcome);
      }
      queue.buffer().removeFirst();
    }
    return finished;
  }

  /** Starts a write if one is due, and says when to ask again; nothing if no event waits. */
  Optional<Duration> startWriteIfDue() {
    buffered.update(turnOrder);
    if (running != null) {
      return Optional.of(running.untilNextCheck(clock.instant()));
    }
    forgetRevokedEvents();
    List<Duration> waits = new ArrayList<>();
    turnOrder.forEach(queue -> queue.retryWaitingEvents(clock.instant()).ifPresent(waits::add));
    if (!failureState.waitBeforeNextTry().isZero()) {
      return Optional.of(
          logWait(failureState.waitBeforeNextTry(), "the next try after a fault in its set-up"));
    }
    for (RouteQueue queue : failedQueue == null ? turnOrder : List.of(failedQueue)) {
      if (queue.buffer().size() == 0) {
        continue;
      }
      Duration linger = queue.remainingLinger(clock.instant());
      if (linger.compareTo(Duration.ZERO) > 0) {
        waits.add(linger);
        continue;
      }
      RouteQueue next = failedQueue == null ? RecordsBeforeRows.next(queue, turnOrder) : queue;
      Duration throttled = throttleWait(next);
      if (throttled.compareTo(Duration.ZERO) <= 0) {
        return Optional.of(startWrite(next));
      }
      // It keeps its turn, or cheaper writes would spend the budget that it is waiting for.
      waits.add(throttled);
      return Optional.of(
          logWait(Collections.min(waits), "the daily budget or the pause before a retry"));
    }
    return waits.stream()
        .min(Comparator.naturalOrder())
        .map(wait -> logWait(wait, "more events (linger.ms) or the next try (reference.wait.ms)"));
  }

  /** Waits for a running write whose events must not be delivered a second time. */
  void awaitUnrepeatableWrite(long deadlineNanos) {
    RunningWrite write = running;
    if (write != null && !write.queue().writer().isSafeToReplay()) {
      write.await(deadlineNanos);
    }
  }

  /**
   * Drops the partitions' events, and lets their running write end before the next owner begins.
   */
  void revoke(Set<TopicPartition> partitions, long deadlineNanos) {
    for (RouteQueue queue : turnOrder) {
      if (queue.drop(partitions)) {
        queuesWithRevokedEvents.add(queue);
      }
    }
    RunningWrite write = running;
    if (write != null && queuesWithRevokedEvents.contains(write.queue())) {
      permit.close();
      write.await(deadlineNanos);
    }
  }

  @Override
  public void close() {
    permit.close();
    metrics.close();
  }

  private List<EventOutcome> outcomesOf(RunningWrite write) {
    try {
      List<EventOutcome> outcomes = write.outcomes();
      if (!write.queue().writer().hasSetupFault()) {
        endFailure();
      }
      return outcomes;
    } catch (AppSetupException e) {
      if (write.queue().route().app().failureMode() != AppFailureMode.ISOLATE) {
        throw e;
      }
      failedQueue = write.queue();
      failureState.failed(e);
      // The time that a person takes to mend the set-up must not count towards retry.timeout.ms.
      throttle.forgetOutage();
      return List.of();
    }
  }

  private void endFailure() {
    failedQueue = null;
    failureState.recovered();
  }

  /**
   * A failure can end only by a write, so one whose events have gone to another task is dropped.
   */
  private void forgetRevokedEvents() {
    queuesWithRevokedEvents.forEach(queue -> queue.writer().dropBatch());
    queuesWithRevokedEvents.clear();
    if (buffered.events() == 0) {
      throttle.forgetOutage();
    }
    if (failedQueue != null && failedQueue.buffer().size() == 0) {
      endFailure();
    }
  }

  private Duration throttleWait(RouteQueue queue) {
    int expected = queue.writer().expectedRequests(queue.buffer().size());
    int requests = (int) Math.max(1, Math.min(expected, throttle.budget().remaining()));
    // One route's backlog may use the budget in a burst, even when it is another route's turn.
    boolean hasBacklog = queues().anyMatch(other -> other.buffer().fillsRequest());
    return throttle.waitBefore(
        requests,
        hasBacklog && !throttle.inOutage() ? RequestPurpose.BACKLOG : RequestPurpose.ROUTINE);
  }

  private Duration startWrite(RouteQueue queue) {
    turnOrder.remove(queue);
    turnOrder.add(queue);
    queue.openBatchIfNone(RecordsBeforeRows.mayJoinBatch(queue, turnOrder));
    permit.open();
    loggedWait = "";
    RunningWrite write = new RunningWrite(queue, appLock, clock.instant());
    running = write;
    return write.start(executor);
  }

  /** Logs a wait when it begins, and not at each poll. */
  private Duration logWait(Duration wait, String reason) {
    if (LOG.isDebugEnabled() && !reason.equals(loggedWait)) {
      loggedWait = reason;
      LOG.debug(
          "App {}: {} events wait {} ms for {}.", app, buffered.events(), wait.toMillis(), reason);
    }
    return wait;
  }
}
