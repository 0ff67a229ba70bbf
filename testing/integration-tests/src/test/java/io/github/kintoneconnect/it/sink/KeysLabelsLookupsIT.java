package io.github.kintoneconnect.it.sink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.kintoneconnect.cluster.Topics;
import io.github.kintoneconnect.it.harness.ClusterTest;
import io.github.kintoneconnect.it.harness.TestCluster;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;

/** Keys of several parts, labels, ignored nulls and refreshed lookups on a real worker. */
@ClusterTest
class KeysLabelsLookupsIT {
  @Test
  void labelledEventsWithAKeyOfTwoPartsAreUpsertedAndDeleted(TestCluster cluster) {
    try (SinkFixture sink = new SinkFixture(cluster, 1).withDeadLetters("all")) {
      String own = "kintone.topic." + sink.topic + ".";
      sink.with(
          own + "update.key.from",
          "shop,item",
          own + "null.handling.mode",
          "ignore",
          "field.names",
          "label",
          "delete.enabled",
          "true");
      sink.app.form().relabel("amount", "金額");
      sink.app.form().relabel("day", "日付");
      sink.app.form().relabel("at", "日付");
      List<ProducerRecord<byte[], byte[]>> events =
          List.of(
              Topics.message(
                  sink.topic, "{\"shop\":\"A|B\",\"item\":1}", "{\"金額\":1,\"顧客名\":\"甲\"}"),
              Topics.message(
                  sink.topic, "{\"shop\":\"A|B\",\"item\":1}", "{\"金額\":2,\"顧客名\":null}"),
              Topics.message(sink.topic, "{\"shop\":\"C\",\"item\":2}", "{\"金額\":3}"),
              Topics.message(sink.topic, "{\"shop\":\"C\",\"item\":3}", "{\"日付\":\"2024-07-05\"}"),
              Topics.message(sink.topic, "{\"shop\":\"C\",\"item\":2}", null));
      cluster.topics().send(events);

      sink.awaitCommitted(sink.deploy(), events.size());

      assertThat(sink.app.records())
          .extracting(
              stored -> stored.text("key") + " " + stored.text("顧客名") + " " + stored.text("amount"))
          .containsExactly("A\\|B|1 甲 2");
      assertThat(cluster.topics().await(sink.deadLetters, 1))
          .singleElement()
          .satisfies(
              letter ->
                  assertThat(letter.headers().get("__connect.errors.exception.message"))
                      .contains("could mean \"at\" or \"day\""));
    }
  }

  @Test
  void anEditInTheLookedUpAppReachesOnlyTheRecordsThatCopiedIt(TestCluster cluster) {
    try (SinkFixture sink = new SinkFixture(cluster, 1)) {
      SimulatedApp products =
          sink.kintone.createApp("Products", Field.text("sku").unique(), Field.number("price"));
      long pen = products.insert(Map.of("sku", "P", "price", 100));
      products.insert(Map.of("sku", "I", "price", 50));
      sink.app.form().add(Field.number("unit"));
      sink.app.form().add(Field.lookup("product", products, "sku").copying("price", "unit"));
      long penOrder = sink.app.insert(Map.of("key", "1", "product", "P"));
      long inkOrder = sink.app.insert(Map.of("key", "2", "product", "I"));
      cluster.deploy(
          "source",
          Map.of(
              "connector.class",
              "io.github.kintoneconnect.source.KintoneSourceConnector",
              "kintone.base.url",
              sink.kintone.baseUrl(),
              "kintone.api.token",
              products.token(),
              "kintone.apps",
              Long.toString(products.id()),
              "kintone.app." + products.id() + ".topic",
              sink.topic,
              "poll.interval.ms",
              "1000",
              "kintone.daily.request.budget",
              "0",
              "key.converter",
              SinkFixture.JSON,
              "value.converter",
              SinkFixture.JSON));
      sink.with(
          "write.mode", "refresh_lookups",
          "kintone.update.key", "product",
          "kintone.api.token", sink.app.token() + "," + products.token());
      sink.awaitCommitted(sink.deploy(), 2);
      assertThat(sink.app.usage().writeCalls()).isZero();

      products.update(pen, Map.of("price", 120));

      await()
          .atMost(Duration.ofMinutes(2))
          .until(() -> sink.app.record(penOrder).text("unit").equals("120"));
      assertThat(sink.app.record(inkOrder).revision()).isEqualTo(1);
    }
  }
}
