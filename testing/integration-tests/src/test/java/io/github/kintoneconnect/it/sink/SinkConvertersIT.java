package io.github.kintoneconnect.it.sink;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.Topics;
import io.github.kintoneconnect.it.harness.ClusterTest;
import io.github.kintoneconnect.it.harness.TestCluster;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.generic.GenericRecordBuilder;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The same Debezium history through each real converter: a row, a bad row, and a deleted one. */
@ClusterTest
class SinkConvertersIT {
  private static final String TYPED_ROW =
      """
      {"customer": "株式会社サンプル 🍣", "amount": "MDk=", "day": 19909, "time": 34200000000, "at": 1720171800000000,
       "tags": ["%s"], "owner": "sales-01", "items": [{"item": "a", "qty": 0.1}]}""";
  private static final String PLAIN_ROW =
      """
      {"Customer": "株式会社サンプル 🍣", "amount": "1,234.5", "day": "2024年7月5日", "time": 34200000, "at": "2024/7/5 9:30",
       "tags": "%s", "owner": [{"code": "sales-01"}], "items": [{"item": "a", "qty": 0.1}]}""";
  private static final String CONNECT_SCHEMA =
      """
      {"type": "struct", "fields": [{"field": "op", "type": "string"}, {"field": "ts_ms", "type": "int64"},
        {"field": "after", "type": "struct", "optional": true, "fields": [
          {"field": "customer", "type": "string"},
          {"field": "amount", "type": "bytes", "name": "org.apache.kafka.connect.data.Decimal", "parameters": {"scale": "1"}},
          {"field": "day", "type": "int32", "name": "io.debezium.time.Date"},
          {"field": "time", "type": "int64", "name": "io.debezium.time.MicroTime"},
          {"field": "at", "type": "int64", "name": "io.debezium.time.MicroTimestamp"},
          {"field": "tags", "type": "array", "items": {"type": "string"}}, {"field": "owner", "type": "string"},
          {"field": "items", "type": "array", "items": {"type": "struct", "fields": [{"field": "item", "type": "string"}, {"field": "qty", "type": "float"}]}}]}]}""";
  private static final Schema AVRO_SCHEMA =
      new Schema.Parser()
          .parse(
              """
      {"type": "record", "name": "Envelope", "fields": [{"name": "op", "type": "string"}, {"name": "ts_ms", "type": "long"},
        {"name": "after", "type": {"type": "record", "name": "Row", "fields": [
          {"name": "customer", "type": "string"},
          {"name": "amount", "type": {"type": "bytes", "logicalType": "decimal", "precision": 16, "scale": 1}},
          {"name": "day", "type": {"type": "int", "logicalType": "date"}},
          {"name": "time", "type": {"type": "int", "logicalType": "time-millis"}},
          {"name": "at", "type": {"type": "long", "connect.name": "io.debezium.time.MicroTimestamp"}},
          {"name": "tags", "type": {"type": "array", "items": "string"}}, {"name": "owner", "type": "string"},
          {"name": "items", "type": {"type": "array", "items": {"type": "record", "name": "Item", "fields": [{"name": "item", "type": "string"}, {"name": "qty", "type": "float"}]}}}]}}]}""");

  @ParameterizedTest
  @CsvSource({
    SinkFixture.JSON + ", true, true",
    SinkFixture.JSON + ", false, true",
    SinkFixture.JSON + ", false, false",
    SinkFixture.STRING + ", false, false"
  })
  void json(String converter, String readsSchemas, boolean enveloped, TestCluster cluster) {
    try (SinkFixture sink =
        new SinkFixture(cluster, 1)
            .with("value.converter", converter, "value.converter.schemas.enable", readsSchemas)) {
      check(
          cluster,
          sink,
          tag -> {
            String event =
                "{\"op\": \"c\", \"ts_ms\": 1, \"after\": "
                    + (enveloped ? TYPED_ROW : PLAIN_ROW).replace("%s", tag)
                    + "}";
            return (enveloped
                    ? "{\"schema\": " + CONNECT_SCHEMA + ", \"payload\": " + event + "}"
                    : "\uFEFF" + event)
                .getBytes(UTF_8);
          });
    }
  }

  @Test
  void avro(TestCluster cluster) {
    try (SinkFixture sink = new SinkFixture(cluster, 1)) {
      sink.settings.remove("value.converter.schemas.enable");
      sink.settings.putAll(cluster.avro().valueSettings());
      Schema row = AVRO_SCHEMA.getField("after").schema();
      GenericRecord item =
          new GenericRecordBuilder(row.getField("items").schema().getElementType())
              .set("item", "a")
              .set("qty", 0.1f)
              .build();
      check(
          cluster,
          sink,
          tag ->
              cluster
                  .avro()
                  .encode(
                      new GenericRecordBuilder(AVRO_SCHEMA)
                          .set("op", "c")
                          .set("ts_ms", 1L)
                          .set(
                              "after",
                              new GenericRecordBuilder(row)
                                  .set("customer", "株式会社サンプル 🍣")
                                  .set("amount", new BigDecimal("1234.5"))
                                  .set("day", LocalDate.of(2024, 7, 5))
                                  .set("time", LocalTime.of(9, 30))
                                  .set("at", 1720171800000000L)
                                  .set("tags", List.of(tag))
                                  .set("owner", "sales-01")
                                  .set("items", List.of(item))
                                  .build())
                          .build()));
    }
  }

  private static void check(
      TestCluster cluster, SinkFixture sink, Function<String, byte[]> eventWithTag) {
    byte[] good = eventWithTag.apply("至急");
    byte[] bad = eventWithTag.apply("none");
    sink.app.insert(Map.of("key", "deleted"));
    cluster
        .topics()
        .send(
            List.of(
                new ProducerRecord<>(sink.topic, "good".getBytes(UTF_8), good),
                new ProducerRecord<>(sink.topic, "bad".getBytes(UTF_8), bad),
                Topics.message(sink.topic, "deleted", null)));

    Connector connector =
        sink.withDeadLetters("all")
            .with(
                "delete.enabled",
                "true",
                "time.zone",
                "Asia/Tokyo",
                "linger.ms",
                "100",
                "field.renames",
                "customer:顧客名,Customer:顧客名")
            .deploy()
            .awaitRunning();
    sink.awaitCommitted(connector, 3);

    assertThat(cluster.topics().readAll(sink.deadLetters))
        .singleElement()
        .satisfies(
            letter -> {
              assertThat(letter.keyText()).isEqualTo("bad");
              assertThat(letter.value()).isEqualTo(bad);
              assertThat(letter.headers().get("__connect.errors.exception.message"))
                  .contains(
                      "App " + sink.app.id(),
                      "offset 1",
                      "key \"bad\"",
                      "Field \"tags\"",
                      "\"至急\"");
            });
    assertThat(sink.app.records())
        .singleElement()
        .satisfies(
            record -> {
              assertThat(record.values())
                  .containsAllEntriesOf(
                      Map.of(
                          "key",
                          "good",
                          "顧客名",
                          "株式会社サンプル 🍣",
                          "amount",
                          "1234.5",
                          "day",
                          "2024-07-05",
                          "time",
                          "09:30",
                          "at",
                          "2024-07-05T00:30:00Z",
                          "tags",
                          List.of("至急"),
                          "owner",
                          List.of("sales-01")));
              assertThat(record.rows("items"))
                  .singleElement()
                  .satisfies(
                      row ->
                          assertThat(row).containsEntry("item", "a").containsEntry("qty", "0.1"));
            });
  }
}
