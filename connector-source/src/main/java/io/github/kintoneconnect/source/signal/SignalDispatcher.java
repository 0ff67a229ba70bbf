package io.github.kintoneconnect.source.signal;

import io.github.kintoneconnect.common.metrics.AppMetrics;
import io.github.kintoneconnect.source.config.AppConfig;
import io.github.kintoneconnect.source.config.SignalConfig;
import io.github.kintoneconnect.source.plan.StartingPoint;
import io.github.kintoneconnect.source.scan.ReadPosition;
import io.github.kintoneconnect.source.scan.RecordScan;
import io.github.kintoneconnect.source.scan.SignalProgress;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.MDC;

/** A task's signals: it gives each app an inbox, and has one thread fill them all. */
public final class SignalDispatcher implements AutoCloseable {
  /** Covers a command that is sent as soon as a connector is created, before its task runs. */
  private static final Duration BEFORE_FIRST_START = Duration.ofMinutes(1);

  private final SignalConfig config;
  private final SignalConsumerFactory consumers;
  private final Clock clock;
  private final String threadName;
  private final Map<Long, ListeningApp> apps = new HashMap<>();
  private @Nullable SignalTopicReader reader;
  private @Nullable Thread thread;

  public SignalDispatcher(
      SignalConfig config, SignalConsumerFactory consumers, Clock clock, String threadName) {
    this.config = config;
    this.clock = clock;
    this.threadName = threadName;
    this.consumers = consumers;
  }

  /** The inbox of an app, which goes on from where its offset says. */
  public synchronized SignalInbox add(AppConfig app, StartingPoint start, AppMetrics metrics) {
    List<String> topics = config.topics(app.id());
    if (topics.isEmpty()) {
      // Every new app restarts the tasks, so a discovered app must store where it started.
      return SignalInbox.unused(app.discovered() && config.allowsUnaskedHeartbeats());
    }
    SignalInbox inbox =
        new SignalInbox(topics, progress(app, start), config.allowsUnaskedHeartbeats());
    apps.put(app.id(), ListeningApp.of(inbox, metrics));
    return inbox;
  }

  /** Starts reading, once every app has been added. */
  public synchronized void start() {
    if (!apps.isEmpty()) {
      SignalTopicReader started =
          new SignalTopicReader(
              () -> consumers.open(config.consumerSettings(threadName)), Map.copyOf(apps));
      reader = started;
      thread = startThread(started);
    }
  }

  private SignalProgress progress(AppConfig app, StartingPoint start) {
    Instant now = Instant.ofEpochMilli(clock.millis());
    Instant justBefore = now.minus(BEFORE_FIRST_START);
    if (!(start instanceof StartingPoint.Stored stored)) {
      boolean readsEverything = start instanceof StartingPoint.Fresh && app.readPlan().snapshots();
      return SignalProgress.startingAt(readsEverything ? now : justBefore);
    }
    ReadPosition position = stored.position();
    if (!position.signals().equals(SignalProgress.NONE)) {
      return position.signals();
    }
    // No command has run since this offset was made, or it would have been replaced.
    RecordScan scan = position.scan();
    Instant madeAt = scan != null && scan.horizon() != null ? scan.horizon() : position.since();
    return SignalProgress.startingAt(Collections.min(List.of(madeAt.plusMillis(1), justBefore)));
  }

  private Thread startThread(SignalTopicReader topics) {
    Map<String, String> logContext = MDC.getCopyOfContextMap();
    Thread started =
        new Thread(
            () -> {
              if (logContext != null) {
                MDC.setContextMap(logContext);
              }
              topics.run();
            },
            threadName);
    started.setDaemon(true);
    started.start();
    return started;
  }

  @Override
  public synchronized void close() {
    if (reader != null && thread != null) {
      reader.stop();
      try {
        // The next task's consumer has the same client id, and so the same MBeans.
        thread.join(1_000);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
