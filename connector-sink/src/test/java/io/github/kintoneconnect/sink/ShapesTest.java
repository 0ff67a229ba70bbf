package io.github.kintoneconnect.sink;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.common.names.AvroNames;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.SimulatedRecord;
import io.github.kintoneconnect.simulator.sample.EveryFieldApp;
import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.time.Instant;
import java.util.Base64;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.avro.generic.GenericRecordBuilder;
import org.apache.kafka.connect.data.Decimal;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.data.Timestamp;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ShapesTest extends SinkTestBase {
  private static final Schema ROW =
      SchemaBuilder.struct()
          .name("Row")
          .optional()
          .field("key", Schema.OPTIONAL_STRING_SCHEMA)
          .field(
              "customer_name",
              SchemaBuilder.string().optional().defaultValue("schema default").build())
          .build();
  private static final Schema ENVELOPE =
      SchemaBuilder.struct()
          .field("before", ROW)
          .field("after", ROW)
          .field("op", Schema.STRING_SCHEMA)
          .field("ts_ms", Schema.OPTIONAL_INT64_SCHEMA)
          .build();

  private final SimulatedApp app =
      app(
          Field.text("customer_name").label("顧客名"),
          Field.number("単価・税込"),
          Field.calc("twice", "単価・税込 * 2"),
          Field.dateTime("at"),
          Field.table("items", Field.text("品名"), Field.number("qty")));

  private static Struct row(String name) {
    return new Struct(ROW).put("key", "K").put("customer_name", name);
  }

  private String name() {
    return record(app, "K").text("customer_name");
  }

  @ParameterizedTest
  @EnumSource(names = {"JSON_WITH_SCHEMAS", "ENVELOPE_READ_WITHOUT_SCHEMAS", "ENVELOPE_AS_STRING"})
  void bytesThatASchemaDeclaresAreNeverTakenForTheirBase64(Wire wire) {
    Schema schema =
        SchemaBuilder.struct()
            .field("key", Schema.STRING_SCHEMA)
            .field("customer_name", Schema.BYTES_SCHEMA)
            .build();
    FakeWorker sink = sink(app);

    wire.send(
        sink, schema, new Struct(schema).put("key", "A").put("customer_name", new byte[] {1, 2}));
    wire.send(sink, Schema.BYTES_SCHEMA, "{\"key\":\"B\"}".getBytes(UTF_8));

    assertThat(sink.drain().rejected()).containsExactly(0L);
    assertThat(sink.letters.get(0).reason()).contains("is bytes");
    assertThat(app.records()).extracting(stored -> stored.text("key")).containsExactly("B");
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "AVRO")
  void aNullClearsDespiteTheSchemasDefaultAndAnAbsentFieldStays(Wire wire) {
    app.insert(Map.of("key", "K", "customer_name", "old", "単価・税込", 5));
    FakeWorker sink = sink(app);
    wire.send(sink, ROW, row(null));
    sink.drain();

    assertThat(record(app, "K").values())
        .containsEntry("customer_name", "")
        .containsEntry("単価・税込", "5");
  }

  /** The converter's own writer would put the default in place of the null. */
  @Test
  void aNullInAvroClearsDespiteTheSchemasDefault() {
    app.insert(Map.of("key", "K", "customer_name", "old"));
    org.apache.avro.Schema schema =
        org.apache.avro.SchemaBuilder.record("Row")
            .fields()
            .requiredString("key")
            .nullableString("customer_name", "schema default")
            .endRecord();
    SchemaAndValue read =
        AvroWire.carry(
            new GenericRecordBuilder(schema).set("key", "K").set("customer_name", null).build());

    sink(app).append(FakeWorker.TOPIC, null, null, read.schema(), read.value()).drain();

    assertThat(name()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void debeziumsEnvelopesAreFollowed(Wire wire) {
    FakeWorker sink = sink(app, "delete.enabled", "true");
    for (String op : List.of("c", "r", "u")) {
      wire.send(
          sink,
          ENVELOPE,
          new Struct(ENVELOPE).put("op", op).put("before", row("before")).put("after", row(op)));
      sink.drain();
      assertThat(name()).isEqualTo(op);
    }
    wire.send(sink, ENVELOPE, new Struct(ENVELOPE).put("op", "t"));
    wire.send(sink, ENVELOPE, new Struct(ENVELOPE).put("op", "m"));
    assertThat(logOf(sink::drain))
        .contains("truncate events are skipped", "message events are skipped");
    assertThat(app.size()).isEqualTo(1);

    SchemaAndValue deletion =
        wire.carry(ENVELOPE, new Struct(ENVELOPE).put("op", "d").put("before", row("u")));
    sink.append(FakeWorker.TOPIC, null, Map.of("serial", 1), deletion.schema(), deletion.value())
        .tombstone(Map.of("serial", 1))
        .drain();

    assertThat(app.size()).isZero();
    assertThat(sink.letters).isEmpty();
    assertThat(sink.metric("deleted-total")).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"'__deleted':'true'", "'__deleted':true", "'_deleted':true"})
  void aFlaggedRowIsADeletion(String flag) {
    FakeWorker sink =
        sink(app, "delete.enabled", "true")
            .send("{'key':'K','__deleted':'false','_deleted':null,'__op':'c'}")
            .drain();
    assertThat(app.size()).isEqualTo(1);

    assertThat(sink.send("{'key':'K','customer_name':null," + flag + "}").drain().letters)
        .isEmpty();
    assertThat(app.size()).isZero();
  }

  static Stream<Object> placeholders() {
    String text = "__debezium_unavailable_value";
    byte[] bytes = text.getBytes(UTF_8);
    return Stream.of(
        text,
        List.of(text),
        List.of(bytes),
        Map.of(text, text),
        "{\"" + text + "\":\"" + text + "\"}",
        text.chars().boxed().toList(),
        List.of(UUID.nameUUIDFromBytes(bytes).toString()),
        Base64.getEncoder().encodeToString(bytes),
        HexFormat.of().formatHex(bytes));
  }

  @ParameterizedTest
  @MethodSource("placeholders")
  void anUnavailableValueOfAnyColumnTypeLeavesItsFieldAlone(Object placeholder) {
    app.form().add(Field.textArea("memo"));
    app.insert(Map.of("key", "K", "memo", "kept"));
    FakeWorker sink = sink(app);
    for (Wire wire : Wire.values()) {
      wire.send(sink, null, Map.of("key", "K", "memo", placeholder, "customer_name", "N"));
    }

    assertThat(logOf(sink::drain)).isEmpty();
    assertThat(record(app, "K").values())
        .containsEntry("memo", "kept")
        .containsEntry("customer_name", "N");
  }

  @ParameterizedTest
  @ValueSource(strings = {"true", "false"})
  void aRecordThatIsAddedWithoutAnUnavailableValueIsNamedInAWarning(String skipUnchanged) {
    FakeWorker sink =
        sink(app, "skip.unchanged", skipUnchanged)
            .send("{'key':'K','customer_name':'__debezium_unavailable_value'}");

    assertThat(logOf(sink::drain))
        .contains("WARN", "offset 0", "\"K\"", "\"customer_name\"", "REPLICA IDENTITY FULL");
    assertThat(name()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'key':{'type':'SINGLE_LINE_TEXT','value':'K'},'$id':{'type':'__ID__','value':'9'},'customer_name':{'value':'N'},'twice':{'type':'CALC','value':'7'},"
            + "'items':{'type':'SUBTABLE','value':[{'id':'777','value':{'品名':{'type':'SINGLE_LINE_TEXT','value':'a'}}}]}}",
        "{'key':'K','Customer_Name':'N','items':[{'_id':777,'品名':'a'}]}",
        "{'\uFEFFcustomer_name':'N','key':'K','items':{'品名':'a'}}",
        "{'ＫＥＹ':'K',' customer_name ':'N','items':{'品名':'a'}}"
      })
  void otherSpellingsOfARecordGiveTheSameWrite(String event) {
    kintone.logRequests(10);
    String log = logOf(() -> sink(app, "unknown.fields", "reject").send(event).drain());

    assertThat(name()).isEqualTo("N");
    assertThat(record(app, "K").rows("items"))
        .singleElement()
        .satisfies(row -> assertThat(row).containsEntry("品名", "a"));
    assertThat(kintone.requests().get(kintone.requests().size() - 1).parameters().toString())
        .contains("品名")
        .doesNotContain("777", "twice");
    assertThat(log).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void theSourcesOutputMirrorsAnAppByTheOriginsId(Wire wire) {
    SimulatedApp mirror =
        app(
            Field.number("origin_id").unique(),
            Field.number("単価・税込"),
            Field.dateTime("at"),
            Field.table("items", Field.text("品名")));
    Schema keySchema = SchemaBuilder.struct().field("_id", Schema.INT64_SCHEMA).build();
    String price = AvroNames.adjust("単価・税込");
    Schema schema =
        SchemaBuilder.struct()
            .field("_id", Schema.INT64_SCHEMA)
            .field("_revision", Schema.INT64_SCHEMA)
            .field("origin_id", Schema.OPTIONAL_INT64_SCHEMA)
            .field(price, Decimal.schema(4))
            .field("at", Timestamp.SCHEMA)
            .field(AvroNames.adjust("更新日時"), Timestamp.SCHEMA)
            .field("items", Schema.STRING_SCHEMA)
            .build();
    java.util.Date early = java.util.Date.from(Instant.parse("1970-01-20T21:49:00Z"));
    FakeWorker sink =
        sink(
            mirror,
            "kintone.update.key",
            "origin_id",
            "field.renames",
            "_id:origin_id",
            "delete.enabled",
            "true",
            "unknown.fields",
            "reject");
    wire.send(
        sink,
        schema,
        new Struct(schema)
            .put("_id", 7L)
            .put("_revision", 2L)
            .put(price, new BigDecimal("1.5000"))
            .put("at", early)
            .put(AvroNames.adjust("更新日時"), early)
            .put("items", "[{\"_id\":3,\"" + AvroNames.adjust("品名") + "\":\"a\"}]"));

    assertThat(sink.drain().letters).isEmpty();
    SimulatedRecord copy = mirror.find("origin_id", 7).orElseThrow();
    assertThat(copy.values())
        .containsEntry("単価・税込", "1.5")
        .containsEntry("at", "1970-01-20T21:49:00Z");
    assertThat(copy.rows("items").get(0)).containsEntry("品名", "a");

    SchemaAndValue key =
        (wire == Wire.UTF_16_BYTES ? Wire.BYTES_WITH_BOM : wire)
            .carry(keySchema, new Struct(keySchema).put("_id", 7L));
    assertThat(sink.append(FakeWorker.TOPIC, key.schema(), key.value(), null, null).drain().letters)
        .isEmpty();
    assertThat(mirror.size()).isZero();
  }

  @Test
  void theOriginsIdIsNeverTakenForAnotherKey() {
    app.insert(Map.of("key", "7"));
    FakeWorker sink = sink(app, "delete.enabled", "true").tombstone(Map.of("_id", 7)).drain();

    assertThat(sink.letters)
        .singleElement()
        .satisfies(letter -> assertThat(letter.reason()).contains("field.renames"));
    assertThat(app.size()).isEqualTo(1);
  }

  @ParameterizedTest
  @EnumSource(names = {"JSON_WITH_SCHEMAS", "ENVELOPE_READ_WITHOUT_SCHEMAS", "ENVELOPE_AS_STRING"})
  void jsonTextInsideAnEnvelopeIsReadAsWithSchemasOn(Wire wire) {
    SchemaAndValue key = wire.carry(Schema.STRING_SCHEMA, "{\"key\":\"K\"}");
    SchemaAndValue value = wire.carry(Schema.STRING_SCHEMA, "{\"customer_name\":\"N\"}");
    sink(app)
        .append(FakeWorker.TOPIC, key.schema(), key.value(), value.schema(), value.value())
        .drain();

    assertThat(name()).isEqualTo("N");
  }

  @Test
  void theKeyMayBeInTheMessageKeyAlone() {
    FakeWorker sink = sink(app);
    for (Object key :
        List.of(
            row(null),
            Map.of("Key", "map"),
            "text",
            12L,
            "{\"key\":\"json\"}",
            "bytes".getBytes(UTF_8))) {
      sink.append(FakeWorker.TOPIC, null, key, null, Map.of("customer_name", "N"));
    }
    sink.drain();

    assertThat(app.records())
        .extracting(record -> record.text("key"))
        .containsExactly("K", "map", "text", "12", "json", "bytes");
  }

  @ParameterizedTest
  @ValueSource(strings = {"{'顧客名':'N'}", "{'key':'K','顧客名':'N'}"})
  void labelsInPlaceOfCodesNeverMakeABlankRecord(String event) {
    for (String mode : List.of("upsert", "insert")) {
      SimulatedApp target =
          mode.equals("upsert") || !event.contains("key")
              ? app
              : kintone.createApp("No key", Field.text("customer_name").label("顧客名"));
      assertThat(sink(target, "write.mode", mode).send(event).drain().letters)
          .singleElement()
          .satisfies(
              letter ->
                  assertThat(letter.reason())
                      .contains("is a label: use the field code \"customer_name\""));
      assertThat(target.size()).isZero();
    }
  }

  @Test
  void aSystemFieldThatIsSwitchedOffDoesNotSwallowAnotherSpellingOfACode() {
    SimulatedApp target = app(Field.text("status"));
    FakeWorker sink =
        sink(target, "unknown.fields", "reject")
            .send(
                "{'key':'A','Status':'meant'}",
                "{'key':'B','Status':'process','status':'meant'}",
                "{'key':'C','_id':1,'_revision':1,'Status':'process'}")
            .drain();

    assertThat(sink.letters).isEmpty();
    assertThat(target.records())
        .extracting(record -> record.text("status"))
        .containsExactly("meant", "meant", "");
  }

  @ParameterizedTest
  @ValueSource(strings = {"ステータス", "カテゴリー", "Status"})
  void aLabelThatIsAlsoASystemFieldsCodeIsNotDroppedInSilence(String label) {
    SimulatedApp target = app(Field.text("state").label(label));
    FakeWorker sink =
        sink(target, "unknown.fields", "reject")
            .send(
                Map.of("key", "A", label, "完了"),
                Map.of("key", "B", label, "process", "state", "完了"),
                Map.of("key", "C", label, "process", "$revision", 1))
            .drain();

    assertThat(sink.letters)
        .singleElement()
        .satisfies(
            letter ->
                assertThat(letter.reason())
                    .contains("offset 0", "is a label: use the field code \"state\""));
  }

  @Test
  void aNameThatFitsTwoCodesAndTwoNamesForOneCodeAreRejected() {
    app.form().add(Field.text("name")).add(Field.text("Name"));
    FakeWorker sink =
        sink(app)
            .send(
                "{'key':'A','NAME':'x'}",
                "{'key':'B','customer_name':'x','Customer_Name':'y'}",
                "{'key':'K','name':'x','Name':'y'}")
            .drain();

    assertThat(sink.letters)
        .extracting(FakeWorker.Letter::reason)
        .zipSatisfy(
            List.of("could mean", "different values"),
            (reason, cause) -> assertThat(reason).contains(cause));
    assertThat(record(app, "K").values()).containsEntry("name", "x").containsEntry("Name", "y");
  }

  @ParameterizedTest
  @CsvSource({"warn,2,1", "ignore,2,0", "reject,0,0"})
  void unknownFieldsFollowTheSetting(String policy, int written, int logged) {
    FakeWorker sink =
        sink(app, "unknown.fields", policy)
            .send(
                "{'key':'A','at':null,'custmer_name':'x'}",
                "{'key':'B','at':null,'custmer_name':'x'}");

    assertThat(
            logOf(sink::drain)
                .lines()
                .filter(line -> line.contains("Did you mean \"customer_name\"?")))
        .hasSize(logged);
    assertThat(app.size()).isEqualTo(written);
    assertThat(sink.letters)
        .hasSize(2 - written)
        .allMatch(letter -> letter.reason().contains("Did you mean \"customer_name\"?"));
  }

  @Test
  void whatCannotBeReadIsRejectedWithItsCause() {
    Map<String, Object> loop = new HashMap<>();
    loop.put("again", loop);
    byte[] shiftJis =
        "{\"key\":\"K\",\"customer_name\":\"日本語\"}".getBytes(Charset.forName("Shift_JIS"));
    FakeWorker sink =
        sink(app)
            .send(
                "not json",
                "",
                "[{'key':'K'}]",
                "{'key':'A'} {'key':'B'}",
                "{'key':'A','key':'B'}",
                "[".repeat(100_000),
                loop,
                Map.of("key", "K", "customer_name", "x".repeat(40 << 20)),
                shiftJis,
                new String(shiftJis, UTF_8),
                "{'key':'K','at':1e99999999999}",
                new Object())
            .drain();

    assertThat(sink.letters)
        .extracting(FakeWorker.Letter::reason)
        .zipSatisfy(
            List.of(
                "not readable JSON",
                "not an object",
                "not an object",
                "More text follows",
                "is there twice",
                "32 levels",
                "32 levels",
                "64 MiB",
                "UTF-8",
                "another encoding",
                "exponent is too large",
                "not Connect data"),
            (reason, cause) -> assertThat(reason).contains(cause).hasSizeLessThan(1_000));
    assertThat(app.size()).isZero();
  }

  @Test
  void anyMutationOfAnEventGetsAnOutcome() {
    SimulatedApp every = kintone.createApp(EveryFieldApp.spec("Every field"));
    List<String> pieces =
        List.of(
            "1e999999999",
            "-",
            "null",
            "[]",
            "{}",
            "\"\"",
            "\"9999-99-99\"",
            "9223372036854775807",
            "-9223372036854775808",
            "1e-400",
            "\"\\u0000\"",
            "true",
            "[[null]]",
            "{\"value\":{}}",
            "{\"scale\":2147483647,\"value\":\"AQ==\"}",
            "\"[\"",
            "\"0000-01-01T00:00+18\"",
            "\"9999-12-31 23:59-18:00\"",
            "[{\"name\":\"a\",\"content\":1}]",
            "0.5");
    Random random = new Random(4);
    FakeWorker sink =
        sink(
            every,
            "max.consecutive.mismatches",
            "0",
            "attachments.enabled",
            "true",
            "delete.enabled",
            "true");
    List<String> codes =
        Stream.concat(
                EveryFieldApp.records(0).apply(0).keySet().stream(),
                Stream.of("files", "op", "_deleted"))
            .toList();
    List<String> types =
        List.of(
            "io.debezium.time.Date",
            "io.debezium.time.NanoTimestamp",
            "io.debezium.time.Timestamp",
            "io.debezium.time.Time",
            "org.apache.kafka.connect.data.Timestamp",
            "org.apache.kafka.connect.data.Decimal");
    for (String code : codes) {
      for (String piece : pieces) {
        String event =
            "{" + (code.equals("key") ? "" : "\"key\":\"K\",") + "\"" + code + "\":" + piece + "}";
        sink.send(
            event,
            event.substring(0, random.nextInt(event.length()))
                + piece
                + event.substring(random.nextInt(event.length())));
        types.forEach(
            type ->
                sink.send(
                    "{'schema':{'type':'struct','fields':[{'field':'"
                        + code
                        + "','name':'"
                        + type
                        + "'}]},'payload':"
                        + event
                        + "}"));
      }
    }
    sink.drain();

    assertThat(sink.metric("written-total")).isPositive();
    assertThat(sink.letters)
        .isNotEmpty()
        .allSatisfy(
            letter -> assertThat(letter.reason()).doesNotContain("Exception", "\n", "CB_VA01"));
  }
}
