package io.github.kintoneconnect.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kintoneconnect.client.form.NumberPrecision;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.convert.EventConverter;
import io.github.kintoneconnect.sink.convert.RecordChange;
import io.github.kintoneconnect.sink.convert.WritableForm;
import io.github.kintoneconnect.sink.event.BadEventException;
import io.github.kintoneconnect.sink.event.EventDecoder;
import io.github.kintoneconnect.sink.event.SinkEvent;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.connect.sink.SinkRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The sink's events, and the dates and numbers in them. */
class EventsFuzzTest {
  private static final String ENVELOPES =
      """
      {"op":"u","before":{"key":"K"},"after":{"key":"K","数値":1.5,"check_box":"[\\"A\\"]","table":"[{\\"row_number\\":2}]"},"source":{},"ts_ms":1}
      {"op":"d","before":{"key":"K"},"after":null,"source":{}}
      {"key":{"type":"SINGLE_LINE_TEXT","value":"K"},"users":{"value":[{"code":"sales-01"}]},"table":{"value":[{"id":"1","value":{"row_date":{"value":"2024-07-05"}}}]}}
      {"_id":1,"_revision":2,"_deleted":false,"key":"K","date":19909,"time":34200000,"datetime":1720139400000,"files":[{"name":"資料.txt","contentType":"text/plain","content":"YWJj"}]}
      {"schema":{"type":"struct","fields":[{"field":"数値","type":"bytes","name":"org.apache.kafka.connect.data.Decimal","parameters":{"scale":"2"}},{"field":"date","type":"int32","name":"io.debezium.time.Date"},{"field":"time","type":"int64","name":"io.debezium.time.MicroTime"},{"field":"datetime","type":"int64","name":"io.debezium.time.NanoTimestamp"}]},"payload":{"key":"K","数値":"MDk=","date":19909,"time":34200000000,"datetime":1720139400000000000}}
      {"schema":{"type":"struct","fields":[{"field":"table","type":"array","items":{"type":"struct","fields":[{"field":"row_number","type":"struct","name":"io.debezium.data.VariableScaleDecimal"}]}},{"field":"datetime","type":"int64","name":"org.apache.kafka.connect.data.Timestamp"}]},"payload":{"key":"K","datetime":1720139400000,"table":[{"row_number":{"scale":1,"value":"Dw=="}}]}}
      """;

  private static final Pattern JAVA_TEXT =
      Pattern.compile(
          "Exception|\\b(java|com|org|io)\\.[a-z]+\\.|[Jj]ackson|Feature|StreamRead|\\[Source:|\\(code \\d"
              + "|Unexpected (character|end|close)|Unrecognized (token|character)|Illegal "
              + "|Invalid (value|date|ID)|valid values|could not be parsed");
  private static final Pattern QUOTED = Pattern.compile("\"(?:[^\"\\\\]++|\\\\.)*+\"");

  private final SinkConfig config =
      new SinkConfig(
          Tenant.settings(
              "kintone.app",
              "1",
              "kintone.update.key",
              "key",
              "time.zone",
              "Asia/Tokyo",
              "delete.enabled",
              "true",
              "attachments.enabled",
              "true"));
  private final EventConverter converter =
      new EventConverter(
          new WritableForm(config.routes().of("t", "t"), Tenant.FORM, NumberPrecision.DEFAULT),
          config);

  private RecordChange convert(Object key, Object value) {
    SinkEvent event =
        new EventDecoder().decode(new SinkRecord("t", 0, null, key, null, value, 0), Instant.EPOCH);
    RecordChange change = converter.convert(event);
    if (change.kind() == RecordChange.Kind.REJECT || change.kind() == RecordChange.Kind.MISMATCH) {
      // The reason goes into a header, so it must not grow with the event.
      assertThat(change.note()).hasSizeLessThan(5_000);
      if (JAVA_TEXT.matcher(change.note()).find()) {
        // A message may quote the event, and nothing else of Java's.
        assertThat(QUOTED.matcher(change.note()).replaceAll("")).doesNotContainPattern(JAVA_TEXT);
      }
      throw new BadEventException(change.note());
    }
    return change;
  }

  private String written(String code, String text) {
    FieldValue value = convert(null, Map.of("key", "K", code, text)).values().get(code);
    return ((FieldValue.Scalar) value).text();
  }

  @Test
  void anEventIsRejectedOrBecomesValuesOfTheFormsFields() {
    List<String> samples =
        Stream.concat(ENVELOPES.lines(), Tenant.EVENTS.stream().limit(3)).toList();
    Fuzz.check(
        6_000,
        mutator -> mutator.json(samples),
        BadEventException.class,
        event ->
            assertThat(convert(null, event).values().keySet())
                .allMatch(code -> Tenant.FORM.field(code).isPresent()));
  }

  @Test
  void aNumberBeyondAnyExponentIsNamedAsTheCause() {
    assertThatThrownBy(() -> convert(null, "{\"key\":\"K\",\"数値\":1e-99999999999}"))
        .hasMessageContaining("exponent is too large");
  }

  @ParameterizedTest
  @ValueSource(strings = {"date", "time", "datetime"})
  void aBareNumberIsRejectedOrGivesNoDayAfter2069ButTheLast(String code) {
    List<String> numbers = List.of("19909", "45478.39", "34200000", "1720139400000", "20240705");
    Fuzz.check(
        2_000,
        mutator -> "{\"key\":\"K\",\"" + code + "\":" + mutator.text(numbers) + "}",
        BadEventException.class,
        event -> {
          FieldValue value = convert(null, event).values().get(code);
          assertThat(((FieldValue.Scalar) value).text())
              .matches("|\\d\\d:\\d\\d|(1\\d{3}|20[0-6]\\d|9999-12-3).*");
        });
  }

  @Test
  void aTombstoneIsRejectedOrNamesAKey() {
    List<String> keys =
        List.of(
            "{\"key\":\"K\"}",
            "{\"schema\":{\"type\":\"struct\",\"fields\":[]},\"payload\":{\"key\":7}}");
    Fuzz.check(
        2_000,
        mutator -> mutator.json(keys),
        BadEventException.class,
        key -> assertThat(convert(key.getBytes(UTF_8), null).key()).isNotEmpty());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          数値     | -?\\d{1,12}(\\.\\d{1,4})?                     | 1,234.5;１２３４．５;-1.2345e3;+.5;999999999999.99994;▲¥1,200;1億2,000万円;金壱萬弐千円也;1 200.5-;(12%)
          date     | [1-9]\\d{3}-\\d\\d-\\d\\d                     | 2024-02-29;2024/7/5;2024年7月5日;20240705;9999-12-31T23:59:00-09:00;令和六年七月五日(金);R6.7.5;2024(令和6)年7月末日;Friday, July 5th, 2024;25/07/2024;06-Jul-05;2024-W27-5;45478
          time     | '([01]\\d|2[0-3]):[0-5]\\d'                   | 9:30;23:59:15.123;2024-07-05T00:30:00Z;午後3時半;3:30 p.m. JST;正午;24:00;9:30 Asia/Tokyo;1530
          datetime | [1-9]\\d{3}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:00Z   | 2024-07-05T09:30:15.5+09:00;2024/7/5 9:30;1000-01-01T09:19:00Z;2024-07-05 09:30+0900;平成元年1月8日 25時30分;Fri, 05 Jul 2024 06:30:00 GMT+9;Fri Jul 05 15:30:00 JST 2024;20240705T063000Z
          """)
  void aDateOrNumberIsRejectedOrWrittenInKintonesOneSpelling(
      String code, String spelling, String samples) {
    Fuzz.check(
        4_000,
        mutator -> mutator.text(List.of(samples.split(";"))),
        BadEventException.class,
        text -> {
          String written = written(code, text);
          assertThat(written).matches("|" + spelling);
          assertThat(written(code, written)).isEqualTo(written);
        });
  }
}
