package io.github.kintoneconnect.source.discovery;

import io.github.kintoneconnect.client.KintoneClient;
import io.github.kintoneconnect.client.error.FailureKind;
import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.common.config.CommonConfig;
import io.github.kintoneconnect.common.metrics.AppMetrics;
import io.github.kintoneconnect.source.config.DiscoveredApp;
import io.github.kintoneconnect.source.config.DiscoveryConfig;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.connect.connector.ConnectorContext;
import org.apache.kafka.connect.errors.ConnectException;
import org.apache.kafka.connect.errors.RetriableException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Lists a connector's apps at intervals, and asks the worker for new tasks when they change. */
public final class AppListMonitor implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(AppListMonitor.class);
  private static final Duration FIRST_RETRY = Duration.ofSeconds(1);
  private static final Duration LONGEST_RETRY = Duration.ofMinutes(1);
  private static final Duration REMINDER = Duration.ofMinutes(10);

  private final DiscoveryConfig config;
  private final ConnectorContext worker;
  private final Clock clock;
  private final KintoneClient client;
  private final AppDiscovery discovery;
  private final AppMetrics metrics;
  private final AtomicLong failures;
  private final Thread thread;
  private volatile @Nullable List<DiscoveredApp> apps;
  private volatile @Nullable Instant listedAt;
  private volatile boolean closed;
  private Duration retry = Duration.ZERO;
  private Instant nextWarning = Instant.EPOCH;

  public AppListMonitor(
      String connector,
      DiscoveryConfig config,
      CommonConfig common,
      ConnectorContext worker,
      Clock clock) {
    this.config = config;
    this.worker = worker;
    this.clock = clock;
    this.client = common.openClient(clock);
    this.discovery = new AppDiscovery(config, client);
    this.metrics = AppMetrics.ofConnector("source-discovery-metrics", connector);
    this.failures = metrics.number("listing-failures-total", "Listings of the apps that failed.");
    metrics.gauge(
        "apps",
        "The apps that are read.",
        () -> Objects.requireNonNullElse(apps, List.of()).size());
    metrics.gauge(
        "listing-age-ms", "The time since a listing last succeeded, or -1.", this::listingAge);
    this.thread = new Thread(this::listAtIntervals, "kintone-app-discovery-" + connector);
    thread.setDaemon(true);
  }

  /**
   * Makes the first listing, and then goes on in the background.
   *
   * @throws ConnectException if Kintone refuses the listing for a reason that no wait ends
   */
  public void start() {
    try {
      update();
    } catch (KintoneException e) {
      if (e.kind() == FailureKind.SETUP) {
        throw cannotList(e);
      }
      retryLater(e);
    }
    thread.start();
  }

  /**
   * The apps to read, in the order of their ids.
   *
   * @throws RetriableException before the first listing. A distributed worker then keeps the tasks
   *     that it has, whereas an empty list would stop them
   */
  public List<DiscoveredApp> apps() {
    List<DiscoveredApp> current = apps;
    if (current == null && isCalledByStandaloneWorker()) {
      return List.of();
    }
    if (current == null) {
      throw new RetriableException(
          "Kintone has not listed the apps yet. Tasks that are running go on, and the listing is tried again.");
    }
    return current;
  }

  /**
   * Such a worker has no tasks to keep, and an exception would stop its boot before the next
   * connector. Connect's API does not tell the two kinds of worker apart.
   */
  private static boolean isCalledByStandaloneWorker() {
    return StackWalker.getInstance()
        .walk(
            frames -> frames.anyMatch(frame -> frame.getClassName().endsWith(".StandaloneHerder")));
  }

  private void listAtIntervals() {
    while (!closed) {
      try {
        Thread.sleep((retry.isZero() ? config.interval() : retry).toMillis());
        if (update() && !closed) {
          worker.requestTaskReconfiguration();
        }
      } catch (InterruptedException e) {
        return;
      } catch (RuntimeException e) {
        if (closed) {
          return;
        }
        if (e instanceof KintoneException refusal && isRefusedLogin(refusal)) {
          worker.raiseError(cannotList(refusal));
          return;
        }
        retryLater(e);
      }
    }
  }

  /** Returns whether the apps have changed. */
  private boolean update() {
    List<DiscoveredApp> before = apps;
    List<DiscoveredApp> now =
        discovery.refresh().stream().map(AppDiscovery.VisibleApp::app).toList();
    apps = now;
    listedAt = clock.instant();
    retry = Duration.ZERO;
    nextWarning = Instant.EPOCH;
    if (now.equals(before)) {
      LOG.debug("The {} apps to read are the same as before.", now.size());
      return false;
    }
    List<DiscoveredApp> earlier = Objects.requireNonNullElse(before, List.of());
    LOG.info(
        "There are {} apps to read. Added: {}. Removed: {}.",
        now.size(),
        idsOnlyIn(now, earlier),
        idsOnlyIn(earlier, now));
    return true;
  }

  private void retryLater(RuntimeException failure) {
    failures.incrementAndGet();
    retry =
        Collections.min(
            List.of(
                retry.isZero() ? FIRST_RETRY : retry.multipliedBy(2),
                LONGEST_RETRY,
                config.interval()));
    Instant now = clock.instant();
    if (!now.isBefore(nextWarning)) {
      nextWarning = now.plus(REMINDER);
      LOG.warn(
          "The apps could not be listed. No app is dropped, and new ones wait until a retry succeeds. {}",
          failure.getMessage());
    }
  }

  /** The client does not send a refused password again, so no later listing could succeed. */
  private static boolean isRefusedLogin(KintoneException failure) {
    return failure.reason() == FailureReason.CREDENTIALS
        || failure.reason() == FailureReason.TWO_FACTOR;
  }

  private static ConnectException cannotList(KintoneException cause) {
    return new ConnectException(
        "Stopped looking for apps. "
            + cause.getMessage()
            + " Correct this and restart the connector.",
        cause);
  }

  private static List<Long> idsOnlyIn(List<DiscoveredApp> these, List<DiscoveredApp> others) {
    Set<DiscoveredApp> left = Set.copyOf(others);
    return these.stream().filter(app -> !left.contains(app)).map(DiscoveredApp::id).toList();
  }

  private long listingAge() {
    Instant last = listedAt;
    return last == null ? -1 : Duration.between(last, clock.instant()).toMillis();
  }

  @Override
  public void close() {
    closed = true;
    thread.interrupt();
    client.close();
    metrics.close();
  }
}
