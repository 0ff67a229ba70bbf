package io.github.kintoneconnect.common.throttle;

import io.github.kintoneconnect.client.CallStatistics;
import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.common.metrics.AppMetrics;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.apache.kafka.connect.errors.ConnectException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decides when a task may next call one app, and says why in the log and metrics. Give it to the
 * client as the app's listener. It never sleeps: the caller asks, and does other work meanwhile.
 */
public final class RequestThrottle implements Consumer<CallStatistics> {
  private static final Logger LOG = LoggerFactory.getLogger(RequestThrottle.class);
  private static final Duration REMINDER = Duration.ofMinutes(10);

  /** The domain's concurrency limit is shared with the customer's other integrations. */
  private static final double CROWDED = 0.8;

  private static final Duration LONGEST_EASE_OFF = Duration.ofSeconds(5);

  private final long app;
  private final RequestBudget budget;
  private final Optional<Duration> retryTimeout;
  private final Clock clock;
  private final RandomGenerator random;
  private final AtomicLong requests;
  private final AtomicLong retries;
  private final AtomicLong slowed;
  private final AtomicLong easeOffs;
  private volatile @Nullable RetryBackoff outage;
  private volatile @Nullable Instant maintenanceSince;
  private volatile Instant notBefore = Instant.EPOCH;
  private Instant nextReminder = Instant.EPOCH;
  private LocalDate warnedOn = LocalDate.MIN;

  public RequestThrottle(
      long app,
      int dailyBudget,
      Optional<Duration> retryTimeout,
      Clock clock,
      RandomGenerator random,
      AppMetrics metrics) {
    RequestBudget daily = new RequestBudget(dailyBudget, clock);
    this.app = app;
    this.budget = daily;
    this.retryTimeout = retryTimeout;
    this.clock = clock;
    this.random = random;
    this.requests = metrics.number("requests-total", "Counted requests since the task started.");
    this.retries = metrics.number("retries-total", "Calls that failed and will be tried again.");
    this.slowed = metrics.number("budget-slowed", "1 while the budget is making the task wait.");
    this.easeOffs =
        metrics.number(
            "ease-offs-total", "Pauses made because the domain neared its concurrency limit.");
    metrics.gauge(
        "requests-today", "Counted requests in this UTC day.", () -> daily.usage().requests());
    metrics.gauge(
        "budget-remaining",
        "Requests left in today's budget, or -1 without one.",
        () -> dailyBudget == 0 ? -1 : daily.remaining());
    metrics.gauge("outage-ms", "How long calls have been failing, or 0.", this::outageMillis);
    metrics.gauge(
        "maintenance-ms",
        "How long the app has seemed to be in maintenance mode, or 0.",
        this::maintenanceMillis);
  }

  public RequestBudget budget() {
    return budget;
  }

  @Override
  public void accept(CallStatistics call) {
    budget.spend(call.countedRequests());
    requests.addAndGet(call.countedRequests());
    double load =
        call.concurrencyLimit() > 0
            ? Math.min(1, (double) call.concurrencyRunning() / call.concurrencyLimit())
            : 0;
    if (load >= CROWDED) {
      easeOffs.incrementAndGet();
      LOG.debug(
          "Pausing calls to app {}: the domain runs {} of its {} concurrent requests.",
          app,
          call.concurrencyRunning(),
          call.concurrencyLimit());
      double severity = 0.2 + 0.8 * (load - CROWDED) / (1 - CROWDED);
      holdUntil(
          clock
              .instant()
              .plusMillis(
                  (long) (LONGEST_EASE_OFF.toMillis() * severity * random.nextDouble(0.5, 1))));
    }
  }

  /** How long calls must still wait after a failure, or for a busy domain. */
  public Duration waitForBackoff() {
    return Collections.max(List.of(Duration.ZERO, Duration.between(clock.instant(), notBefore)));
  }

  /** How long work of so many requests must still wait, for any reason. */
  public Duration waitBefore(int requests, RequestPurpose work) {
    Duration forBudget = budget.waitBefore(requests, work);
    if (!forBudget.isZero()) {
      slowed.set(1);
      warnOncePerDay();
    } else if (budget.hasReserveFor(requests, RequestPurpose.ROUTINE)) {
      slowed.set(0);
    }
    return Collections.max(List.of(forBudget, Duration.between(clock.instant(), notBefore)));
  }

  /**
   * Starts or lengthens the wait after a failure that can pass.
   *
   * @param problem what failed, as a sentence
   * @throws ConnectException once the outage has outlasted {@code retry.timeout.ms}
   */
  public void backOff(String problem) {
    backOff(problem, false);
  }

  /** As {@link #backOff(String)}, but an app in maintenance mode is tried slowly from the start. */
  public void backOff(KintoneException failure, String problem) {
    backOff(problem, failure.reason() == FailureReason.MAINTENANCE);
  }

  private void backOff(String problem, boolean inMaintenance) {
    Instant now = clock.instant();
    if (!inMaintenance) {
      maintenanceSince = null;
    } else if (maintenanceSince == null) {
      maintenanceSince = now;
    }
    RetryBackoff backoff = outage;
    if (backoff == null) {
      backoff = new RetryBackoff(now, random);
      outage = backoff;
    }
    Duration lasted = backoff.lasted(now);
    if (retryTimeout.isPresent() && lasted.compareTo(retryTimeout.get()) >= 0) {
      throw new ConnectException(
          "Gave up on app "
              + app
              + " after "
              + lasted.toSeconds()
              + " s, the limit of retry.timeout.ms. Nothing is lost: restart the task when Kintone answers again. "
              + problem);
    }
    retries.incrementAndGet();
    Duration wait = inMaintenance ? backoff.nextWaitForMaintenance() : backoff.nextWait();
    holdUntil(now.plus(wait));
    LOG.debug("The next call to app {} waits {} ms after a failure.", app, wait.toMillis());
    if (!now.isBefore(nextReminder)) {
      nextReminder = now.plus(REMINDER);
      LOG.warn(
          inMaintenance
              ? "Waiting for the maintenance of app {} to end; it has been failing for {} s. Nothing is lost. {}"
              : "Retrying app {} with backoff; it has been failing for {} s. {}",
          app,
          lasted.toSeconds(),
          problem);
    }
  }

  /** Ends the outage, if there is one. */
  public void recovered() {
    RetryBackoff backoff = outage;
    if (backoff != null) {
      forgetOutage();
      LOG.info(
          "App {} answers again after {} s.", app, backoff.lasted(clock.instant()).toSeconds());
    }
  }

  /** For when no work is left that could show the outage to be over. */
  public void forgetOutage() {
    outage = null;
    maintenanceSince = null;
    nextReminder = Instant.EPOCH;
  }

  public boolean inOutage() {
    return outage != null;
  }

  private long outageMillis() {
    RetryBackoff backoff = outage;
    return backoff == null ? 0 : backoff.lasted(clock.instant()).toMillis();
  }

  private long maintenanceMillis() {
    Instant since = maintenanceSince;
    // At least 1, so that the first refusal already shows.
    return since == null ? 0 : Math.max(1, Duration.between(since, clock.instant()).toMillis());
  }

  private void holdUntil(Instant moment) {
    notBefore = Collections.max(List.of(notBefore, moment));
  }

  private void warnOncePerDay() {
    RequestBudget.Usage usage = budget.usage();
    if (!usage.day().equals(warnedOn)) {
      warnedOn = usage.day();
      LOG.warn(
          "Slowing down on app {}: {} of this task's {} daily requests are spent, and the rest must last until 00:00 UTC. Nothing is lost. Raise kintone.daily.request.budget if the plan allows.",
          app,
          usage.requests(),
          budget.limit());
    }
  }
}
