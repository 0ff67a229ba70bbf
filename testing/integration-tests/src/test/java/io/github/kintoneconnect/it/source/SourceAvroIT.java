package io.github.kintoneconnect.it.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.Message;
import io.github.kintoneconnect.it.harness.ClusterTest;
import io.github.kintoneconnect.it.harness.TestCluster;
import io.github.kintoneconnect.simulator.Attachment;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.SimulatedRecord;
import io.github.kintoneconnect.simulator.sample.EveryFieldApp;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.NameValidator;
import org.apache.avro.Schema;
import org.apache.avro.SchemaValidationException;
import org.apache.avro.SchemaValidatorBuilder;
import org.apache.avro.generic.GenericRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The converter is the one that the Maven profile chooses. */
@ClusterTest
class SourceAvroIT {
  private static final int RECORDS = 60;

  private final KintoneSimulator kintone = KintoneSimulator.start();

  @AfterEach
  void stopSimulator() {
    kintone.close();
  }

  private Map<String, String> settings(TestCluster cluster, SimulatedApp app) {
    Map<String, String> settings = Sources.settings(cluster, kintone, app);
    settings.putAll(cluster.avro().settings());
    settings.put("field.name.adjustment.mode", "avro");
    return settings;
  }

  @ParameterizedTest
  @CsvSource({"precise, connect", "string, iso", "double, connect"})
  void everyFieldTypeArrivesWithItsValueUnderStrictNames(
      String decimals, String temporals, TestCluster cluster) {
    SimulatedApp app =
        kintone.createApp(
            EveryFieldApp.spec("全項目", EveryFieldApp.createCustomers(kintone)).japanese());
    IntFunction<Map<String, Object>> records =
        EveryFieldApp.withFiles(EveryFieldApp.withLookups(EveryFieldApp.records(7)));
    app.seed(
        RECORDS,
        index -> {
          Map<String, Object> record = records.apply(index);
          record.put("カテゴリー", record.remove("Categories"));
          return record;
        });
    Map<String, String> settings = settings(cluster, app);
    settings.putAll(
        Map.of(
            "decimal.handling.mode",
            decimals,
            "temporal.handling.mode",
            temporals,
            "attachments.enabled",
            "true"));
    cluster.deploy("source", settings).awaitRunning();

    String topic = Sources.topic(cluster, app);
    for (Message message : cluster.topics().await(topic, RECORDS)) {
      GenericRecord row = cluster.avro().decode(message.value());
      SimulatedRecord record = app.record((Long) cluster.avro().decode(message.key()).get("_id"));
      assertThat(List.of(row.get("_id"), row.get("_revision")))
          .containsExactly(record.id(), record.revision());
      assertSame(row, record.values(), "record " + record.id());
    }
    assertStrict(cluster.avro().schemas(topic + "-key"));
    assertStrict(cluster.avro().schemas(topic + "-value"));
  }

  @ParameterizedTest
  @CsvSource({"tombstone, connect", "flag, json"})
  void addedAndRemovedFieldsKeepTheSchemaCompatibleBothWays(
      String deletes, String nested, TestCluster cluster) throws SchemaValidationException {
    SimulatedApp app =
        kintone.createApp(
            "名前",
            Field.text("氏名"),
            Field.text("住所"),
            Field.text("name"),
            Field.text("Name"),
            Field.number("単価・税込"),
            Field.table("明細", Field.users("string")),
            Field.table("履歴", Field.users("コード＿A")));
    app.insert(Map.of("氏名", "a", "住所", "b", "name", "c", "Name", "d", "単価・税込", "1.5"));
    Map<String, String> settings = settings(cluster, app);
    settings.putAll(
        Map.of(
            "deletes.handling.mode",
            deletes,
            "nested.handling.mode",
            nested,
            "field.renames",
            "単価・税込:price"));
    cluster.deploy("source", settings).awaitRunning();
    String topic = Sources.topic(cluster, app);
    GenericRecord first = cluster.avro().decode(cluster.topics().await(topic, 1).get(0).value());
    assertThat(Stream.of("氏名", "住所", "name", "Name").map(code -> member(first, code).toString()))
        .containsExactly("a", "b", "c", "d");

    app.form()
        .add(Field.number("金額￥"))
        .addColumn("明細", Field.date("納期"))
        .numberPrecision(20, 2, RoundingMode.DOWN);
    app.update(1, Map.of());
    cluster.topics().await(topic, 2);
    app.form().remove("住所").remove("履歴");
    app.update(1, Map.of());
    assertThat(
            (BigDecimal)
                cluster.avro().decode(cluster.topics().await(topic, 3).get(2).value()).get("price"))
        .isEqualByComparingTo("1.5");
    app.delete(1);
    Message deletion = cluster.topics().await(topic, 4).get(3);
    assertThat(
            deletes.equals("flag")
                ? cluster.avro().decode(deletion.value()).get("_deleted")
                : deletion.isTombstone())
        .isEqualTo(true);

    List<Schema> versions = cluster.avro().schemas(topic + "-value");
    assertThat(versions).hasSize(3);
    assertStrict(versions);
    for (Schema version : versions) {
      new SchemaValidatorBuilder().mutualReadStrategy().validateAll().validate(version, versions);
    }
  }

  @Test
  void aBusinessKeysTombstoneHasTheBytesOfItsRowAfterAFormChangeAndARestart(TestCluster cluster) {
    SimulatedApp app = kintone.createApp("在庫", Field.number("品番").unique());
    app.insert(Map.of("品番", "5.50"));
    Map<String, String> settings = settings(cluster, app);
    settings.put("key.field", "品番");
    Connector connector = cluster.deploy("source", settings).awaitRunning();
    String topic = Sources.topic(cluster, app);
    Message row = cluster.topics().await(topic, 1).get(0);
    await().atMost(Duration.ofMinutes(1)).until(() -> !connector.offsets().isEmpty());

    connector.stop();
    app.form().change("品番", field -> field.label("商品番号")).numberPrecision(20, 2, RoundingMode.DOWN);
    app.delete(1);
    connector.resume();

    Message deletion = cluster.topics().await(topic, 2).get(1);
    assertThat(deletion.isTombstone()).isTrue();
    assertThat(deletion.key()).isEqualTo(row.key());
    assertThat((BigDecimal) cluster.avro().decode(deletion.key()).get(0))
        .isEqualByComparingTo("5.5");
    assertStrict(cluster.avro().schemas(topic + "-key"));
  }

  private static void assertStrict(List<Schema> schemas) {
    assertThat(schemas)
        .isNotEmpty()
        .allSatisfy(
            schema ->
                assertThat(
                        new Schema.Parser(NameValidator.STRICT_VALIDATOR).parse(schema.toString()))
                    .isEqualTo(schema));
  }

  /** Finds a field by the code in its schema, which also shows that the converter kept that. */
  private static Object member(GenericRecord row, String code) {
    return row.get(
        row.getSchema().getFields().stream()
            .filter(
                field ->
                    field.schema().isUnion()
                        && field.schema().getTypes().stream()
                            .anyMatch(
                                type ->
                                    type.getObjectProp("connect.parameters")
                                            instanceof Map<?, ?> parameters
                                        && code.equals(parameters.get("kintone.code"))))
            .findFirst()
            .orElseThrow(
                () ->
                    new AssertionError("No field has the code " + code + " in " + row.getSchema()))
            .pos());
  }

  private static void assertSame(Object actual, Object expected, String path) {
    if (expected instanceof Map<?, ?> values) {
      values.forEach(
          (code, value) -> {
            if (!code.toString().startsWith("$")) {
              assertSame(member((GenericRecord) actual, code.toString()), value, path + "." + code);
            }
          });
    } else if (expected instanceof List<?> items) {
      assertThat((List<?>) actual).as(path).hasSameSizeAs(items);
      IntStream.range(0, items.size())
          .forEach(
              index ->
                  assertSame(
                      ((List<?>) actual).get(index), items.get(index), path + "[" + index + "]"));
    } else if (expected instanceof Attachment file) {
      GenericRecord sent = (GenericRecord) actual;
      assertThat(List.of(sent.get("name").toString(), sent.get("content")))
          .as(path)
          .containsExactly(file.name(), ByteBuffer.wrap(file.content()));
    } else if (actual instanceof GenericRecord entity) {
      assertThat(entity.get("code")).as(path).hasToString(expected.toString());
    } else if (actual instanceof BigDecimal number) {
      assertThat(number).as(path).isEqualByComparingTo(expected.toString());
    } else if (actual instanceof Double number) {
      assertThat(number).as(path).isEqualTo(Double.valueOf(expected.toString()));
    } else {
      assertThat(Objects.toString(actual, "")).as(path).isEqualTo(expected);
    }
  }
}
