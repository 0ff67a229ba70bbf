package io.github.kintoneconnect.webhook;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import org.apache.kafka.common.MetricName;
import org.apache.kafka.common.metrics.Gauge;
import org.apache.kafka.common.metrics.JmxReporter;
import org.apache.kafka.common.metrics.KafkaMetricsContext;
import org.apache.kafka.common.metrics.Metrics;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Counts and logs how calls end. The MBean is {@code
 * kafka.connect.kintone:type=webhook-metrics,connector=NAME,task=0}.
 */
final class WebhookMetrics implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(WebhookMetrics.class);
  private static final Duration WARNING_INTERVAL = Duration.ofMinutes(1);

  private final Metrics registry = new Metrics();
  private final Map<String, String> tags = new LinkedHashMap<>();
  private final Map<CallOutcome, AtomicLong> counts = new EnumMap<>(CallOutcome.class);
  private final Map<CallOutcome, Instant> warnedAt = new EnumMap<>(CallOutcome.class);
  private final String connector;
  private final Clock clock;
  private volatile long lastWrittenMillis;

  WebhookMetrics(String connector, Clock clock) {
    this.connector = connector;
    this.clock = clock;
    tags.put("connector", connector);
    tags.put("task", "0");
    lastWrittenMillis = clock.millis();
    for (CallOutcome outcome : CallOutcome.values()) {
      AtomicLong count = new AtomicLong();
      counts.put(outcome, count);
      gauge(outcome.metricName(), "Calls that ended so: " + outcome.explanation, count::get);
    }
    gauge(
        "idle-ms",
        "The time since a call was written, or the task started",
        () -> clock.millis() - lastWrittenMillis);
  }

  void gauge(String name, String description, LongSupplier value) {
    registry.addMetric(
        new MetricName(name, "webhook-metrics", description, tags),
        (Gauge<Long>) (config, now) -> value.getAsLong());
  }

  /**
   * Called only while the task holds the port, so that it never replaces its predecessor's MBean.
   */
  void publish() {
    JmxReporter jmx = new JmxReporter();
    jmx.configure(Map.of(JmxReporter.EXCLUDE_CONFIG, ".*:type=kafka-metrics-count"));
    jmx.contextChange(new KafkaMetricsContext("kafka.connect.kintone"));
    registry.addReporter(jmx);
  }

  /**
   * The explanation must hold nothing that the caller sent: a wrong path may be nearly the secret.
   */
  void callEnded(CallOutcome outcome, String caller, String explanation) {
    long count = Objects.requireNonNull(counts.get(outcome)).incrementAndGet();
    if (outcome == CallOutcome.WRITTEN) {
      lastWrittenMillis = clock.millis();
    }
    if (outcome != CallOutcome.WRITTEN && isWarningDue(outcome)) {
      LOG.warn(
          "{}: a call from {} got {}. {} That makes {} of its kind, which is logged once a minute.",
          connector,
          caller,
          outcome.status,
          explanation,
          count);
    } else if (LOG.isDebugEnabled()) {
      LOG.debug("{}: a call from {} got {}. {}", connector, caller, outcome.status, explanation);
    }
  }

  @Override
  public void close() {
    registry.close();
  }

  private synchronized boolean isWarningDue(CallOutcome outcome) {
    Instant now = clock.instant();
    if (now.isBefore(warnedAt.getOrDefault(outcome, Instant.MIN).plus(WARNING_INTERVAL))) {
      return false;
    }
    warnedAt.put(outcome, now);
    return true;
  }
}
