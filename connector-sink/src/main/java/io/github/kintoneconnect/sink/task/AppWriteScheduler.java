package io.github.kintoneconnect.sink.task;

import io.github.kintoneconnect.client.KintoneClient;
import io.github.kintoneconnect.common.metrics.AppMetrics;
import io.github.kintoneconnect.common.throttle.RequestPurpose;
import io.github.kintoneconnect.common.throttle.RequestThrottle;
import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.config.TopicRoute;
import io.github.kintoneconnect.sink.event.SinkEvent;
import io.github.kintoneconnect.sink.plan.EventOutcome;
import io.github.kintoneconnect.sink.plan.WritePlanSettings;
import io.github.kintoneconnect.sink.write.RequestPermit;
import io.github.kintoneconnect.sink.write.RouteWriter;
import io.github.kintoneconnect.sink.write.TargetApp;
import io.github.kintoneconnect.sink.write.WriteMetrics;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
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
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.connect.errors.ConnectException;
import org.jspecify.annotations.Nullable;

/**
 * One task's routes to one app, which share its budget and take turns. Their steps run on the
 * executor, one at a time, so the task's thread keeps polling however long Kintone takes.
 */
final class AppWriteScheduler implements AutoCloseable {
  private static final long SHORTEST_LOOK_MILLIS = 10;
  private static final long LONGEST_LOOK_MILLIS = 200;

  /**
   * Kintone locks an app for each write. Tasks in one worker queue here instead of being refused.
   */
  private static final Map<String, Lock> TURNS = new ConcurrentHashMap<>();

  private record Track(EventBuffer backlog, RouteWriter writer) {}

  private record Step(Track track, FutureTask<List<EventOutcome>> verdicts, Instant began) {
    /** Connect cannot be woken, so the task looks: often enough to lose 0.5% of a long step. */
    Duration untilNextLook(Instant now) {
      long millis = Duration.between(began, now).toMillis() / 200;
      return Duration.ofMillis(
          Math.min(Math.max(millis, SHORTEST_LOOK_MILLIS), LONGEST_LOOK_MILLIS));
    }
  }

  private final Map<TopicRoute, Track> tracks = new LinkedHashMap<>();
  private final Deque<Track> rotation = new ArrayDeque<>();
  private final Set<Track> disturbed = new HashSet<>();
  private final Executor executor;
  private final Clock clock;
  private final Lock turn;
  private final AppMetrics metrics;
  private final RequestThrottle pacer;
  private final RequestPermit gate;
  private final OutcomeReporter outcomes;
  private final AtomicLong bufferedEvents;
  private final AtomicLong bufferedBytes;
  private @Nullable Step running;

  AppWriteScheduler(
      List<TopicRoute> routes,
      SinkConfig config,
      WritePlanSettings rules,
      KintoneClient client,
      DeadLetterReporter deadLetters,
      Executor executor,
      Clock clock) {
    long app = routes.get(0).app().id();
    this.executor = executor;
    this.clock = clock;
    this.turn =
        TURNS.computeIfAbsent(
            config.common().baseUrl().resolve("/k/" + app), unused -> new ReentrantLock(true));
    this.metrics = new AppMetrics("sink-metrics", config.connectorName(), config.taskIndex(), app);
    this.pacer =
        new RequestThrottle(
            app, config.taskBudget(), config.common().retryTimeout(), clock, new Random(), metrics);
    this.gate = new RequestPermit(pacer.budget());
    this.outcomes = new OutcomeReporter(app, deadLetters, metrics);
    this.bufferedEvents =
        metrics.number("buffered-events", "Events that are not yet written, skipped or rejected.");
    this.bufferedBytes = metrics.number("buffered-bytes", "Their estimated size.");
    WriteMetrics writes = new WriteMetrics(metrics);
    for (TopicRoute route : routes) {
      tracks.put(
          route,
          new Track(
              new EventBuffer(config),
              new RouteWriter(
                  new TargetApp(route, client, pacer, gate),
                  config,
                  rules,
                  pacer,
                  writes,
                  clock,
                  outcomes::warn)));
    }
    rotation.addAll(tracks.values());
  }

  void add(TopicRoute route, List<SinkEvent> events) {
    Objects.requireNonNull(tracks.get(route)).backlog().add(events);
  }

  boolean isFull(TopicRoute route) {
    return Objects.requireNonNull(tracks.get(route)).backlog().isFull();
  }

  /** Settles what a finished step achieved, and says whether that was anything. */
  boolean collect() {
    Step step = running;
    if (step == null || !step.verdicts().isDone()) {
      return false;
    }
    running = null;
    List<EventOutcome> verdicts = outcome(step);
    for (EventOutcome verdict : verdicts) {
      if (step.track().backlog().startsWith(verdict.change().event())) {
        outcomes.settle(verdict);
        step.track().backlog().removeFirst();
      }
    }
    return !verdicts.isEmpty();
  }

  /** Starts a step if one is due, and says when to look again; nothing if no event waits. */
  Optional<Duration> advance() {
    bufferedEvents.set(rotation.stream().mapToLong(track -> track.backlog().size()).sum());
    bufferedBytes.set(rotation.stream().mapToLong(track -> track.backlog().bytes()).sum());
    if (running != null) {
      return Optional.of(running.untilNextLook(clock.instant()));
    }
    disturbed.forEach(track -> track.writer().abandon());
    disturbed.clear();
    if (bufferedEvents.get() == 0) {
      pacer.forgetOutage();
    }
    List<Duration> waits = new ArrayList<>();
    for (Track track : rotation) {
      if (track.backlog().size() > 0) {
        Duration lingering = lingering(track);
        if (lingering.compareTo(Duration.ZERO) > 0) {
          waits.add(lingering);
          continue;
        }
        Duration wait = pacing(track);
        if (wait.isZero() || wait.isNegative()) {
          return Optional.of(start(track));
        }
        waits.add(wait);
        // It keeps its turn, or cheaper steps would spend what it is saving up for.
        break;
      }
    }
    return waits.stream().min(Comparator.naturalOrder());
  }

  /** Waits for a running write whose events must not be delivered a second time. */
  void awaitUnrepeatable(long deadlineNanos) {
    Step step = running;
    if (step != null && !step.track().writer().isSafeToReplay()) {
      await(step, deadlineNanos);
    }
  }

  /**
   * Drops the partitions' events, and lets their running write end before the next owner begins.
   */
  void revoke(Set<TopicPartition> partitions, long deadlineNanos) {
    for (Track track : rotation) {
      if (track.backlog().drop(partitions)) {
        disturbed.add(track);
      }
    }
    Step step = running;
    if (step != null && disturbed.contains(step.track())) {
      gate.close();
      await(step, deadlineNanos);
    }
  }

  Stream<EventBuffer> backlogs() {
    return rotation.stream().map(Track::backlog);
  }

  @Override
  public void close() {
    gate.close();
    metrics.close();
  }

  private Duration lingering(Track track) {
    return track.writer().hasGroup()
        ? Duration.ZERO
        : Duration.between(clock.instant(), track.backlog().due());
  }

  private Duration pacing(Track track) {
    EventBuffer backlog = track.backlog();
    int requests =
        (int)
            Math.max(
                1,
                Math.min(
                    track.writer().expectedRequests(backlog.size()), pacer.budget().remaining()));
    // A route's backlog may burst, and so must not queue behind another's trickle.
    boolean backlogged = backlogs().anyMatch(EventBuffer::fillsRequest);
    return pacer.waitBefore(
        requests,
        backlogged && !pacer.inOutage() ? RequestPurpose.BACKLOG : RequestPurpose.ROUTINE);
  }

  private Duration start(Track track) {
    rotation.remove(track);
    rotation.add(track);
    if (!track.writer().hasGroup()) {
      track.writer().open(track.backlog().nextGroup());
    }
    gate.open();
    FutureTask<List<EventOutcome>> verdicts =
        new FutureTask<>(
            () -> {
              turn.lockInterruptibly();
              try {
                return track.writer().step();
              } finally {
                turn.unlock();
              }
            });
    running = new Step(track, verdicts, clock.instant());
    executor.execute(verdicts);
    return verdicts.isDone() ? Duration.ZERO : Duration.ofMillis(SHORTEST_LOOK_MILLIS);
  }

  private static void await(Step step, long deadlineNanos) {
    try {
      step.verdicts().get(Math.max(0, deadlineNanos - System.nanoTime()), TimeUnit.NANOSECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (ExecutionException | TimeoutException leftForCollect) {
      // The step stays the running one, and its events stay uncommitted.
    }
  }

  private static List<EventOutcome> outcome(Step finished) {
    try {
      return finished.verdicts().get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new ConnectException("The task was interrupted.", e);
    } catch (ExecutionException e) {
      Throwable cause = Objects.requireNonNullElse(e.getCause(), e);
      throw cause instanceof ConnectException failure
          ? failure
          : new ConnectException(String.valueOf(cause.getMessage()), cause);
    }
  }
}
