package io.github.kintoneconnect.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.simulator.sample.OrdersApp;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DryRunTest extends CliTestBase {
  private static final String NEW_ORDER =
      "{\"受注番号\": \"N-1\", \"顧客名\": \"見本商店\", \"受注日\": \"2024/7/5\"}";

  @BeforeEach
  void oneOrder() {
    orders.seed(1, OrdersApp.records(1));
  }

  @Test
  void eachEventGetsItsFateAndABrokenLineOnlyItsOwn() throws IOException {
    String events =
        String.join(
            "\n",
            NEW_ORDER,
            "",
            "{\"受注番号\": \"SO-000001\", \"備考\": \"至急\"}",
            "{\"受注番号\": \"SO-000001\", \"備考\": \"至急\"}",
            "{\"受注番号\": \"N-1\", \"状況\": \"紛失\"}",
            "{oops");

    Result result = runWithInput(events, "dry-run", "--json", config("sink"), "-");

    List<JsonNode> lines = result.jsonLines();
    assertThat(result.status()).isEqualTo(3);
    assertThat(lines)
        .map(line -> line.path("line") + " " + line.path("action").asText())
        .containsExactly("1 insert", "3 update", "4 skip", "5 reject", "6 reject");
    assertThat(lines.get(0).at("/values/受注日").asText()).isEqualTo("2024-07-05");
    assertThat(lines.get(3).path("reason").asText()).contains("状況", "紛失", "出荷済");
  }

  @Test
  void aPrettyPrintedArrayIsItsEvents() throws IOException {
    String array = JSON.readTree("[" + NEW_ORDER + ", " + NEW_ORDER + "]").toPrettyString();

    Result result = run("dry-run", config("sink"), file(array));

    assertThat(result.status()).isZero();
    assertThat(result.out())
        .contains(
            "line 1: insert \"N-1\"", "line 5: skip", "1 insert, 1 skip. Nothing was written.");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "[~  ORDER,~  ORDER,~]        | line 4, column 1",
        "[ {~  \"顧客名\": 見本~} ]     | line 2",
        "{~  \"a\": 1~  \"b\": 2~}    | line 3, column 3",
        "// Orders~[~  ORDER~]        | line 1, column 1",
        "[~  ORDER,~  null~]          | line 3, column 3"
      })
  void aMistakeInJsonOverSeveralLinesIsOneErrorWithItsPlace(String layout, String place)
      throws IOException {
    String events = layout.replace("~", "\n").replace("ORDER", NEW_ORDER);

    Result result = run("dry-run", config("sink"), file(events));

    assertThat(result.status()).isEqualTo(2);
    assertThat(result.out()).isEmpty();
    assertThat(result.err()).hasLineCount(1).contains(place);
  }

  @ParameterizedTest
  @CsvSource({"UTF-8, CRLF", "UTF-8, CR", "UTF-16, LF", "x-UTF-16LE-BOM, CRLF", "UTF-32LE, LF"})
  void anotherEncodingOrLineEndGivesTheSameResult(String charset, String lineEnd)
      throws IOException {
    String events = NEW_ORDER + "\n// note\n" + NEW_ORDER + "\n";
    String joined =
        events
                .replace("\n{", "\n\uFEFF{")
                .replace("\n", lineEnd.replace("CR", "\r").replace("LF", "\n"))
            + "\u001a";
    String config = config("sink");

    assertThat(run("dry-run", config, file(joined.getBytes(Charset.forName(charset)))))
        .isEqualTo(run("dry-run", config, file(events)))
        .satisfies(
            result ->
                assertThat(result.out()).contains("line 2: reject", "no comments", "line 3: skip"));
  }

  @ParameterizedTest
  @CsvSource({"windows-31j, at line 2. If it is Shift_JIS", "ISO-2022-JP, is ISO-2022-JP"})
  void aCodePageIsRefused(String charset, String cause) throws IOException {
    Result result =
        run(
            "dry-run",
            config("sink"),
            file(("{}\n" + NEW_ORDER).getBytes(Charset.forName(charset))));

    assertThat(result.status()).isEqualTo(2);
    assertThat(result.err()).contains(cause);
  }

  @Test
  void aFolderAndABadEscapeAreExplainedWithoutJavasWords() throws IOException {
    assertThat(run("dry-run", config("sink"), folder.toString()).err())
        .contains("not a folder")
        .doesNotContain("java.");
    assertThat(run("dry-run", file("# C:\\users\na=\\\\u\nb=C:\\users"), "-").err())
        .contains("at line 3", "Double each backslash");
  }

  @Test
  void quotesAroundPropertiesAndAMarkdownFenceAreNamed() throws IOException {
    assertThat(run("dry-run", file("connector.class=\"KintoneSink\""), "-").err())
        .contains("Remove the quotes");
    assertThat(run("dry-run", file("```json\n{}\n```"), "-").err()).contains("Markdown");
  }

  @Test
  void eventsThatTheConfigsConverterWouldRefuseGetANote() throws IOException {
    String config =
        config(
            "sink",
            "--set",
            "value.converter=org.apache.kafka.connect.json.JsonConverter",
            "--set",
            "value.converter.schemas.enable=true");

    assertThat(run("dry-run", config, file(NEW_ORDER)).err())
        .contains("value.converter.schemas.enable=false");
  }

  @Test
  void aLoneBraceAmongOneLineEventsIsOneBadEvent() throws IOException {
    Result result = run("dry-run", config("sink"), file(NEW_ORDER + "\n{\n" + NEW_ORDER));

    assertThat(result.out()).contains("line 2: reject", "1 insert, 1 skip, 1 reject.");
  }

  @Test
  void aKeyWithANullValueIsATombstone() throws IOException {
    Result result =
        run(
            "dry-run",
            "--key-separator",
            "\\t",
            config("sink", "--set", "delete.enabled=true"),
            file("SO-000001\tnull"));

    assertThat(result.out()).startsWith("line 1: delete \"SO-000001\"");
    assertThat(orders.size()).isEqualTo(1);
  }

  @Test
  void severalTopicsNeedAChoice() throws IOException {
    String config = config("sink", "--set", "topics=a,b");

    assertThat(run("dry-run", config, file(NEW_ORDER)).err()).contains("--topic");
    assertThat(run("dry-run", "--topic", "c", config, file(NEW_ORDER)).err())
        .contains("does not read \"c\"");
    assertThat(run("dry-run", "--topic", "b", config, file(NEW_ORDER)).status()).isZero();
  }

  @Test
  void anArrayOnOneOfSeveralLinesIsOneBadEvent() throws IOException {
    Result result = run("dry-run", config("sink"), file(NEW_ORDER + "\n[" + NEW_ORDER + "]\n[]"));

    assertThat(result.out()).contains("line 2: reject", "line 3: reject", "1 insert, 2 reject.");
  }
}
