package io.github.kintoneconnect.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.kintoneconnect.cluster.Worker;
import io.github.kintoneconnect.it.harness.ClusterTest;
import io.github.kintoneconnect.it.harness.TestCluster;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** At DEBUG the log says what became of each record and event, and quotes none of their values. */
@ClusterTest
class LogContentIT {
  private static final Duration PATIENCE = Duration.ofMinutes(3);

  /** Part of every value in this test, keys included. */
  private static final String VALUE = "pr1vate";

  @AutoClose private final KintoneSimulator kintone = KintoneSimulator.start();

  @Test
  void noValueOfARecordARowOrACommentIsLoggedAboveTrace(TestCluster cluster) {
    SimulatedApp origin = createApp("Origin");
    SimulatedApp twin = createApp("Twin");
    long kept = origin.insert(order(1));
    long deleted = origin.insert(order(2));
    origin.addComment(kept, VALUE + " comment");
    String records = cluster.createTopic("records", 1);
    String deadLetters = cluster.name("dead-letters");
    Worker worker =
        cluster.startWorker(options -> options.logLevel("io.github.kintoneconnect", "debug"));

    worker
        .connect()
        .create(
            cluster
                .example("mirror-source.json")
                .with(connectionTo(origin))
                .with(
                    Map.of(
                        "kintone.apps",
                        Long.toString(origin.id()),
                        "kintone.app." + origin.id() + ".topic",
                        records,
                        "key.field",
                        "key",
                        "table.topics",
                        "true",
                        "comments.enabled",
                        "true",
                        "poll.interval.ms",
                        "200",
                        "deletes.interval.ms",
                        "1000")));
    cluster.topics().await(records + ".comments", 1);
    worker
        .connect()
        .create(
            cluster
                .example("mirror-sink.json")
                .with(connectionTo(twin))
                .with(
                    Map.of(
                        "topics",
                        String.join(",", records, records + ".lines", records + ".comments"),
                        "kintone.app",
                        Long.toString(twin.id()),
                        "kintone.update.key",
                        "key",
                        "kintone.topic." + records + ".lines.table",
                        "lines",
                        "kintone.topic." + records + ".lines.table.key",
                        "_row",
                        "kintone.topic." + records + ".comments.write.mode",
                        "comment",
                        "kintone.topic." + records + ".comments.update.key",
                        "$id",
                        "reference.wait.ms",
                        "120000",
                        "errors.deadletterqueue.topic.name",
                        deadLetters)));
    await()
        .atMost(PATIENCE)
        .untilAsserted(
            () -> {
              assertThat(twin.records())
                  .hasSize(2)
                  .allMatch(record -> record.rows("lines").size() == 1);
              assertThat(twin.comments(kept)).hasSize(1);
            });
    origin.update(kept, Map.of("key", VALUE + "-changed"));
    origin.delete(deleted);
    await()
        .atMost(PATIENCE)
        .untilAsserted(
            () ->
                assertThat(twin.records())
                    .map(record -> record.text("key"))
                    .containsExactly(VALUE + "-changed"));

    // The form refuses one, Kintone refuses one, and the last two are written with a warning.
    for (String event :
        List.of(
            "{'key': 'V-3', 'amount': 'V'}",
            "{'key': 'V-4', 'code': 'V-code-1'}",
            "{'key': 'V-5 '}",
            "{'key': 'V-6', 'amount': 1, 'no_such_field': 'V'}")) {
      cluster.topics().send(records, null, event.replace('\'', '"').replace("V", VALUE));
    }
    assertThat(cluster.topics().await(deadLetters, 2))
        .allMatch(
            letter -> letter.headers().get("__connect.errors.exception.message").contains(VALUE));
    await().atMost(PATIENCE).until(() -> worker.log().text().contains("no_such_field"));

    List<String> log = worker.log().text().lines().toList();
    assertThat(
            List.of("is emitted at revision", "A deletion is emitted", "added a row", "rejected"))
        .allMatch(decision -> log.stream().anyMatch(line -> line.contains(decision)));
    assertThat(log.stream().filter(line -> line.contains(VALUE))).isEmpty();
  }

  private SimulatedApp createApp(String name) {
    return kintone.createApp(
        name,
        Field.text("key").unique(),
        Field.text("code").unique(),
        Field.number("amount"),
        Field.table("lines", Field.text("item")));
  }

  private static Map<String, Object> order(int number) {
    return Map.of(
        "key", VALUE + "-" + number,
        "code", VALUE + "-code-" + number,
        "lines", List.of(Map.of("item", VALUE + " item")));
  }

  private Map<String, String> connectionTo(SimulatedApp app) {
    return Map.of(
        "kintone.base.url", kintone.baseUrl(),
        "kintone.api.token", app.token(),
        "kintone.daily.request.budget", "0");
  }
}
