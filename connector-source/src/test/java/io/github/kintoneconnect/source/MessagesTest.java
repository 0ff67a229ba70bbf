package io.github.kintoneconnect.source;

import static io.github.kintoneconnect.source.Pipeline.POLL;
import static io.github.kintoneconnect.source.Pipeline.ROUND;
import static io.github.kintoneconnect.source.Pipeline.header;
import static io.github.kintoneconnect.source.Pipeline.value;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.common.names.AvroNames;
import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.Attachment;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.sample.EveryFieldApp;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.connect.data.Date;
import org.apache.kafka.connect.data.Decimal;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.data.Time;
import org.apache.kafka.connect.data.Timestamp;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MessagesTest {
  @RegisterExtension final Pipeline pipeline = new Pipeline();

  private Struct everyField() {
    SimulatedApp app = pipeline.app(EveryFieldApp.spec("All").code("ORD"));
    Map<String, Object> record =
        new HashMap<>(
            Map.of(
                "key",
                "K",
                "数値",
                "12.5",
                "date",
                "1582-10-10",
                "time",
                "23:30",
                "datetime",
                "2024-07-04T15:30:00Z",
                "check_box",
                List.of("A", "🍣"),
                "users",
                List.of("sales-01"),
                "files",
                List.of(Attachment.text("見積.txt", "abc"))));
    record.put(
        "table", List.of(Map.of("row_text", "行\"1", "row_number", "3", "row_date", "2024-02-29")));
    app.insert(record);
    return value(pipeline.start().drain().get(0));
  }

  private static Instant instant(Object date) {
    return ((java.util.Date) date).toInstant();
  }

  private static List<Struct> structs(Struct struct, String field) {
    return struct.getArray(field);
  }

  @Test
  void everyFieldTypeHasItsConnectType() {
    Struct row = everyField();
    row.validate();
    assertThat(row.get("_id")).isEqualTo(1L);
    assertThat(row.get("Record_number")).isEqualTo("ORD-1");
    assertThat(row.get("数値")).isEqualTo(new BigDecimal("12.5000000000"));
    assertThat(row.get("calc_number")).isEqualTo(new BigDecimal("8.0000000000"));
    assertThat(instant(row.get("date"))).isEqualTo("1582-10-10T00:00:00Z");
    assertThat(instant(row.get("time"))).isEqualTo("1970-01-01T23:30:00Z");
    assertThat(instant(row.get("datetime"))).isEqualTo("2024-07-04T15:30:00Z");
    assertThat(row.get("calc_duration")).isEqualTo("70:30");
    assertThat(row.get("Status")).isEqualTo("未処理");
    assertThat(row.<String>getArray("check_box")).containsExactly("A", "🍣");
    assertThat(row.getStruct("Created_by").get("code")).isEqualTo("Administrator");
    assertThat(structs(row, "users"))
        .singleElement()
        .hasToString("Struct{code=sales-01,name=営業担当01}");
    assertThat(structs(row, "files").get(0).toString())
        .matches("Struct\\{fileKey=.+,name=見積.txt,contentType=text/plain.*,size=3}");
    assertThat(structs(row, "table").get(0).getInt64("_id")).isPositive();
    assertThat(structs(row, "table").get(0).get("row_calc"))
        .isEqualTo(new BigDecimal("1.5000000000"));
    assertThat(
            Stream.of(
                    "数値",
                    "date",
                    "calc_date",
                    "time",
                    "calc_time",
                    "datetime",
                    "calc_datetime",
                    "Updated_datetime")
                .map(name -> row.schema().field(name).schema().name()))
        .containsExactly(
            Decimal.LOGICAL_NAME,
            Date.LOGICAL_NAME,
            Date.LOGICAL_NAME,
            Time.LOGICAL_NAME,
            Time.LOGICAL_NAME,
            Timestamp.LOGICAL_NAME,
            Timestamp.LOGICAL_NAME,
            Timestamp.LOGICAL_NAME);
  }

  @Test
  void theSchemaIsSortedOptionalAndDescribesEachField() {
    Schema schema = everyField().schema();
    List<String> names = schema.fields().stream().map(field -> field.name()).toList();
    assertThat(names).startsWith("_id", "_revision").doesNotContain("box");
    assertThat(names.subList(2, names.size()))
        .isSorted()
        .allMatch(name -> schema.field(name).schema().isOptional());
    assertThat(schema.field("文字列__1行_").schema().parameters())
        .isEqualTo(
            Map.of(
                "kintone.code",
                "文字列__1行_",
                "kintone.label",
                "文字列 (1行)",
                "kintone.type",
                "SINGLE_LINE_TEXT"));
  }

  @Test
  void emptyTextStaysTextAndOtherEmptyScalarsAreNull() {
    pipeline.app(EveryFieldApp.spec("All")).insert(Map.of("key", "K"));
    Struct row = value(pipeline.start().drain().get(0));
    assertThat(Stream.of("文字列__1行_", "text_area", "rich_text", "link").map(row::get))
        .containsOnly("");
    assertThat(
            Stream.of("数値", "date", "time", "datetime", "drop_down", "calc_number").map(row::get))
        .containsOnlyNulls();
    assertThat(Stream.of("check_box", "users", "files", "table").map(row::get))
        .containsOnly(List.of());
  }

  @Test
  void numbersAndTimesCanBeText() {
    pipeline.set("decimal.handling.mode", "string").set("temporal.handling.mode", "iso");
    Struct row = everyField();
    assertThat(Stream.of("数値", "date", "time", "datetime").map(row::get))
        .containsExactly("12.5", "1582-10-10", "23:30", "2024-07-04T15:30:00Z");
  }

  @Test
  void tablesListsAndPeopleCanBeJsonText() {
    pipeline.set("nested.handling.mode", "json").set("field.renames", "row_number:qty");
    Struct row = everyField();
    assertThat(row.schema().fields()).allMatch(field -> field.schema().type().isPrimitive());
    assertThat(row.get("check_box")).isEqualTo("[\"A\",\"🍣\"]");
    assertThat(row.get("Created_by"))
        .isEqualTo("{\"code\":\"Administrator\",\"name\":\"Administrator\"}");
    assertThat(row.getString("table").replaceFirst("[0-9]+", "N"))
        .isEqualTo(
            "[{\"_id\":N,\"row_calc\":1.5,\"row_choices\":[],\"row_date\":\"2024-02-29\",\"row_files\":[],\"qty\":3,\"row_text\":\"行\\\"1\",\"row_users\":[]}]");
  }

  @Test
  void aDoubleThatLosesDigitsKeepsItsTextInAHeader() {
    SimulatedApp app =
        pipeline.app(
            AppSpec.named("Wide")
                .numberPrecision(30, 0, RoundingMode.DOWN)
                .fields(Field.number("n")));
    app.insert(Map.of("n", "25"));
    app.insert(Map.of("n", "9007199254740993"));
    List<SourceRecord> messages = pipeline.set("decimal.handling.mode", "double").start().drain();
    assertThat(messages)
        .extracting(message -> value(message).get("n"))
        .containsExactly(25.0, 9007199254740992.0);
    assertThat(messages)
        .extracting(message -> header(message, "kintone.odd.values"))
        .containsExactly(null, "{\"n\":\"9007199254740993\"}");
  }

  @Test
  void theWidestNumbersAndOnesWithMoreDecimalsThanTheFormNowKeepsAreExact() {
    SimulatedApp app =
        pipeline.app(
            AppSpec.named("Wide")
                .numberPrecision(30, 10, RoundingMode.DOWN)
                .fields(Field.number("n")));
    app.insert(Map.of("n", "0.0123456789"));
    app.form().numberPrecision(30, 0, RoundingMode.DOWN);
    app.insert(Map.of("n", "9".repeat(30)));
    assertThat(pipeline.start().drain())
        .extracting(
            message -> ((BigDecimal) value(message).get("n")).stripTrailingZeros().toPlainString())
        .containsExactly("0.0123456789", "9".repeat(30));
  }

  @ParameterizedTest
  @CsvSource({
    "calc_number, #ERROR!",
    "数値, 0.12345678901",
    "数値, 1e999999999",
    "calc_date, 2024-02-30",
    "calc_time, 25:00",
    "calc_datetime, #N/A!"
  })
  void anOddValueIsNullWithItsTextInAHeaderAndTheAppGoesOn(String code, String text) {
    SimulatedApp app = pipeline.app(EveryFieldApp.spec("All"));
    app.seed(3, index -> Map.of("key", "K" + index, "数値", 1));
    app.setRaw(2, code, text);
    List<SourceRecord> messages = pipeline.start().drain();
    assertThat(value(messages.get(1)).get(code)).isNull();
    assertThat(messages)
        .extracting(message -> header(message, "kintone.odd.values"))
        .containsExactly(null, "{\"" + code + "\":\"" + text + "\"}", null);
    assertThat(pipeline.metric(app, "odd-values-total")).isEqualTo(1);
    assertThat(pipeline.log()).contains("Record 2 of app", "kintone.odd.values");
  }

  @Test
  void anOddValueInATableIsNamedByItsRow() {
    SimulatedApp app =
        pipeline.app(
            AppSpec.named("Rows")
                .numberPrecision(30, 0, RoundingMode.DOWN)
                .fields(Field.table("items", Field.number("n")), Field.number("total")));
    String wide = "9007199254740993";
    app.insert(Map.of("items", List.of(Map.of("n", 1), Map.of("n", wide)), "total", wide));
    assertThat(
            header(
                pipeline.set("decimal.handling.mode", "double").start().drain().get(0),
                "kintone.odd.values"))
        .isEqualTo("{\"items[1].n\":\"" + wide + "\",\"total\":\"" + wide + "\"}");
  }

  @Test
  void avroNamesStayDistinctAndDoNotMoveWhenAFieldIsAdded() {
    SimulatedApp app =
        pipeline.app(
            AppSpec.named("Names")
                .fields(
                    Field.text("氏名"),
                    Field.text("住所"),
                    Field.text("Name"),
                    Field.table("明細", Field.text("単価・税込"))));
    app.insert(Map.of());
    pipeline
        .set("field.name.adjustment.mode", "avro")
        .set("field.renames", "住所:Address,単価・税込:price");
    Schema before = pipeline.start().drain().get(0).valueSchema();
    app.form().add(Field.text("name"));
    app.insert(Map.of());
    Schema after = pipeline.run(POLL).get(0).valueSchema();
    assertThat(after.fields())
        .extracting(field -> field.name())
        .contains("name", "Address")
        .containsAll(before.fields().stream().map(field -> field.name()).toList())
        .allMatch(name -> name.matches("[A-Za-z_][A-Za-z0-9_]*"));
    assertThat(after.fields())
        .extracting(field -> field.name().toLowerCase(Locale.ROOT))
        .doesNotHaveDuplicates();
    assertThat(after.field(AvroNames.adjust("明細")).schema().valueSchema().field("price"))
        .isNotNull();
  }

  @Test
  void aDeletionCanBeAFlaggedRow() {
    SimulatedApp app = pipeline.app(2);
    assertThat(pipeline.set("deletes.handling.mode", "flag").start().drain())
        .allMatch(message -> !value(message).getBoolean("_deleted"));
    app.delete(2);
    SourceRecord deletion = pipeline.run(ROUND).get(0);
    value(deletion).validate();
    assertThat(deletion.value()).hasToString("Struct{_id=2,_deleted=true}");
    assertThat(deletion.valueSchema()).isEqualTo(pipeline.topic.get(0).valueSchema());
    assertThat(header(deletion, "kintone.op")).isEqualTo("delete");
  }
}
