package io.github.kintoneconnect.it.faults;

import io.github.kintoneconnect.cluster.Topics;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.source.keys.KeyOwner;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;

/** The edits and bad events that go on whatever else happens. */
final class BackgroundTraffic implements AutoCloseable {
  private static final long EDIT_PAUSE_MILLIS = 100;
  private static final long BAD_EVENT_PAUSE_MILLIS = 2_000;

  /** The server's time runs ahead, so that records settle and minutes turn often in a short run. */
  private static final Duration CLOCK_STEP = Duration.ofMillis(700);

  private final ScheduledExecutorService threads = Executors.newScheduledThreadPool(2);
  private final List<ScheduledFuture<?>> jobs = new ArrayList<>();
  private final List<RandomOriginEdits> originEdits = new ArrayList<>();
  private final KintoneSimulator kintone;
  private final List<CommittedKeys> committed;
  private final BadEvents badEvents;

  /** Fills the origins. */
  BackgroundTraffic(
      KintoneSimulator kintone,
      List<MirroredApp> mirrors,
      Topics topics,
      DeliveryGuarantee guarantee,
      Random random) {
    this.kintone = kintone;
    this.committed =
        List.of(
            new CommittedKeys(topics, MirrorConnectors.SOURCE),
            new CommittedKeys(topics, MirrorConnectors.ROW_SOURCE));
    this.badEvents = new BadEvents(topics, mirrors, random.nextLong());
    for (MirroredApp mirror : mirrors) {
      Predicate<KeyOwner> mayLoseKey =
          record ->
              guarantee == DeliveryGuarantee.EXACTLY_ONCE
                  || committed.stream().allMatch(keys -> keys.has(mirror.origin().id(), record));
      originEdits.add(new RandomOriginEdits(mirror, random.nextLong(), mayLoseKey));
    }
    kintone.clock().advance(Duration.ofMinutes(10));
  }

  void start() {
    jobs.add(
        threads.scheduleWithFixedDelay(this::edit, 0, EDIT_PAUSE_MILLIS, TimeUnit.MILLISECONDS));
    jobs.add(
        threads.scheduleWithFixedDelay(
            badEvents::sendOne, 0, BAD_EVENT_PAUSE_MILLIS, TimeUnit.MILLISECONDS));
  }

  /** Ends the traffic, lets the late writes commit, and throws if it had broken off earlier. */
  void finish() throws InterruptedException, ExecutionException {
    for (ScheduledFuture<?> job : jobs) {
      if (job.isDone()) {
        job.get();
      }
    }
    threads.shutdown();
    if (!threads.awaitTermination(3, TimeUnit.MINUTES)) {
      throw new AssertionError("The traffic does not end.");
    }
    kintone.clock().advance(RandomOriginEdits.LATEST_COMMIT);
  }

  void changeForms() {
    originEdits.forEach(RandomOriginEdits::changeForm);
  }

  BadEvents badEvents() {
    return badEvents;
  }

  /** How many changes of each kind were made. */
  Map<String, Integer> counts() {
    Map<String, Integer> total = new TreeMap<>();
    originEdits.forEach(
        it -> it.counts().forEach((kind, count) -> total.merge(kind, count, Integer::sum)));
    return total;
  }

  private void edit() {
    originEdits.forEach(RandomOriginEdits::step);
    kintone.clock().advance(CLOCK_STEP);
  }

  @Override
  public void close() {
    threads.shutdownNow();
    if (threads.isTerminated()) {
      committed.forEach(CommittedKeys::close);
    }
  }
}
