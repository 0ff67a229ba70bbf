package io.github.kintoneconnect.it.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.Worker;
import io.github.kintoneconnect.it.harness.ClusterTest;
import io.github.kintoneconnect.it.harness.TestCluster;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.Latency;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.sample.OrdersApp;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** A domain at Kintone's limit of apps, in one worker. docs/source-every-app.md has the command. */
@ClusterTest
@EnabledIfSystemProperty(named = "scale", matches = "true")
class ThousandAppsIT {
  private static final int APPS = 1_000;
  private static final int RECORDS = 20;
  private static final int TASKS = 4;

  /** The tasks' limit, and that of the listing. */
  private static final int MOST_CALLS = 32 + 4;

  private static final Duration PATIENCE = Duration.ofMinutes(10);

  @Test
  @Timeout(1_800)
  void aThousandAppsFlowThroughOneSmallWorker(TestCluster cluster) {
    try (KintoneSimulator kintone = KintoneSimulator.start()) {
      kintone.accounts().addUser("etl", "ETL").password("etl", "s3cret");
      List<SimulatedApp> apps = new ArrayList<>();
      for (int id = 1; id <= APPS; id++) {
        apps.add(createApp(kintone, id));
      }
      kintone.latency(Latency.slept(1));
      AtomicInteger running = new AtomicInteger();
      AtomicInteger mostAtOnce = new AtomicInteger();
      kintone
          .faults()
          .onAnyCall()
          .inject(
              Fault.before(
                  call -> mostAtOnce.accumulateAndGet(running.incrementAndGet(), Math::max)));
      kintone.faults().onAnyCall().inject(Fault.after(call -> running.decrementAndGet()));
      Worker worker = cluster.startWorker(options -> options.heapMegabytes(512));
      String prefix = cluster.name("all");

      long start = System.nanoTime();
      Connector connector = cluster.deploy(worker, "source", settings(cluster, kintone, prefix));
      report("Validated", start);
      try (KafkaConsumer<String, String> consumer = consumer(cluster, prefix)) {
        Set<String> seen = new HashSet<>();
        awaitVersions(consumer, seen, APPS * RECORDS);
        report("Every record of every app was in its topic", start);

        start = System.nanoTime();
        apps.forEach(app -> app.update(1, Map.of()));
        awaitVersions(consumer, seen, APPS * (RECORDS + 1));
        report("An edit of each app was in its topic", start);

        start = System.nanoTime();
        createApp(kintone, APPS + 1);
        awaitVersions(consumer, seen, APPS * (RECORDS + 1) + RECORDS);
        report("A new app was in its topic", start);
      }

      connector.awaitRunning(TASKS);
      System.out.printf(
          "Live heap: %d MB. Most calls at once: %d.%n",
          worker.jmx().liveHeapBytes() >> 20, mostAtOnce.get());
      assertThat(mostAtOnce.get()).isBetween(2, MOST_CALLS);
      assertThat(worker.log().entriesWith("Graceful stop of task")).isEmpty();
      assertThat(worker.log().entriesWith("has failed, since")).isEmpty();
    }
  }

  /** One app in ten is in a guest space. */
  private static SimulatedApp createApp(KintoneSimulator kintone, int id) {
    var spec = OrdersApp.spec("App " + id).id(id);
    SimulatedApp app = kintone.createApp(id % 10 == 0 ? spec.guestSpace(1 + id / 100) : spec);
    app.seed(RECORDS, OrdersApp.records(id));
    return app;
  }

  private static Map<String, String> settings(
      TestCluster cluster, KintoneSimulator kintone, String prefix) {
    Map<String, String> settings = new HashMap<>(cluster.example("source-every-app.json").config());
    settings
        .keySet()
        .removeAll(List.of("kintone.apps.exclude", "poll.interval.ms", "deletes.interval.ms"));
    settings.putAll(
        Map.of(
            "kintone.base.url",
            kintone.baseUrl(),
            "kintone.username",
            "etl",
            "kintone.password",
            "s3cret",
            "topic.prefix",
            prefix,
            "tasks.max",
            Integer.toString(TASKS),
            "apps.discovery.interval.ms",
            "10000"));
    return settings;
  }

  private static KafkaConsumer<String, String> consumer(TestCluster cluster, String prefix) {
    KafkaConsumer<String, String> consumer =
        new KafkaConsumer<>(
            Map.<String, Object>of(
                "bootstrap.servers",
                cluster.bootstrapServers(),
                "group.id",
                cluster.name("reader"),
                "auto.offset.reset",
                "earliest",
                "metadata.max.age.ms",
                "5000"),
            new StringDeserializer(),
            new StringDeserializer());
    consumer.subscribe(Pattern.compile(Pattern.quote(prefix) + "\\.[0-9]+"));
    return consumer;
  }

  /** Waits until so many different versions of records have been read. */
  private static void awaitVersions(
      KafkaConsumer<String, String> consumer, Set<String> seen, int count) {
    await()
        .pollInSameThread()
        .atMost(PATIENCE)
        .until(
            () -> {
              consumer
                  .poll(Duration.ofMillis(500))
                  .forEach(
                      message ->
                          seen.add(message.topic() + message.key() + message.value().hashCode()));
              return seen.size() >= count;
            });
  }

  private static void report(String what, long startNanos) {
    System.out.printf(
        "%s after %d s.%n", what, Duration.ofNanos(System.nanoTime() - startNanos).toSeconds());
  }
}
