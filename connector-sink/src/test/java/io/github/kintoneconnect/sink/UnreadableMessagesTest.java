package io.github.kintoneconnect.sink;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.sink.event.JsonMistake;
import java.nio.charset.Charset;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class UnreadableMessagesTest extends SinkTestBase {
  private static final String EVENT = "{\"key\":\"K\",\"name\":\"髙橋 ｱｲ\"}";

  private final SimulatedApp app = app(Field.text("name"));

  private List<String> reasons(Object... values) {
    FakeWorker sink = sink(app);
    for (Object value : values) {
      sink.append(FakeWorker.TOPIC, null, null, null, value);
    }
    return sink.drain().letters.stream().map(FakeWorker.Letter::reason).toList();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      {"key":"K"} // note | 13 | no comments
      {/* note */"key":"K"} | 2 | no comments
      {"key":"K",} | 12 | trailing commas
      {'key':'K'} | 2 | single quotes
      {“key”:1} | 2 | typographic
      {"key"：1} | 7 | full-width sign
      {"key":　1} | 8 | U+3000
      {key:1} | 2 | name in double quotes
      {"key":見本} | 8 | must be in double quotes
      {"key":NaN} | 8 | no NaN
      {"key":None} | 8 | true, false and null
      {"key":007} | 8 | leading zero
      {"key":"C:\\dir"} | 11 | backslash
      {"key":"K" "a":1} | 12 | comma
      {"key":} | 8 | value is missing
      {"key":"K | 10 | ends before
      {"key":tru | 11 | ends before
      Struct{key=K} | 1 | StringConverter
      key,name | 1 | CSV
      """)
  void brokenJsonGetsItsPlaceCauseAndFix(String text, int column, String cause) {
    assertThat(reasons(text, text.getBytes(UTF_8)))
        .hasSize(2)
        .allSatisfy(
            reason ->
                assertThat(reason)
                    .contains("at column " + column + ".", cause)
                    .doesNotContain("Feature", "token", "`", "Source:"));
  }

  @Test
  void aMistakeIsFoundInExactlyTheTextThatTheParserRefuses() {
    ObjectMapper parser =
        JsonMapper.builder()
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .build();
    String pieces = "{}[]\",:\\u/ \n\t01.-+eEtnab'　";
    Random random = new Random(7);
    for (int i = 0; i < 20_000; i++) {
      StringBuilder text =
          new StringBuilder("{\"a\":[1.5e3,-0,true,null],\"b\":{\"a\":\"x\\n\\u3042\"}}");
      for (int edit = random.nextInt(3); edit >= 0; edit--) {
        int at = random.nextInt(text.length());
        text.replace(
            at, at + random.nextInt(2), "" + pieces.charAt(random.nextInt(pieces.length())));
      }
      boolean refused = false;
      try {
        parser.readTree(text.toString());
      } catch (JsonProcessingException e) {
        refused = true;
      }
      assertThat(JsonMistake.inOneValue(text.toString()).isPresent())
          .as("seed 7: %s", text)
          .isEqualTo(refused);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "000000000102 4b, schema registry",
    "00000001a002e9, schema registry",
    "4f626a0104e9, Avro file",
    "1f8b0800, gzip",
    "024b00e9, binary format"
  })
  void aBinaryFormatThroughTheWrongConverterIsNamed(String hex, String format) {
    byte[] bytes = HexFormat.of().parseHex(hex.replace(" ", ""));

    assertThat(reasons(bytes, new String(bytes, UTF_8)))
        .hasSize(2)
        .allSatisfy(reason -> assertThat(reason).contains(format));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "UTF-16",
        "UTF-16LE",
        "UTF-16BE",
        "x-UTF-16LE-BOM",
        "UTF-32LE",
        "UTF-32BE",
        "X-UTF-32BE-BOM"
      })
  void wideUnicodeIsReadFromBytesAndRejectedOnceItWasReadAsUtf8(String charset) {
    byte[] bytes = EVENT.getBytes(Charset.forName(charset));

    assertThat(reasons(bytes, new String(bytes, UTF_8)))
        .singleElement()
        .asString()
        .contains("offset 1");
    assertThat(record(app, "K").text("name")).isEqualTo("髙橋 ｱｲ");
  }

  @ParameterizedTest
  @CsvSource({"windows-31j, Shift_JIS", "EUC-JP, Shift_JIS", "ISO-2022-JP, ISO-2022-JP"})
  void aJapaneseCodePageIsRejected(String charset, String named) {
    byte[] bytes = EVENT.getBytes(Charset.forName(charset));

    assertThat(reasons(bytes, new String(bytes, UTF_8)))
        .hasSize(2)
        .allSatisfy(reason -> assertThat(reason).contains(named, "UTF-8"));
    assertThat(app.size()).isZero();
  }

  @Test
  void aGarbledMessageKeyThatNothingNeedsIsNotWarnedOf() {
    FakeWorker sink = sink(app).append(FakeWorker.TOPIC, null, "\0\uFFFD", null, EVENT);

    assertThat(logOf(sink::drain)).doesNotContain("WARN");
    assertThat(app.size()).isEqualTo(1);
  }

  @Test
  void textThatAConverterHasGarbledIsWarnedOf() {
    FakeWorker sink = sink(app).send(Map.of("key", "K", "name", "\uFFFD\uFFFD"));

    assertThat(logOf(sink::drain)).contains("WARN", "U+FFFD", "Shift_JIS");
  }
}
