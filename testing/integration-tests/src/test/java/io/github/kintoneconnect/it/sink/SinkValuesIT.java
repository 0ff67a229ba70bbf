package io.github.kintoneconnect.it.sink;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.Topics;
import io.github.kintoneconnect.it.harness.ClusterTest;
import io.github.kintoneconnect.it.harness.TestCluster;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Values as Japanese business systems export them, on a real worker. */
@ClusterTest
class SinkValuesIT {
  @Test
  void spellingsAreReadKeysAreTrimmedAndASpreadsheetsDayNumberIsADeadLetter(TestCluster cluster) {
    try (SinkFixture sink = new SinkFixture(cluster, 1)) {
      sink.app.insert(Map.of("key", "A-1"));
      sink.app.insert(Map.of("key", "A-2"));
      String order =
          """
          {"amount": "▲1万2,000円", "day": "令和6年7月5日(金)", "time": "午後3時半",
           "at": "July 5, 2024 at 3:30 PM", "tags": "至急\\nb"}""";
      cluster
          .topics()
          .send(
              List.of(
                  Topics.message(sink.topic, "A-1   ", order),
                  Topics.message(sink.topic, "A-2\u3000", null),
                  Topics.message(sink.topic, "A-3", "{\"day\": 45478}")));

      Connector connector =
          sink.withDeadLetters("all")
              .with("update.key.trim", "true", "delete.enabled", "true")
              .with("time.zone", "Asia/Tokyo", "linger.ms", "100")
              .deploy()
              .awaitRunning();
      sink.awaitCommitted(connector, 3);

      assertThat(sink.app.records()).hasSize(1);
      assertThat(sink.app.records().get(0).values())
          .containsEntry("key", "A-1")
          .containsEntry("amount", "-12000")
          .containsEntry("day", "2024-07-05")
          .containsEntry("time", "15:30")
          .containsEntry("at", "2024-07-05T06:30:00Z")
          .containsEntry("tags", List.of("至急", "b"));
      assertThat(cluster.topics().readAll(sink.deadLetters))
          .singleElement()
          .satisfies(
              letter ->
                  assertThat(letter.headers().get("__connect.errors.exception.message"))
                      .contains("Field \"day\"", "a spreadsheet's day number for 2024-07-05"));
    }
  }
}
