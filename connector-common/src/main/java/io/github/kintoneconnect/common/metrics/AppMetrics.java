package io.github.kintoneconnect.common.metrics;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import org.apache.kafka.common.MetricName;
import org.apache.kafka.common.metrics.Gauge;
import org.apache.kafka.common.metrics.JmxReporter;
import org.apache.kafka.common.metrics.KafkaMetricsContext;
import org.apache.kafka.common.metrics.Metrics;

/**
 * One task's metrics for one app: the MBean {@code
 * kafka.connect.kintone:type=TYPE,connector=NAME,task=N,app=ID}. It has a registry of its own,
 * since workers before 4.1 offer plugins none. JMX reads the values on its own threads.
 */
public final class AppMetrics implements AutoCloseable {
  private static final String DOMAIN = "kafka.connect.kintone";

  /**
   * A stopping task may outlast its successor's start, and must not take that one's MBean along.
   */
  private static final Map<String, AppMetrics> OWNERS = new HashMap<>();

  private final Metrics registry = new Metrics();
  private final String type;
  private final Map<String, String> tags = new LinkedHashMap<>();

  /** Registers the MBean, where {@code type} is {@code source-metrics} or {@code sink-metrics}. */
  public AppMetrics(String type, String connector, int task, long app) {
    this(
        type,
        connector,
        List.of(Map.entry("task", Integer.toString(task)), Map.entry("app", Long.toString(app))));
  }

  /** The metrics of all of a connector's apps together, whose MBean names no task and no app. */
  public static AppMetrics ofConnector(String type, String connector) {
    return new AppMetrics(type, connector, List.of());
  }

  private AppMetrics(String type, String connector, List<Map.Entry<String, String>> moreTags) {
    this.type = type;
    tags.put("connector", connector);
    moreTags.forEach(tag -> tags.put(tag.getKey(), tag.getValue()));
    JmxReporter reporter = new JmxReporter();
    reporter.configure(Map.of(JmxReporter.EXCLUDE_CONFIG, ".*:type=kafka-metrics-count"));
    reporter.contextChange(new KafkaMetricsContext(DOMAIN));
    registry.addReporter(reporter);
    synchronized (OWNERS) {
      OWNERS.put(type + tags, this);
    }
  }

  public void gauge(String name, String description, LongSupplier value) {
    Gauge<Long> gauge = (config, now) -> value.getAsLong();
    registry.addMetric(new MetricName(name, type, description, tags), gauge);
  }

  /** A metric that the caller adds to or sets. */
  public AtomicLong number(String name, String description) {
    AtomicLong number = new AtomicLong();
    gauge(name, description, number::get);
    return number;
  }

  /** Every metric's present value, by name. */
  public Map<String, Long> values() {
    Map<String, Long> values = new TreeMap<>();
    registry
        .metrics()
        .forEach(
            (name, metric) -> {
              if (name.group().equals(type)) {
                values.put(name.name(), (Long) metric.metricValue());
              }
            });
    return values;
  }

  @Override
  public void close() {
    synchronized (OWNERS) {
      if (OWNERS.remove(type + tags, this)) {
        registry.close();
      }
    }
  }
}
