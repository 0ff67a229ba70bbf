package io.github.kintoneconnect.it.source;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.Message;
import io.github.kintoneconnect.cluster.TopicReader;
import io.github.kintoneconnect.cluster.Worker;
import io.github.kintoneconnect.it.harness.ClusterTest;
import io.github.kintoneconnect.it.harness.TestCluster;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** See docs/source-keys.md. It takes minutes, so it runs only with {@code -Dlarge.state=true}. */
@ClusterTest
@EnabledIfSystemProperty(named = "large.state", matches = "true")
@Timeout(value = 30, unit = TimeUnit.MINUTES)
class LargeStateIT {
  private static final Logger LOG = LoggerFactory.getLogger(LargeStateIT.class);
  private static final Duration LIMIT = Duration.ofMinutes(20);
  private static final List<String> TABLES = List.of("a", "b", "c");

  @AutoClose private final KintoneSimulator kintone = KintoneSimulator.start().gzip(false);

  static String uuid(long id) {
    return UUID.nameUUIDFromBytes(Long.toString(id).getBytes(UTF_8)).toString();
  }

  /** Whether the offset of a snapshot's last record is among these, if that has filled its page. */
  static boolean cover(List<Connector.Offset> offsets, long lastId) {
    return offsets.stream()
        .anyMatch(
            it ->
                it.offset() != null
                    && String.valueOf(it.offset().get("after_id")).equals("" + lastId));
  }

  @Test
  void keysAtLeastOnce(TestCluster cluster) {
    keys(cluster, false);
  }

  @Test
  void keysExactlyOnce(TestCluster cluster) {
    keys(cluster, true);
  }

  @Test
  void tablesAtLeastOnce(TestCluster cluster) {
    tables(cluster, false);
  }

  @Test
  void tablesExactlyOnce(TestCluster cluster) {
    tables(cluster, true);
  }

  private void keys(TestCluster cluster, boolean exactlyOnce) {
    SimulatedApp app = kintone.createApp("Devices", Field.text("uuid").unique());
    app.seed(1_000_000, index -> Map.of("uuid", uuid(index + 1)));

    List<String> tombstones =
        run(cluster, app, 1_000_000, Map.of("key.field", "uuid"), exactlyOnce, "");

    assertThat(tombstones)
        .containsExactly(
            "{\"uuid\":\"" + uuid(1) + "\"}", "{\"uuid\":\"" + uuid(1_000_000) + "\"}");
  }

  private void tables(TestCluster cluster, boolean exactlyOnce) {
    SimulatedApp app =
        kintone.createApp(
            "Orders",
            TABLES.stream()
                .map(table -> Field.table(table, Field.number(table + "1")))
                .toArray(Field[]::new));
    app.seed(
        300_000,
        index ->
            Map.of(
                "a",
                rows("a1", 1 + index % 3),
                "b",
                rows("b1", 1),
                "c",
                rows("c1", index % 7 == 0 ? 2 : 1)));

    List<String> tombstones =
        run(cluster, app, 300_000, Map.of("table.topics", "true"), exactlyOnce, ".a");

    assertThat(tombstones)
        .contains(
            "{\"_id\":1,\"_row\":1}", "{\"_id\":300000,\"_row\":3}", "{\"_id\":300000,\"_row\":1}");
  }

  private static List<Map<String, Integer>> rows(String column, int count) {
    return Collections.nCopies(count, Map.of(column, 1));
  }

  /**
   * A snapshot, a restart of the worker, and two deletions. Returns the keys of a topic's
   * tombstones.
   */
  private List<String> run(
      TestCluster cluster,
      SimulatedApp app,
      long records,
      Map<String, String> more,
      boolean exactlyOnce,
      String ending) {
    kintone.clock().advance(Duration.ofMinutes(10));
    Map<String, String> settings = Sources.settings(cluster, kintone, app);
    settings.putAll(more);
    settings.putAll(
        Map.of(
            "poll.interval.ms",
            "2000",
            "deletes.interval.ms",
            "5000",
            "producer.override.batch.size",
            "262144",
            "producer.override.linger.ms",
            "20"));
    for (String part : List.of("key", "value")) {
      settings.put(part + ".converter", "org.apache.kafka.connect.json.JsonConverter");
      settings.put(part + ".converter.schemas.enable", "false");
    }
    settings.put("exactly.once.support", exactlyOnce ? "required" : "requested");
    // Connect's default interval, in which the worker keeps the most offsets.
    Worker worker =
        cluster.startWorker(
            options ->
                (exactlyOnce ? options.exactlyOnceSource() : options)
                    .heapMegabytes(512)
                    .offsetFlushInterval(Duration.ofMinutes(1)));
    Connector connector = cluster.deploy(worker, "source", settings).awaitRunning();
    List<String> tombstones = new ArrayList<>();
    // The table that is followed has two rows a record on average.
    long values = ending.isEmpty() ? records : 2 * records;
    AtomicLong valuesRead = new AtomicLong();
    try (TopicReader reader = cluster.topics().follow(Sources.topic(cluster, app) + ending)) {
      Consumer<BooleanSupplier> readUntil =
          done ->
              await()
                  .atMost(LIMIT)
                  .pollInSameThread()
                  .pollInterval(Duration.ofMillis(1))
                  .until(
                      () -> {
                        assertThat(worker.process().isAlive())
                            .as("the worker, which exits if its heap is full")
                            .isTrue();
                        for (Message message : reader.poll(Duration.ofMillis(200))) {
                          if (message.isTombstone()) {
                            tombstones.add(message.keyText());
                          } else {
                            valuesRead.incrementAndGet();
                          }
                        }
                        return done.getAsBoolean();
                      });
      readUntil.accept(() -> valuesRead.get() >= values);
      long heapAfterSnapshot = worker.jmx().liveHeapBytes();
      connector.stop();
      List<Integer> sizes =
          await("the last commit")
              .atMost(Duration.ofMinutes(2))
              .pollInterval(Duration.ofSeconds(2))
              .until(connector::offsets, all -> cover(all, records))
              .stream()
              .map(it -> String.valueOf(it.offset()).length())
              .toList();

      worker.kill();
      app.delete(1, records);
      worker.restart();
      connector.resume();
      readUntil.accept(
          () ->
              tombstones.stream()
                  .anyMatch(
                      key ->
                          key.contains(uuid(records)) || key.endsWith(records + ",\"_row\":1}")));

      assertThat(valuesRead).as("nothing is sent again").hasValue(values);
      LOG.info(
          "{} records, {}, exactly once: {}. {} offsets of {} bytes in all, the largest {}. Live heap {} MB after the snapshot, {} MB after a restart.",
          records,
          more,
          exactlyOnce,
          sizes.size(),
          sizes.stream().mapToLong(size -> size).sum(),
          Collections.max(sizes),
          heapAfterSnapshot >> 20,
          worker.jmx().liveHeapBytes() >> 20);
    }
    return tombstones;
  }
}
