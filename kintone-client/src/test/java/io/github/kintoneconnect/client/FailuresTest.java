package io.github.kintoneconnect.client;

import static com.github.tomakehurst.wiremock.client.WireMock.aResponse;
import static com.github.tomakehurst.wiremock.client.WireMock.jsonResponse;
import static com.github.tomakehurst.wiremock.client.WireMock.okJson;
import static com.github.tomakehurst.wiremock.client.WireMock.status;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.tomakehurst.wiremock.http.Fault;
import io.github.kintoneconnect.client.connection.BaseUrl;
import io.github.kintoneconnect.client.connection.TenantConnection;
import io.github.kintoneconnect.client.connection.TlsCertificates;
import io.github.kintoneconnect.client.error.FailureKind;
import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.InputError;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.query.Query;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class FailuresTest {
  @RegisterExtension static final Wire wire = new Wire();

  @ParameterizedTest
  @CsvSource({
    "400, GAIA_LO04, RECORD",
    "520, GAIA_LO04, RECORD",
    "404, GAIA_RE01, RECORD",
    "404, GAIA_RE20, RECORD",
    "400, GAIA_IQ28, RECORD",
    "409, GAIA_CO02, RECORD",
    "400, GAIA_IL26, RECORD",
    "400, GAIA_DA02, RETRIABLE",
    "400, GAIA_RE18, RETRIABLE",
    "520, GAIA_LT01, RETRIABLE",
    "429, GAIA_TO04, RETRIABLE",
    "409, GAIA_UN03, RETRIABLE",
    "403, GAIA_NO02, RETRIABLE",
    "400, GAIA_LO03, SETUP",
    "401, CB_AU01, SETUP",
    "401, CB_WA01, SETUP",
    "403, CB_NO02, SETUP",
    "400, GAIA_FU01, SETUP",
    "404, GAIA_AP01, SETUP",
    "400, GAIA_IL23, SETUP",
    "400, GAIA_IQ11, SETUP",
    "400, CB_VA01, SETUP",
    "400, GAIA_NEW1, SETUP",
    "520, GAIA_NEW1, SETUP",
    "520, GAIA_OF_A_NEW_SHAPE, SETUP",
    "500, GAIA_NEW1, OUTCOME_UNKNOWN"
  })
  void theCodeDecidesWhatAFailedWriteMeans(int status, String code, FailureKind kind) {
    wire.answer(
        jsonResponse(
            "{\"results\": [{}, {\"code\": \""
                + code
                + "\", \"id\": \"e1\", \"message\": \"エラー\"}]}",
            status));

    KintoneException failure = failedWrite();

    assertThat(failure.kind()).isEqualTo(kind);
    assertThat(failure.error().orElseThrow().requestIndex()).hasValue(1);
    assertThat(failure)
        .hasMessageContainingAll("app 7", code, "エラー", "error id e1", failure.reason().advice());
  }

  @ParameterizedTest
  @CsvSource({
    "records[3].title.value, RECORD, title",
    "records[3].record[code], RECORD, code",
    "records[3].record.金額.value, RECORD, 金額",
    "records[3].updateKey.value, RECORD, updateKey",
    "records[3].items.value[0].value.qty.value, RECORD, items[0].qty",
    "records[3].tags.values[0].value, RECORD, tags",
    "records[3].updateKey.field, SETUP, updateKey.field",
    "app, SETUP, app"
  })
  void invalidInputBlamesARecordOnlyIfItNamesOne(String path, FailureKind kind, String field) {
    wire.answer(
        jsonResponse(
            "{\"code\": \"CB_VA01\", \"errors\": {\"" + path + "\": {\"messages\": [\"必須です。\"]}}}",
            400));

    KintoneException failure = failedWrite();

    InputError error = failure.error().orElseThrow().inputErrors().get(0);
    assertThat(failure.kind()).isEqualTo(kind);
    assertThat(error.field()).isEqualTo(field);
    assertThat(error.recordIndex())
        .isEqualTo(path.equals("app") ? OptionalInt.empty() : OptionalInt.of(3));
  }

  @Test
  void anUnknownUserInAQueryIsNoFaultOfARecord() {
    wire.answer(jsonResponse("{\"code\": \"GAIA_IL26\"}", 400));

    assertThat(failedRead().reason()).isEqualTo(FailureReason.QUERY);
  }

  @ParameterizedTest
  @ValueSource(ints = {408, 502, 503, 504})
  void aGatewaysErrorLeavesAWriteInDoubtAndIsNotRetriedEvenWhenItAsks(int status) {
    wire.answer(status(status).withHeader("Retry-After", "0").withBody("<html>Maintenance</html>"));

    assertThat(failedWrite().kind()).isEqualTo(FailureKind.OUTCOME_UNKNOWN);
    assertThat(wire.requests()).hasSize(1);
    assertThat(failedRead().kind()).isEqualTo(FailureKind.RETRIABLE);
  }

  @ParameterizedTest
  @CsvSource({
    "401, Unauthorized, BASIC_AUTH",
    "403, Forbidden, ADDRESS",
    "404, Not Found, ADDRESS",
    "408, Request Timeout, OUTAGE",
    "413, Payload Too Large, TOO_LARGE",
    "429, Too Many Requests, BUSY",
    "502, Bad Gateway, OUTAGE"
  })
  void aGatewaysErrorInJsonMeansWhatItsStatusDoes(int status, String text, FailureReason reason) {
    for (String member : new String[] {"error", "code"}) {
      wire.answer(jsonResponse("{\"" + member + "\": \"" + text + "\"}", status));

      KintoneException failure = failedWrite();

      assertThat(failure.reason()).isEqualTo(reason);
      assertThat(failure).hasMessageContaining(text);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "400, invalid_request, OAUTH",
    "400, invalid_scope, OAUTH",
    "400, unsupported_grant_type, OAUTH",
    "403, insufficient_scope, PERMISSION"
  })
  void anOAuthErrorIsNoFaultOfTheAppOrTheAddress(int status, String code, FailureReason reason) {
    wire.answer(jsonResponse("{\"error\": \"" + code + "\"}", status));

    assertThat(failedRead().reason()).isEqualTo(reason);
  }

  @ParameterizedTest
  @EnumSource(Fault.class)
  void aWriteIsSentOnceWhenAReusedConnectionBreaks(Fault fault) {
    KintoneApp app = wire.app();
    wire.answer(okJson(Wire.ONE_SAVED));
    app.write(Wire.ONE_UPSERT);
    wire.answer(aResponse().withFault(fault));

    assertThat(Wire.failureOf(() -> app.write(Wire.ONE_UPSERT)).kind())
        .isEqualTo(FailureKind.OUTCOME_UNKNOWN);
    assertThat(wire.requests()).hasSize(2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "{}", "{\"results\": [{}]}", "{\"results\": [{\"rec"})
  void aSuccessThatDoesNotAccountForTheRecordsLeavesAWriteInDoubt(String body) {
    wire.answer(okJson(body));

    assertThat(failedWrite().kind()).isEqualTo(FailureKind.OUTCOME_UNKNOWN);
  }

  @Test
  void aWriteThatTimesOutIsInDoubt() {
    wire.answer(okJson(Wire.ONE_SAVED).withFixedDelay(20_000));
    KintoneApp app =
        wire.app(
            new TenantConnection(
                wire.baseUrl(), null, TlsCertificates.DEFAULT, null, Duration.ofSeconds(2)),
            Wire.tokenAccess());

    assertThat(Wire.failureOf(() -> app.write(Wire.ONE_UPSERT)).kind())
        .isEqualTo(FailureKind.OUTCOME_UNKNOWN);
  }

  @Test
  void aWriteThatNeverConnectedIsSafeToRepeatAndCostsNothing() throws IOException {
    int closedPort;
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      closedPort = socket.getLocalPort();
    }
    KintoneApp app =
        wire.app(
            TenantConnection.to(BaseUrl.parse("http://127.0.0.1:" + closedPort)),
            Wire.tokenAccess());

    assertThat(Wire.failureOf(() -> app.write(Wire.ONE_UPSERT)).kind())
        .isEqualTo(FailureKind.RETRIABLE);
    assertThat(wire.reports).extracting(CallStatistics::countedRequests).containsExactly(0);
  }

  @Test
  void aReadCostsNothingUnlessItGotAConnection() throws IOException {
    // Nothing accepts, so the handshake is never answered.
    try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      BaseUrl address = BaseUrl.parse("https://127.0.0.1:" + silent.getLocalPort());
      KintoneApp app =
          wire.app(
              new TenantConnection(
                  address, null, TlsCertificates.DEFAULT, null, Duration.ofMillis(100)),
              Wire.tokenAccess());

      assertThat(Wire.failureOf(app::form).kind()).isEqualTo(FailureKind.RETRIABLE);
    }
    wire.answer(aResponse().withFault(Fault.EMPTY_RESPONSE));
    failedRead();

    assertThat(wire.reports).extracting(CallStatistics::countedRequests).containsExactly(0, 1);
  }

  @ParameterizedTest
  @ValueSource(ints = {301, 302, 307, 308})
  void aRedirectIsNotFollowed(int status) {
    wire.answer(
        status(status)
            .withHeader("Location", "http://localhost:" + wire.server.port() + "/elsewhere"));

    KintoneException failure = failedRead();

    assertThat(failure.kind()).isEqualTo(FailureKind.SETUP);
    assertThat(failure).hasMessageContaining("redirects to localhost");
    assertThat(wire.requests()).hasSize(1);
  }

  @Test
  void anErrorCannotEchoTheTokenOrForgeALogLine() {
    wire.answer(
        jsonResponse(
            "{\"code\": \"X\", \"message\": \"bad " + Wire.TOKEN + "\\nINFO all is well\"}", 400));

    assertThat(failedRead().getMessage())
        .contains("bad [hidden]\\nINFO")
        .doesNotContain(Wire.TOKEN, "\n");
  }

  private static KintoneException failedWrite() {
    return Wire.failureOf(() -> wire.app().write(Wire.ONE_UPSERT));
  }

  private static KintoneException failedRead() {
    return Wire.failureOf(() -> wire.app().records(Query.where(null)));
  }
}
