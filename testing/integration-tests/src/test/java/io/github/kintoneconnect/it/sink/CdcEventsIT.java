package io.github.kintoneconnect.it.sink;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.it.harness.ClusterTest;
import io.github.kintoneconnect.it.harness.TestCluster;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Several CDC tools' events and headers, through a worker's own converters. */
@ClusterTest
class CdcEventsIT {
  @ParameterizedTest
  @ValueSource(strings = {SinkFixture.JSON, SinkFixture.STRING})
  void noDeletionOrUnknownValueErasesAField(String converter, TestCluster cluster) {
    try (SinkFixture sink =
        new SinkFixture(cluster, 1)
            .withDeadLetters("all")
            .with("value.converter", converter, "delete.enabled", "true")) {
      for (String key : List.of("ksql", "maxwell", "header", "webhook", "hidden", "canal")) {
        sink.app.insert(Map.of("key", key, "顧客名", "見本", "amount", 1));
      }
      List<ProducerRecord<byte[], byte[]>> events =
          List.of(
              event(sink, "ksql", "{'KEY':'ksql','AMOUNT':null,'__DELETED':'true'}"),
              event(
                  sink,
                  "maxwell",
                  "{'database':'d','table':'t','type':'delete','data':{'key':'maxwell'}}"),
              event(sink, "header", "{'amount':null}", "__op", "d"),
              event(sink, "webhook", "{'type':'DELETE_RECORD','app':{'id':'1'},'recordId':'4'}"),
              event(
                  sink,
                  "hidden",
                  "{'顧客名':null,'amount':2}",
                  "kintone.unavailable.fields",
                  "[\"顧客名\"]"),
              event(
                  sink,
                  "canal",
                  "{'table':'t','type':'UPDATE','data':[{'key':'canal','amount':'3'}]}"));
      cluster.topics().send(events);

      sink.awaitCommitted(sink.deploy(), events.size());

      assertThat(sink.app.records())
          .extracting(
              stored -> stored.text("key") + " " + stored.text("顧客名") + " " + stored.text("amount"))
          .containsExactlyInAnyOrder("webhook 見本 1", "hidden 見本 2", "canal 見本 3");
      assertThat(cluster.topics().await(sink.deadLetters, 1))
          .singleElement()
          .satisfies(
              letter ->
                  assertThat(letter.headers().get("__connect.errors.exception.message"))
                      .contains("Kintone webhook"));
    }
  }

  private static ProducerRecord<byte[], byte[]> event(
      SinkFixture sink, String key, String value, String... header) {
    ProducerRecord<byte[], byte[]> event =
        new ProducerRecord<>(
            sink.topic, key.getBytes(UTF_8), value.replace('\'', '"').getBytes(UTF_8));
    if (header.length > 0) {
      event.headers().add(header[0], header[1].getBytes(UTF_8));
    }
    return event;
  }
}
