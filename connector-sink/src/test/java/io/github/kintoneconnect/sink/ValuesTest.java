package io.github.kintoneconnect.sink;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecordBuilder;
import org.apache.kafka.connect.data.Decimal;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.data.Time;
import org.apache.kafka.connect.data.Timestamp;
import org.apache.kafka.connect.sink.SinkRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each value goes in with its schema, and through every converter that keeps its meaning. */
class ValuesTest extends SinkTestBase {
  private static final Schema VARIABLE_SCALE =
      SchemaBuilder.struct()
          .name("io.debezium.data.VariableScaleDecimal")
          .field("scale", Schema.INT32_SCHEMA)
          .field("value", Schema.BYTES_SCHEMA)
          .build();

  private final SimulatedApp app =
      app(
          Field.number("number"),
          Field.number("small").minValue(1).maxValue(5),
          Field.date("date"),
          Field.time("time"),
          Field.dateTime("datetime"),
          Field.text("text"),
          Field.text("short").minLength(2).maxLength(3).defaultValue("ab"),
          Field.textArea("area"),
          Field.dropDown("one", "赤", "Blue", "[x]", "1"),
          Field.radio("radio", "A", "B"),
          Field.checkBox("many", "赤", "Blue", "[x]"),
          Field.dropDown("size", "1～10名", "Ａ－１", "￥100", "a∥b", "東―西", "2～3", "2~3"),
          Field.checkBox("agreed", "同意する"),
          Field.checkBox("refusal", "No"),
          Field.table("notes", Field.text("note").minLength(2), Field.number("page")),
          Field.users("users"),
          Field.groups("groups"),
          Field.organizations("organizations"),
          Field.table("table", Field.text("item").required(), Field.number("qty")));

  /** A Connect value that needs its schema. */
  record Typed(Schema schema, Object value) {}

  private static Typed debezium(String type, long count) {
    return new Typed(
        (type.equals("Date") || type.equals("Time") ? SchemaBuilder.int32() : SchemaBuilder.int64())
            .name("io.debezium.time." + type)
            .build(),
        type.equals("Date") || type.equals("Time") ? (Object) (int) count : (Object) count);
  }

  private static Typed debezium(String type, String text) {
    return new Typed(SchemaBuilder.string().name("io.debezium.time." + type).build(), text);
  }

  private static Typed connect(Schema schema, String instant) {
    return new Typed(schema, java.util.Date.from(Instant.parse(instant)));
  }

  static Arguments row(String field, Object outcome, Object... inputs) {
    return Arguments.of(field, outcome, List.of(inputs));
  }

  static Stream<Arguments> accepted() {
    long wallClock = Instant.parse("2024-07-05T09:30:00Z").toEpochMilli();
    byte[] unscaled = BigInteger.valueOf(12345).toByteArray();
    return Stream.of(
        row(
            "number",
            "1234.5",
            1234.5,
            " 1234.5 ",
            "1,234.5",
            "１２３４．５",
            "\u00a0+1234.50　",
            "1.2345e3",
            new Typed(Decimal.schema(2), new BigDecimal("1234.50")),
            new Typed(
                VARIABLE_SCALE, new Struct(VARIABLE_SCALE).put("scale", 1).put("value", unscaled)),
            Map.of("scale", 1, "value", "MDk=")),
        row("number", "10000000", 1.0E7),
        row("number", "0.1", 0.1f),
        row("number", "0.3", 0.30000000000000004),
        row("number", "999999999999.9999", 999999999999.9999),
        row("number", "-5", "−5", "－５"),
        row("number", "0.1234", "0.12345"),
        row("number", "", "", " "),
        row(
            "date",
            "2024-07-05",
            "2024-07-05",
            "2024/7/5",
            "2024年7月5日",
            "２０２４／０７／０５",
            "20240705",
            "2024-07-05Z",
            "2024-07-05-05:00",
            "2024-07-04T15:30:00Z",
            "2024/7/5 0:00",
            19909,
            1720107000000L,
            connect(org.apache.kafka.connect.data.Date.SCHEMA, "2024-07-05T00:00:00Z"),
            debezium("Date", 19909),
            debezium("IsoDate", "2024-07-05Z"),
            debezium("IsoTimestamp", "2024-07-05T23:30:00Z")),
        row(
            "datetime",
            "2024-07-05T00:30:00Z",
            "2024-07-05T09:30:59+09:00",
            "2024-07-05 09:30",
            "2024/7/5 9:30:00",
            "2024年7月5日9時30分",
            "2024-07-05 00:30:00.123456+00",
            "2024-07-05T09:30+09:00[Asia/Tokyo]",
            "2024-07-04T19:30-05:00",
            "2024-07-04 19:30:00-05:00",
            1720139400000L,
            connect(Timestamp.SCHEMA, "2024-07-05T00:30:00Z"),
            debezium("ZonedTimestamp", "2024-07-05T00:30:00.000000Z"),
            debezium("IsoTimestamp", "2024-07-05T09:30:00.123456Z"),
            debezium("Timestamp", wallClock),
            debezium("MicroTimestamp", wallClock * 1_000),
            debezium("NanoTimestamp", wallClock * 1_000_000)),
        row(
            "time",
            "09:30",
            "9:30",
            "09:30:15",
            "００:３０:００Z",
            34_200_000,
            connect(Time.SCHEMA, "1970-01-01T09:30:00Z"),
            debezium("ZonedTime", "00:30:00Z"),
            debezium("IsoTime", "09:30:00Z"),
            debezium("Time", 34_200_000),
            debezium("MicroTime", 34_200_000_000L),
            debezium("NanoTime", 34_200_000_000_000L)),
        row("text", "12", 12, "12"),
        row("text", "10000000", 1.0E7),
        row("text", "true", true),
        row("text", "007", "007"),
        row("text", "=1+1", "=1+1"),
        row("text", " a\"b\\c 🍣", " a\"b\\c 🍣"),
        row("short", "𠮷田", "𠮷田"),
        row("area", "{\"a\":[1,\"二\"]}", Map.of("a", List.of(1, "二"))),
        row("area", "{\"value\":1}", Map.of("value", 1)),
        row("area", "[1,2]", List.of(1, 2)),
        row("one", "Blue", "Blue", " ＢＬＵＥ", List.of("Blue")),
        row("one", "1", 1),
        row("radio", "A", ""),
        row("many", List.of("赤"), "赤", List.of("赤"), List.of("赤", "赤"), "[\"赤\"]"),
        row("many", List.of("[x]"), "[x]", " [X] "),
        row(
            "users",
            List.of("sales-01"),
            "sales-01",
            List.of("sales-01"),
            List.of(Map.of("code", "sales-01", "name", "営業")),
            "[{\"code\":\"sales-01\"}]"),
        row("groups", List.of("managers"), "managers"),
        row("organizations", List.of("support"), List.of(Map.of("code", "support"))));
  }

  static Stream<Arguments> refused() {
    return Stream.of(
        row(
            "number",
            "is not a number",
            "1,5",
            "0,125",
            "1.234,5",
            "12abc",
            "10²",
            "NaN",
            "Infinity",
            true,
            List.of(1)),
        row("number", "decimal.format=NUMERIC", "MDk="),
        row("number", "12 integer digits", "1234567890123", "999999999999.99999", 1e300),
        row("number", "exponent", "1e999999999", "1e-999999999"),
        row("small", "minimum, 1", 0),
        row("small", "maximum, 5", 6),
        row("date", "year first", "05/07/2024", "2024", "2024-07", "9:30"),
        row("date", "does not exist", "2024-02-30"),
        row("date", "years 1000 to 9999", "0024-07-05"),
        row("date", "unit", 20240705, 1720139400L, 1720139400000000L),
        row("datetime", "unit", 1720139400L, 1720139400000000L, 1720139400000000000L, 0),
        row("time", "unit", 930, 34_200, 34_200_000_000L, -1),
        row("datetime", "unit", 20240705093000L, 202407050930L),
        row("datetime", "range", "2024/7/5 9:30-11:00", "2024/7/5 9:30-11", "2024年7月5日9時30分-11:00"),
        row("datetime", "year first", "20240705-0930", "2024-07-05-09:30"),
        row("date", "year first", "2024/7/5-10"),
        row("time", "unit", 93_000, 235_959),
        row("time", "range", "09:30-17:00", "9:30-11", "9時30分-11:00", "９：３０－１１：００"),
        row("time", "does not exist", "24:01", "9:60"),
        row("text", "Only a text area", Map.of("a", 1)),
        row("short", "at least 2", "a", ""),
        row("short", "has 4 characters (Kintone counts an emoji", "𠮷𠮷"),
        row("notes", "\"note\" has a minimum length", List.of(Map.of("page", 1))),
        row("short", "at most 3", "abcd"),
        row("one", "The options are \"赤\", \"Blue\"", "Green", "[至急]対応"),
        row("many", "is not an option", List.of("赤", "Green"), "赤,Blue"),
        row("users", "has no code", List.of(Map.of("name", "営業"))),
        row(
            "table",
            "Row 2: Field \"qty\": \"12abc\" is not a number",
            List.of(Map.of("item", "a"), Map.of("item", "b", "qty", "12abc"))),
        row("table", "\"item\" is required", List.of(Map.of("qty", 1))),
        row("table", "no name matches a column", List.of(Map.of("品名", "a"))),
        row("table", "a table holds 5000", Collections.nCopies(5_001, Map.of("item", "a"))));
  }

  /** Sends each input through each converter, and checks that a dry run foretells the outcomes. */
  private FakeWorker deliver(String field, List<Object> inputs) {
    // One case can be over 100 bad values in a row, which would fail the task.
    FakeWorker sink = sink(app, "max.consecutive.mismatches", "0");
    List<SinkRecord> records = new ArrayList<>();
    for (Object input : inputs) {
      for (Wire wire : Wire.values()) {
        if (wire.keepsSchema() || !(input instanceof Typed)) {
          SchemaAndValue read = carry(wire, "K" + records.size(), field, input);
          sink.append(FakeWorker.TOPIC, null, null, read.schema(), read.value());
          records.add(
              new SinkRecord(
                  FakeWorker.TOPIC, 0, null, null, read.schema(), read.value(), records.size()));
        }
      }
    }
    List<DryRun.Outcome> foretold = DryRun.of(sink.settings, records);
    sink.drain();
    for (DryRun.Outcome outcome : foretold) {
      if (outcome.action() == DryRun.Action.REJECT) {
        assertThat(sink.letters)
            .extracting(FakeWorker.Letter::reason)
            .anyMatch(
                it -> it.contains('"' + outcome.key() + '"') && it.contains(outcome.reason()));
      } else {
        assertThat(record(app, outcome.key()).values()).containsAllEntriesOf(outcome.values());
      }
    }
    return sink;
  }

  private static SchemaAndValue carry(Wire wire, String key, String field, Object input) {
    if (!(input instanceof Typed typed)) {
      return wire.carry(null, Map.of("key", key, field, input));
    }
    Schema schema =
        SchemaBuilder.struct()
            .field("key", Schema.STRING_SCHEMA)
            .field(field, typed.schema())
            .build();
    return wire.carry(schema, new Struct(schema).put("key", key).put(field, typed.value()));
  }

  @ParameterizedTest(name = "{0}: {1}")
  @MethodSource({"accepted", "io.github.kintoneconnect.sink.ValueSpellings#accepted"})
  void everySpellingIsStoredAlike(String field, Object stored, List<Object> inputs) {
    FakeWorker sink = deliver(field, inputs);

    assertThat(sink.letters).isEmpty();
    assertThat(app.records())
        .hasSize((int) sink.committed())
        .allSatisfy(record -> assertThat(record.values()).containsEntry(field, stored));
  }

  @ParameterizedTest(name = "{0}: {1}")
  @MethodSource({"refused", "io.github.kintoneconnect.sink.ValueSpellings#refused"})
  void aBadValueIsRejectedWithItsFieldAndCauseBeforeAnyWrite(
      String field, String cause, List<Object> inputs) {
    FakeWorker sink = deliver(field, inputs);

    assertThat(app.records()).isEmpty();
    assertThat(sink.letters)
        .hasSize((int) sink.committed())
        .hasSizeGreaterThan(inputs.size())
        .allSatisfy(
            letter ->
                assertThat(letter.reason())
                    .contains("App " + app.id(), "key \"K", "Field \"" + field + "\"", cause)
                    .doesNotContainPattern("Exception|java\\.|Invalid (value|date)|MonthOfYear"));
    assertThat(app.usage().writeCalls()).isZero();
  }

  @ParameterizedTest
  @ValueSource(doubles = {Double.NaN, Double.POSITIVE_INFINITY})
  void aDoubleThatIsNotFiniteIsRejected(double number) {
    FakeWorker sink =
        sink(app)
            .send(
                Map.of("key", "A", "number", number),
                Map.of("key", "B", "table", List.of(Map.of("item", "a", "qty", number))))
            .drain();

    assertThat(sink.letters)
        .hasSize(2)
        .allSatisfy(letter -> assertThat(letter.reason()).contains("not a finite number"));
  }

  @Test
  void roundingFollowsTheAppAndIsWarnedOfOncePerField() {
    app.form().numberPrecision(16, 1, RoundingMode.DOWN);

    String log =
        logOf(
            () ->
                sink(app)
                    .send(
                        "{'key':'A','number':1.29}",
                        "{'key':'B','number':2.29}",
                        Map.of("key", "C", "small", 2.9999999999999996))
                    .drain());

    assertThat(record(app, "A").text("number")).isEqualTo("1.2");
    assertThat(record(app, "C").text("small")).isEqualTo("3");
    assertThat(log).containsOnlyOnce("rounded").contains("\"number\"");
  }

  @Test
  void theSourcesNumbersAreInConnectsUnitsWhateverTheyLookLike() {
    FakeWorker sink =
        sink(app)
            .send(
                "{'_id':1,'_revision':1,'key':'A','date':45478,'time':120000,'datetime':0}",
                "{'_id':2,'_revision':1,'key':'B','date':4102444800000,'datetime':4102444800000}")
            .drain();

    assertThat(sink.letters).isEmpty();
    assertThat(record(app, "A").values())
        .containsEntry("date", "2094-07-07")
        .containsEntry("time", "00:02")
        .containsEntry("datetime", "1970-01-01T00:00:00Z");
    assertThat(record(app, "B").values())
        .containsEntry("date", "2100-01-01")
        .containsEntry("datetime", "2100-01-01T00:00:00Z");
  }

  @Test
  void falseClearsACheckBoxAndNullReturnsARadioButtonToItsDefault() {
    app.insert(Map.of("key", "A", "agreed", List.of("同意する"), "radio", "B"));

    sink(app).send("{'key':'A','agreed':false,'radio':null}").drain();

    assertThat(record(app, "A").values())
        .containsEntry("agreed", List.of())
        .containsEntry("radio", "A");
  }

  @Test
  void aMinimumLengthRejectsANewRecordWithoutTheFieldBeforeAnyWrite() {
    SimulatedApp strict = app(Field.text("name").minLength(2), Field.number("n"));

    assertThat(sink(strict).send("{'key':'A','n':1}").drain().letters)
        .singleElement()
        .satisfies(letter -> assertThat(letter.reason()).contains("Field \"name\""));
    assertThat(strict.usage().writeCalls()).isZero();
  }

  @Test
  void aKeyIsNeverRounded() {
    SimulatedApp numbered = kintone.createApp("Numbers", Field.number("key").unique());

    assertThat(sink(numbered).send("{'key':1.00001}").drain().letters)
        .singleElement()
        .satisfies(letter -> assertThat(letter.reason()).contains("Key \"key\"", "decimals"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"007", "=1+1", "a\"b\\c", "🍣", "x\") or key != (\"", "tab\tand\nline"})
  void aKeyStaysTextInsideAQuery(String key) {
    app.insert(Map.of("key", "7", "text", "same"));
    FakeWorker sink =
        sink(app)
            .send(Map.of("key", key, "text", "same"))
            .drain()
            .send(Map.of("key", key, "text", "same"))
            .drain();

    assertThat(record(app, key).revision()).isEqualTo(1);
    assertThat(sink.metric("skipped-total")).isEqualTo(1);
  }

  @Test
  void keysThatKintoneCannotHoldAreRejected() {
    FakeWorker sink =
        sink(app)
            .send(
                "{'key':''}",
                Map.of("key", "k".repeat(65)),
                Map.of("key", "🍣".repeat(33)),
                Map.of("key", "a\rb"),
                Map.of("key", "\ud83c"))
            .drain();

    assertThat(sink.letters)
        .extracting(FakeWorker.Letter::reason)
        .zipSatisfy(
            List.of("is empty", "at most 64", "at most 64", "control character", "surrogate"),
            (reason, cause) -> assertThat(reason).contains(cause));
  }

  @Test
  void avrosOwnTypesAreReadOrRejected() {
    org.apache.avro.Schema schema =
        new org.apache.avro.Schema.Parser()
            .parse(
                """
        {"type": "record", "name": "Event", "fields": [{"name": "key", "type": "string"},
          {"name": "number", "type": ["null", "long", "string"]},
          {"name": "one", "type": {"type": "enum", "name": "Colour", "symbols": ["Blue"]}},
          {"name": "area", "type": {"type": "map", "values": ["int", "string"]}},
          {"name": "datetime", "type": ["null", {"type": "long", "logicalType": "timestamp-micros"}], "default": null}]}""");
    GenericRecordBuilder event =
        new GenericRecordBuilder(schema)
            .set("key", "K")
            .set("number", "1,234.5")
            .set("one", new GenericData.EnumSymbol(schema.getField("one").schema(), "Blue"))
            .set("area", Map.of("a", 1));
    FakeWorker sink = sink(app);
    for (Long micros : Arrays.asList(null, 1720139400000000L)) {
      SchemaAndValue read = AvroWire.carry(event.set("datetime", micros).build());
      sink.append(FakeWorker.TOPIC, null, null, read.schema(), read.value());
    }

    assertThat(sink.drain().letters)
        .singleElement()
        .satisfies(letter -> assertThat(letter.reason()).contains("offset 1", "unit"));
    assertThat(record(app, "K").values())
        .containsEntry("number", "1234.5")
        .containsEntry("one", "Blue")
        .containsEntry("area", "{\"a\":1}");
  }
}
