package io.github.kintoneconnect.common.throttle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kintoneconnect.client.CallStatistics;
import io.github.kintoneconnect.client.error.FailureKind;
import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.common.metrics.AppMetrics;
import io.github.kintoneconnect.simulator.SimulatorClock;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class RequestThrottleTest {
  private final SimulatorClock clock = SimulatorClock.manual(Instant.parse("2030-01-01T00:00:00Z"));
  private final AppMetrics metrics = new AppMetrics("sink-metrics", "受注, \"本番\"", 0, 7);

  @AfterEach
  void unregister() {
    metrics.close();
  }

  private RequestThrottle throttle(Optional<Duration> retryTimeout) {
    return new RequestThrottle(7, 5000, retryTimeout, clock, new Random(1), metrics);
  }

  @Test
  void backoffGrowsToAMinuteWithJitterAndStartsOverAfterRecovery() {
    RequestThrottle throttle = throttle(Optional.empty());
    List<Duration> waits = new ArrayList<>();
    for (int i = 0; i < 500; i++) {
      throttle.backOff("Down.");
      waits.add(throttle.waitBefore(1, RequestPurpose.BACKLOG));
      clock.advance(waits.get(i));
    }

    assertThat(waits.get(0)).isBetween(Duration.ofMillis(250), Duration.ofMillis(500));
    assertThat(waits.subList(10, 20))
        .doesNotHaveDuplicates()
        .allSatisfy(
            wait -> assertThat(wait).isBetween(Duration.ofSeconds(30), Duration.ofMinutes(1)));
    assertThat(metrics.values()).containsEntry("retries-total", 500L);
    assertThat(metrics.values().get("outage-ms")).isGreaterThan(Duration.ofHours(4).toMillis());

    throttle.recovered();
    throttle.backOff("Down again.");
    assertThat(throttle.waitBefore(1, RequestPurpose.BACKLOG))
        .isLessThanOrEqualTo(Duration.ofMillis(500));
  }

  @Test
  void anOutageLongerThanTheRetryTimeoutFailsWithItsCause() {
    RequestThrottle throttle = throttle(Optional.of(Duration.ofMinutes(5)));
    throttle.backOff("Down.");
    clock.advance(Duration.ofMinutes(5));

    assertThatThrownBy(() -> throttle.backOff("Still down."))
        .hasMessageContainingAll("app 7", "300 s", "retry.timeout.ms", "Still down.");
  }

  @Test
  void maintenanceIsTriedSlowlyButWithinAMinuteAndShowsInAMetric() {
    RequestThrottle throttle = throttle(Optional.empty());
    KintoneException maintenance =
        new KintoneException(
            "Refused", FailureKind.RETRIABLE, FailureReason.MAINTENANCE, null, null);

    for (int i = 0; i < 20; i++) {
      throttle.backOff(maintenance, "In maintenance.");
      Duration wait = throttle.waitBefore(1, RequestPurpose.BACKLOG);
      assertThat(wait).isBetween(Duration.ofSeconds(40), Duration.ofSeconds(50));
      clock.advance(wait);
    }
    assertThat(metrics.values().get("maintenance-ms")).isBetween(800_000L, 1_000_000L);

    throttle.recovered();
    assertThat(metrics.values()).containsEntry("maintenance-ms", 0L);
  }

  @Test
  void aCrowdedDomainIsGivenRoom() {
    RequestThrottle throttle = throttle(Optional.empty());

    throttle.accept(new CallStatistics(1, Duration.ZERO, 79, 100));
    assertThat(throttle.waitBefore(1, RequestPurpose.BACKLOG)).isZero();
    throttle.accept(new CallStatistics(1, Duration.ZERO, 100, 100));
    assertThat(throttle.waitBefore(1, RequestPurpose.BACKLOG))
        .isBetween(Duration.ofMillis(2500), Duration.ofSeconds(5));
  }

  @Test
  void theBudgetShowsOverJmxUntilTheTaskStops() throws JMException {
    RequestThrottle throttle = throttle(Optional.empty());
    throttle.accept(new CallStatistics(4000, Duration.ZERO, 0, 0));
    assertThat(throttle.waitBefore(1, RequestPurpose.ROUTINE)).isPositive();

    MBeanServer jmx = ManagementFactory.getPlatformMBeanServer();
    ObjectName bean =
        jmx.queryNames(new ObjectName("kafka.connect.kintone:*"), null).iterator().next();
    assertThat(ObjectName.unquote(bean.getKeyProperty("connector"))).isEqualTo("受注, \"本番\"");
    assertThat(bean.getKeyPropertyList())
        .containsEntry("type", "sink-metrics")
        .containsEntry("app", "7")
        .containsEntry("task", "0");
    assertThat(jmx.getAttribute(bean, "budget-remaining")).isEqualTo(1000L);
    assertThat(jmx.getAttribute(bean, "budget-slowed")).isEqualTo(1L);

    metrics.close();
    assertThat(jmx.queryNames(new ObjectName("kafka.connect.kintone:*"), null)).isEmpty();
  }
}
