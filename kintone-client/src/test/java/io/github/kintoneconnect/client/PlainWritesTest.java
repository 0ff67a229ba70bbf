package io.github.kintoneconnect.client;

import static com.github.tomakehurst.wiremock.client.WireMock.any;
import static com.github.tomakehurst.wiremock.client.WireMock.jsonResponse;
import static com.github.tomakehurst.wiremock.client.WireMock.okJson;
import static com.github.tomakehurst.wiremock.client.WireMock.urlPathEqualTo;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.tomakehurst.wiremock.client.ResponseDefinitionBuilder;
import io.github.kintoneconnect.client.connection.Credentials;
import io.github.kintoneconnect.client.connection.Secret;
import io.github.kintoneconnect.client.connection.TenantConnection;
import io.github.kintoneconnect.client.connection.UserLogin;
import io.github.kintoneconnect.client.error.FailureKind;
import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.write.RecordDeletion;
import io.github.kintoneconnect.client.write.SavedRecord;
import io.github.kintoneconnect.client.write.WriteRequest;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What happens if Kintone refuses bulkRequest under OAuth, whatever error it uses for that. */
class PlainWritesTest {
  @RegisterExtension static final Wire wire = new Wire();
  private static final String BULK = "/k/v1/bulkRequest.json";
  private static final String RECORDS = "/k/v1/records.json";

  private final KintoneApp app =
      wire.app(
          TenantConnection.to(wire.baseUrl()),
          new AppAccess(
              7,
              null,
              new Credentials.OAuth(new UserLogin("id", new Secret("s")), new Secret("refresh"))));

  @BeforeEach
  void grantTokensAndAcceptPlainCalls() {
    answer("/oauth2/token", okJson("{\"access_token\": \"access\"}"));
    answer(RECORDS, okJson("{\"records\": [{\"id\": \"4\", \"revision\": \"2\"}]}"));
  }

  @ParameterizedTest
  @CsvSource({"403, CB_OA01", "401, CB_AU01", "403, CB_NO02", "400, GAIA_NEW1"})
  void oneRequestGoesOnAsAPlainCall(int status, String code) {
    answer(BULK, error(status, code));

    assertThat(app.write(Wire.ONE_UPSERT)).containsExactly(List.of(new SavedRecord(4, 2, false)));

    assertThat(wire.lastRequest().getMethod().getName()).isEqualTo("PUT");
    assertThat(wire.lastRequest().getBodyAsString()).startsWith("{\"app\":7,\"upsert\":true");
    assertThat(app.maxWritesPerCall()).isEqualTo(1);
  }

  @Test
  void severalRequestsAreHandedBackUnsentSincePlainCallsAreNotAtomicTogether() {
    answer(BULK, error(403, "CB_OA01"));
    WriteRequest delete = new WriteRequest.Delete(List.of(new RecordDeletion(4, null)));

    KintoneException failure = Wire.failureOf(() -> app.write(List.of(delete, delete)));

    assertThat(failure.reason()).isEqualTo(FailureReason.BULK_REQUEST_REFUSED);
    assertThat(failure.kind()).isEqualTo(FailureKind.RETRIABLE);
    assertThat(wire.requests()).noneMatch(request -> request.getUrl().equals(RECORDS));

    answer(RECORDS, okJson("{}"));
    app.write(List.of(delete));
    assertThat(wire.lastRequest().getMethod().getName()).isEqualTo("DELETE");
    assertThat(wire.lastRequest().getBodyAsString()).isEqualTo("{\"app\":7,\"ids\":[4]}");
  }

  @Test
  void aPlainCallsErrorNamesItsRequest() {
    answer(BULK, error(403, "CB_OA01"));
    answer(RECORDS, error(400, "GAIA_LO04"));

    KintoneException failure = Wire.failureOf(() -> app.write(Wire.ONE_UPSERT));

    assertThat(failure.reason()).isEqualTo(FailureReason.LOOKUP);
    assertThat(failure.error().orElseThrow().requestIndex()).hasValue(0);
  }

  @Test
  void aRefusalOfOneRequestInsideOrAfterASuccessKeepsBulkRequests() {
    answer(BULK, jsonResponse("{\"results\": [{\"code\": \"CB_NO02\"}]}", 403));
    assertThat(Wire.failureOf(() -> app.write(Wire.ONE_UPSERT)).reason())
        .isEqualTo(FailureReason.RECORD_OR_APP_PERMISSION);

    answer(BULK, okJson(Wire.ONE_SAVED));
    app.write(Wire.ONE_UPSERT);
    answer(BULK, error(403, "CB_NO02"));
    Wire.failureOf(() -> app.write(Wire.ONE_UPSERT));

    assertThat(app.maxWritesPerCall()).isEqualTo(20);
  }

  private static ResponseDefinitionBuilder error(int status, String code) {
    return jsonResponse("{\"code\": \"" + code + "\", \"id\": \"e1\"}", status);
  }

  private static void answer(String path, ResponseDefinitionBuilder response) {
    wire.server.stubFor(any(urlPathEqualTo(path)).willReturn(response));
  }
}
