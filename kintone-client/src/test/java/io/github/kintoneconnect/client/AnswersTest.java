package io.github.kintoneconnect.client;

import static com.github.tomakehurst.wiremock.client.WireMock.okJson;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.client.connection.TenantConnection;
import io.github.kintoneconnect.client.error.FailureKind;
import io.github.kintoneconnect.client.form.FieldConstraints;
import io.github.kintoneconnect.client.form.FieldDefault;
import io.github.kintoneconnect.client.form.FieldWritability;
import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.FormFieldType;
import io.github.kintoneconnect.client.form.Lookup;
import io.github.kintoneconnect.client.form.NumberPrecision;
import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.client.record.AttachedFile;
import io.github.kintoneconnect.client.record.DirectoryEntity;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.client.record.RecordPage;
import io.github.kintoneconnect.client.record.TableRow;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Clock;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AnswersTest {
  @RegisterExtension static final Wire wire = new Wire();

  @Test
  void everyShapeOfValueIsReadWhicheverMemberComesFirst() {
    wire.answer(
        okJson(
            """
        {"totalCount": "12", "records": [{
          "$id": {"type": "__ID__", "value": "3"}, "$revision": {"value": 9, "type": "__REVISION__"},
          "day": {"type": "DATE", "value": null}, "sum": {"type": "CALC"},
          "tags": {"value": ["a", "b"], "type": "CHECK_BOX"},
          "by": {"type": "CREATOR", "value": {"code": "u1", "name": "営業"}},
          "to": {"type": "USER_SELECT", "value": [{"code": "u2", "name": "経理", "extra": {"x": 1}}]},
          "novel": {"type": "HOLOGRAM", "value": [{"a": [1]}]},
          "rows": {"type": "SUBTABLE", "value": [{"id": "8", "value": {
            "file": {"type": "FILE", "value": [{"fileKey": "k", "name": "図.png", "contentType": "image/png", "size": "42"}]}}}]}}]}
        """));

    RecordPage page = wire.app().records(Query.where(null).withCount());

    FieldValue files =
        new FieldValue.Attachments(List.of(new AttachedFile("k", "図.png", "image/png", 42)));
    assertThat(page.totalCount()).hasValue(12);
    assertThat(page.records())
        .containsExactly(
            new KintoneRecord(
                3,
                9,
                Map.of(
                    "day", new FieldValue.DateOrTime(""),
                    "sum", new FieldValue.Text(""),
                    "tags", new FieldValue.Choices(List.of("a", "b")),
                    "by", new FieldValue.Person(new DirectoryEntity("u1", "営業")),
                    "to", new FieldValue.Entities(List.of(new DirectoryEntity("u2", "経理"))),
                    "rows",
                        new FieldValue.Table(List.of(new TableRow(8L, Map.of("file", files)))))));
  }

  @Test
  void serverTimeIsTheDateHeaderLessTheCallsDuration() {
    wire.answer(
        okJson(Wire.NO_RECORDS)
            .withHeader("Date", "Fri, 05 Jul 2024 00:30:10 GMT")
            .withHeader("X-Cybozu-Warning", "Filter aborted"));
    Iterator<Instant> readings =
        Stream.iterate(Instant.EPOCH, time -> time.plusSeconds(4)).iterator();
    Clock slowCall = ((InstantSource) readings::next).withZone(ZoneOffset.UTC);

    RecordPage page =
        wire.client(TenantConnection.to(wire.baseUrl()), slowCall)
            .app(Wire.tokenAccess(), report -> {})
            .records(Query.where(null));

    assertThat(page.serverTime()).hasValue(Instant.parse("2024-07-05T00:30:06Z"));
    assertThat(page.warning()).hasValue("Filter aborted");
  }

  @Test
  void theFormTellsWhatCanBeWrittenAndWhatItDemands() {
    wire.answer(
        okJson(
            """
        {"revision": "5", "properties": {
          "z_client": {"type": "SINGLE_LINE_TEXT", "label": "顧客", "lookup": {"relatedApp": {"app": "2"}, "relatedKeyField": "code", "fieldMappings": [{"field": "copy", "relatedField": "name"}]}},
          "closed": {"type": "NUMBER", "lookup": null},
          "copy": {"type": "NUMBER", "minValue": "-1", "maxValue": ""},
          "joined": {"type": "SINGLE_LINE_TEXT", "expression": "a&b"},
          "state": {"type": "STATUS", "enabled": false},
          "made": {"type": "CREATED_TIME"},
          "rows": {"type": "SUBTABLE", "fields": {
            "size": {"type": "DROP_DOWN", "required": true, "defaultValue": "S", "options": {"L": {"index": "10"}, "S": {"index": "2"}}}}}}}
        """));

    Form form = wire.app().form();

    assertThat(form.revision()).isEqualTo(5);
    assertThat(form.fieldsAndColumns())
        .extracting(FormField::code)
        .containsExactly("closed", "copy", "joined", "made", "rows", "size", "state", "z_client");
    assertThat(form.fields())
        .filteredOn(field -> field.access() == FieldWritability.READ_ONLY)
        .extracting(FormField::code)
        .containsExactly("copy", "joined", "state");
    assertThat(form.fieldOfType(FormFieldType.CREATED_TIME).orElseThrow().access())
        .isEqualTo(FieldWritability.INSERT_ONLY);
    assertThat(form.field("state").orElseThrow().holdsValue()).isFalse();
    assertThat(form.field("z_client").orElseThrow().lookup())
        .isEqualTo(new Lookup(2L, "code", Map.of("copy", "name")));
    assertThat(form.field("closed").orElseThrow().lookup().accessible()).isFalse();
    assertThat(form.field("copy").orElseThrow().constraints())
        .isEqualTo(
            new FieldConstraints(
                false, false, null, null, new BigDecimal("-1"), null, List.of(), ""));
    FormField size = form.field("rows").orElseThrow().columns().get(0);
    assertThat(size.constraints().options()).containsExactly("S", "L");
    assertThat(size.defaultValue()).isEqualTo(new FieldDefault(List.of("S"), false));
  }

  @Test
  void numberPrecisionComesFromTheAppsSettings() {
    wire.answer(
        okJson(
            "{\"numberPrecision\": {\"digits\": \"30\", \"decimalPlaces\": \"10\", \"roundingMode\": \"DOWN\"}}"));

    assertThat(wire.app().numberPrecision())
        .isEqualTo(new NumberPrecision(30, 10, RoundingMode.DOWN));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "{}",
        "[]",
        "<html>Sign in</html>",
        "{\"records\": null}",
        "{\"records\": [",
        "{\"records\": []",
        "{\"records\": [{}]}",
        "{\"records\": [], \"totalCount\": null}"
      })
  void anIncompleteAnswerNeverPassesForAShortPage(String body) {
    wire.answer(okJson(body));

    assertThat(Wire.failureOf(() -> wire.app().records(Query.where(null).withCount())).kind())
        .isEqualTo(FailureKind.RETRIABLE);
  }
}
