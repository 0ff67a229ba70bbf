package io.github.kintoneconnect.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.simulator.sample.OrdersApp;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CheckTest extends CliTestBase {
  private String bare(String more) {
    return "{\"connector.class\": \"KintoneSource\", \"kintone.base.url\": \""
        + kintone.baseUrl()
        + "\", \"kintone.apps\": 1, \"kintone.api.token\": \"${env:KINTONE_API_TOKEN}\", \"kintone.fields\": \"顧客名\""
        + more
        + "}";
  }

  @Test
  void aSourceGetsItsRequestsADay() throws IOException {
    orders.seed(1200, OrdersApp.records(1));

    JsonNode app = run("check", "--json", config("source")).jsonLines().get(0).at("/apps/0");

    assertThat(app.path("records").asInt()).isEqualTo(1200);
    assertThat(app.path("startRequests").asInt()).isBetween(3, 8);
    assertThat(app.path("extraStartRequests").asInt()).isEqualTo(1);
    assertThat(run("check", config("source")).out()).contains("Gaps in its ids can add up to 1 ");
    assertThat(run("check", config("source", "--set", "snapshot.threads=1")).out())
        .contains("is valid")
        .doesNotContain("Gaps");
    assertThat(app.path("idleRequestsPerDay").asInt()).isBetween(2880, 3500);
    assertThat(run("check", config("source", "--set", "poll.interval.ms=1000")).out())
        .contains("is valid", "The budget will slow the polls");
  }

  @Test
  void aSinkGetsItsRequestsToo() throws IOException {
    assertThat(run("check", config("sink")).out())
        .contains("The sink config is valid.", "5000 requests a day");
  }

  @ParameterizedTest
  @CsvSource({"UTF-8, false", "UTF-8, true", "UTF-16LE, true", "UTF-16BE, true", "UTF-16LE, false"})
  void jsonAndPropertiesAreReadAsWindowsSavesThem(String charset, boolean mark) throws IOException {
    String properties =
        String.join(
            "\r\n",
            "# 受注",
            "connector.class=KintoneSourceConnector",
            "kintone.base.url=" + kintone.baseUrl(),
            "kintone.apps = 1 ",
            "kintone.fields=顧客名",
            "kintone.api.token=${file:"
                + file("token=" + orders.token()).replace('\\', '/')
                + ":token}");

    for (String text :
        List.of(bare(""), "{\"name\": \"x\",\r\n\"config\": " + bare("") + "}", properties)) {
      Result result =
          run("check", file(((mark ? "\uFEFF" : "") + text).getBytes(Charset.forName(charset))));
      assertThat(result.status()).as(result.err()).isZero();
    }
  }

  @Test
  void shiftJisIsRefusedByName() throws IOException {
    Result result = run("check", file(bare("").getBytes(Charset.forName("windows-31j"))));

    assertThat(result.status()).isEqualTo(2);
    assertThat(result.err()).contains("Shift_JIS", "save it as UTF-8");
  }

  @Test
  void brokenJsonIsLocatedWithoutQuotingIt() throws IOException {
    Result result = runWithInput("{\n\"kintone.api.token\": s3cret}", "check", "-");

    assertThat(result.status()).isEqualTo(2);
    assertThat(result.err()).contains("line 2").doesNotContain("s3cret");
    assertThat(run("check", file(bare(", \"kintone.apps\": 2"))).err())
        .contains("repeats a setting");
    assertThat(run("check", file("// orders\n" + bare(""))).err())
        .contains("line 1", "no comments");
  }

  @Test
  void eachMistakeIsReportedOnItsSetting() throws IOException {
    Result result =
        run(
            "check",
            "--json",
            file(bare(", \"poll.interval.ms\": \"soon\", \"snapshot.mode\": \"all\"")));

    assertThat(result.status()).isEqualTo(1);
    assertThat(result.jsonLines().get(0).findValuesAsText("setting"))
        .containsExactly("poll.interval.ms", "snapshot.mode");
  }

  @Test
  void aRevokedTokenIsFoundByConnecting() throws IOException {
    orders.apiToken().revoke();

    Result result = run("check", file(bare("")));

    assertThat(result.status()).isEqualTo(1);
    assertThat(result.err()).startsWith("kintone.api.token: ");
  }

  @Test
  void misuseIsJsonTooWhenAskedFor() throws IOException {
    Result result = run("check", "--json");

    assertThat(result.status()).isEqualTo(2);
    assertThat(result.jsonLines().get(0).at("/errors/0/message").asText()).contains("CONFIG");
  }

  @Test
  void helpListsTheCommandsAndExitCodesAndMisuseIsStatusTwo() {
    assertThat(run("--help").out()).contains("init", "check", "preview", "dry-run", "Exit status");
    assertThat(run("dry-run", "--help").out()).contains("--key-separator", "--json");
    assertThat(List.of(run(), run("chek"), run("check"), run("check", "absent.json")))
        .extracting(Result::status)
        .containsOnly(2);
  }
}
