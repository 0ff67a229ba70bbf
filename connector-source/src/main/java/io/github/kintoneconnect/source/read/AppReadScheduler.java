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
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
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

  private static final int MAX_STEPS = 4;

  /**
   * A step that has run this long gives up its place, so that hanging calls hold up no other app.
   */
  private static final Duration SLOW = Duration.ofSeconds(2);

  /** The domain's 100 concurrent requests are shared with the customer's other integrations. */
  private static final int MAX_STEPS_WITH_SLOW = 32;

  private final Clock clock;
  private final ExecutorService threads;
  private final CompletionService<List<SourceRecord>> steps;
  private final Deque<AppReader> waiting;
  private final IdentityHashMap<Future<List<SourceRecord>>, Running> running =
      new IdentityHashMap<>();

  private record Running(AppReader reader, Instant since) {}

  /** What the dispatcher does when no step is running or due. */
  public interface Idler {
    void idle(Duration untilNextStep) throws InterruptedException;
  }

  public AppReadScheduler(List<AppReader> readers, Clock clock, String threadName) {
    this.clock = clock;
    this.waiting = new ArrayDeque<>(readers);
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
  public List<SourceRecord> poll(Idler idler) throws InterruptedException {
    Duration untilNext = startDueSteps();
    if (running.isEmpty()) {
      idler.idle(untilNext);
      return List.of();
    }
    Future<List<SourceRecord>> step =
        steps.poll(
            Collections.min(List.of(untilNext, LONGEST_WAIT)).toNanos(), TimeUnit.NANOSECONDS);
    if (step == null || threads.isShutdown()) {
      return List.of();
    }
    AppReader reader = Objects.requireNonNull(running.remove(step)).reader();
    List<SourceRecord> messages = result(step);
    waiting.add(reader);
    if (!messages.isEmpty()) {
      startDueSteps();
    }
    return messages;
  }

  /** Returns the time until the first of the others is due. */
  private synchronized Duration startDueSteps() {
    Instant now = clock.instant();
    // A finished step keeps its place however long the worker takes to collect its page.
    long prompt =
        running.entrySet().stream()
            .filter(
                step -> step.getKey().isDone() || now.isBefore(step.getValue().since().plus(SLOW)))
            .count();
    long places = Math.min(MAX_STEPS - prompt, MAX_STEPS_WITH_SLOW - running.size());
    List<AppReader> due = new ArrayList<>();
    Duration untilNext = threads.isShutdown() ? Duration.ZERO : Duration.ofDays(1);
    for (Iterator<AppReader> readers = waiting.iterator();
        readers.hasNext() && !threads.isShutdown() && due.size() < places; ) {
      AppReader reader = readers.next();
      Duration wait = reader.waitBeforeStep();
      if (wait.isZero()) {
        readers.remove();
        due.add(reader);
      } else if (wait.compareTo(untilNext) < 0) {
        untilNext = wait;
      }
    }
    // Several apps fill each other's waits, and must not each hold a page between their turns.
    Executor spare = running.size() + due.size() == 1 ? threads : null;
    for (AppReader reader : due) {
      running.put(steps.submit(() -> reader.step(spare)), new Running(reader, now));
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
