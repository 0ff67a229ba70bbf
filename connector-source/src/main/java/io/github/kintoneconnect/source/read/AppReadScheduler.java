package io.github.kintoneconnect.source.read;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.connect.errors.ConnectException;
import org.apache.kafka.connect.source.SourceRecord;
import org.slf4j.MDC;

/**
 * Gives a task's apps their steps in turn, on other threads, so that an app's next page is fetched
 * while the worker produces the last. Steps start only from {@link #poll}: a paused task stops
 * making requests, and the pages in memory do not grow with the number of apps.
 */
public final class AppReadScheduler implements AutoCloseable {
  /** A worker gives a task 5 s to stop, and can ask only between two polls. */
  public static final Duration LONGEST_WAIT = Duration.ofMillis(250);

  static final int MAX_STEPS = 4;

  /**
   * A step that has run this long gives up its place, so that hanging calls hold up no other app.
   */
  private static final Duration SLOW = Duration.ofSeconds(2);

  /** The domain's 100 concurrent requests are shared with the customer's other integrations. */
  private static final int MAX_STEPS_WITH_SLOW = 32;

  private final int maxStepsWithSlow;
  private final Clock clock;
  private final ExecutorService threads;
  private final CompletionService<List<SourceRecord>> steps;
  private final AtomicInteger snapshotPages = new AtomicInteger();
  private final List<AppSupervisor> allApps;
  private final Deque<AppSupervisor> waiting;
  private final IdentityHashMap<Future<List<SourceRecord>>, Running> running =
      new IdentityHashMap<>();

  private record Running(AppSupervisor app, Instant since) {}

  /** What the scheduler does when no step is running or due. */
  public interface IdleAction {
    void idle(Duration untilNextStep) throws InterruptedException;
  }

  /** Takes the number of the connector's tasks, which share the limit on slow calls. */
  public AppReadScheduler(List<AppSupervisor> apps, int tasks, Clock clock, String threadName) {
    this.maxStepsWithSlow = Math.max(MAX_STEPS, MAX_STEPS_WITH_SLOW / tasks);
    this.clock = clock;
    this.allApps = apps;
    this.waiting = new ArrayDeque<>(apps);
    Map<String, String> logContext = MDC.getCopyOfContextMap();
    this.threads =
        Executors.newCachedThreadPool(
            work -> {
              Thread thread =
                  new Thread(
                      () -> {
                        if (logContext != null) {
                          MDC.setContextMap(logContext);
                        }
                        work.run();
                      },
                      threadName);
              thread.setDaemon(true);
              return thread;
            });
    this.steps = new ExecutorCompletionService<>(threads);
  }

  /** The messages of one step of one app, which may be none. */
  public List<SourceRecord> poll(IdleAction whenIdle) throws InterruptedException {
    Duration untilNext = startDueSteps();
    if (running.isEmpty()) {
      whenIdle.idle(untilNext);
      return List.of();
    }
    Future<List<SourceRecord>> step =
        steps.poll(
            Collections.min(List.of(untilNext, LONGEST_WAIT)).toNanos(), TimeUnit.NANOSECONDS);
    if (step == null || threads.isShutdown()) {
      return List.of();
    }
    AppSupervisor app = Objects.requireNonNull(running.remove(step)).app();
    List<SourceRecord> messages = result(step);
    waiting.add(app);
    app.failure().ifPresent(this::failIfNoAppIsLeft);
    if (!messages.isEmpty()) {
      startDueSteps();
    }
    return messages;
  }

  private void failIfNoAppIsLeft(RuntimeException latest) {
    if (allApps.stream().allMatch(AppSupervisor::countsAsFailed)) {
      throw new ConnectException(
          "Every app of this task has failed. Nothing is lost: correct the causes, which the log has for each app, and restart the task. The latest: "
              + latest.getMessage(),
          latest);
    }
  }

  /** Returns the time until the first of the others is due. */
  private synchronized Duration startDueSteps() {
    Instant now = clock.instant();
    // A finished step keeps its place however long the worker takes to collect its page.
    long recent =
        running.entrySet().stream()
            .filter(
                step -> step.getKey().isDone() || now.isBefore(step.getValue().since().plus(SLOW)))
            .count();
    long places = Math.min(MAX_STEPS - recent, maxStepsWithSlow - running.size());
    List<AppSupervisor> due = new ArrayList<>();
    Duration untilNext = threads.isShutdown() ? Duration.ZERO : Duration.ofDays(1);
    for (Iterator<AppSupervisor> apps = waiting.iterator();
        apps.hasNext() && !threads.isShutdown() && due.size() < places; ) {
      AppSupervisor app = apps.next();
      Duration wait = app.waitBeforeStep();
      if (wait.isZero()) {
        apps.remove();
        due.add(app);
      } else if (wait.compareTo(untilNext) < 0) {
        untilNext = wait;
      }
    }
    ReadAheadThreads spareThreads =
        new ReadAheadThreads(threads, snapshotPages, running.size() + due.size() - 1);
    for (AppSupervisor app : due) {
      running.put(steps.submit(() -> app.step(spareThreads)), new Running(app, now));
    }
    return untilNext;
  }

  private static List<SourceRecord> result(Future<List<SourceRecord>> step)
      throws InterruptedException {
    try {
      return step.get();
    } catch (ExecutionException e) {
      Throwable cause = Objects.requireNonNullElse(e.getCause(), e);
      throw cause instanceof ConnectException explained
          ? explained
          : new ConnectException("Reading failed unexpectedly: " + cause, cause);
    }
  }

  @Override
  public synchronized void close() {
    threads.shutdownNow();
  }
}
