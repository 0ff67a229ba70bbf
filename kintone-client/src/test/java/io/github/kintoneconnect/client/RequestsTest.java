package io.github.kintoneconnect.client;

import static com.github.tomakehurst.wiremock.client.WireMock.ok;
import static com.github.tomakehurst.wiremock.client.WireMock.okJson;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.github.tomakehurst.wiremock.verification.LoggedRequest;
import io.github.kintoneconnect.client.connection.BaseUrl;
import io.github.kintoneconnect.client.connection.Credentials;
import io.github.kintoneconnect.client.connection.Secret;
import io.github.kintoneconnect.client.connection.TenantConnection;
import io.github.kintoneconnect.client.connection.TlsCertificates;
import io.github.kintoneconnect.client.connection.UserLogin;
import io.github.kintoneconnect.client.form.FormFieldType;
import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.client.query.QueryCondition;
import io.github.kintoneconnect.client.query.QueryOperand;
import io.github.kintoneconnect.client.query.QueryOperator;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.write.RecordDeletion;
import io.github.kintoneconnect.client.write.RecordUpdate;
import io.github.kintoneconnect.client.write.SavedRecord;
import io.github.kintoneconnect.client.write.UpdateTarget;
import io.github.kintoneconnect.client.write.WriteRequest;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RequestsTest {
  @RegisterExtension static final Wire wire = new Wire();
  private static final ObjectMapper JSON = new ObjectMapper();

  @Test
  void aShortQueryIsAGetThatAcceptsGzip() {
    wire.answer(okJson(Wire.NO_RECORDS));

    wire.app()
        .records(
            Query.where(
                    QueryCondition.compare(
                        "会社", QueryOperator.EQUAL, QueryOperand.of("A+B &c=%41")))
                .selecting(List.of("会社")));

    LoggedRequest request = wire.lastRequest();
    assertThat(request.getMethod().getName()).isEqualTo("GET");
    assertThat(request.queryParameter("query").firstValue())
        .isEqualTo("会社 = \"A+B &c=%41\" order by $id asc limit 500");
    assertThat(request.getQueryParams()).containsKeys("fields[0]", "fields[1]", "fields[2]");
    assertThat(request.getHeader("Accept-Encoding")).isEqualTo("gzip");
    assertThat(request.getHeader("X-Cybozu-API-Token")).isEqualTo(Wire.TOKEN);
  }

  @Test
  void aLongQueryTravelsInTheBody() throws IOException {
    wire.answer(okJson(Wire.NO_RECORDS));
    Query query =
        Query.where(
            QueryCondition.in(
                "code", IntStream.range(0, 500).mapToObj(i -> QueryOperand.of("注文" + i)).toList()));

    wire.app().records(query);

    assertThat(wire.lastRequest().getUrl()).isEqualTo("/k/v1/records.json");
    assertThat(wire.lastRequest().getHeader("X-HTTP-Method-Override")).isEqualTo("GET");
    assertThat(lastBody().path("query").asText()).isEqualTo(query.render());
  }

  @ParameterizedTest
  @CsvSource({"99, 101", "998, 1000", "999, 0"})
  void fieldsBeyondWhatAUrlTakesGoInTheBodyAndBeyondThatAllAreRead(int asked, int sent)
      throws IOException {
    wire.answer(okJson(Wire.NO_RECORDS));

    wire.app()
        .records(
            Query.where(null).selecting(IntStream.range(0, asked).mapToObj(i -> "f" + i).toList()));

    assertThat(lastBody().path("fields").size()).isEqualTo(sent);
  }

  @Test
  void aPrefixGoesBeforeThePathAndAGuestSpaceInsideTheBulkRequestToo() throws IOException {
    wire.answer(okJson(Wire.ONE_SAVED));
    TenantConnection gateway = TenantConnection.to(BaseUrl.parse(wire.baseUrl() + "/gateway/"));

    List<List<SavedRecord>> saved =
        wire.app(gateway, new AppAccess(7, 3L, Credentials.ApiTokens.parse("a , b")))
            .write(Wire.ONE_UPSERT);

    assertThat(saved).containsExactly(List.of(new SavedRecord(4, 1, true)));
    assertThat(wire.lastRequest().getUrl()).isEqualTo("/gateway/k/guest/3/v1/bulkRequest.json");
    assertThat(wire.lastRequest().getHeader("X-Cybozu-API-Token")).isEqualTo("a,b");
    assertThat(lastBody().at("/requests/0/api").asText()).isEqualTo("/k/guest/3/v1/records.json");
  }

  @Test
  void aPasswordIsUtf8AndGoesBesideBasicAuthentication() {
    wire.answer(okJson("{\"name\": \"受注\"}"));
    TenantConnection connection =
        new TenantConnection(
            wire.baseUrl(),
            new UserLogin("gate", new Secret("open")),
            TlsCertificates.DEFAULT,
            null,
            TenantConnection.DEFAULT_TIMEOUT);

    String name =
        wire.app(
                connection,
                new AppAccess(
                    7, null, new Credentials.UserPassword(new UserLogin("連携", new Secret("p:w")))))
            .name();

    assertThat(name).isEqualTo("受注");
    assertThat(wire.lastRequest().getHeader("X-Cybozu-Authorization"))
        .isEqualTo("6YCj5pC6OnA6dw==");
    assertThat(wire.lastRequest().getHeader("Authorization")).isEqualTo("Basic Z2F0ZTpvcGVu");
  }

  @Test
  void anUpsertLeavesItsKeyOutOfTheRecordAndClearsEachTypeItsOwnWay() throws IOException {
    wire.answer(okJson(Wire.ONE_SAVED));
    Map<String, FieldValue> values =
        Map.of(
            "code",
            new FieldValue.Text("A"),
            "day",
            FieldValue.empty(FormFieldType.DATE),
            "note",
            FieldValue.empty(FormFieldType.SINGLE_LINE_TEXT),
            "tags",
            FieldValue.empty(FormFieldType.CHECK_BOX));

    wire.app()
        .write(
            List.of(
                new WriteRequest.Update(
                    List.of(new RecordUpdate(new UpdateTarget.Key("code", "A"), values, 5L)),
                    true)));

    assertThat(lastBody().at("/requests/0/payload"))
        .isEqualTo(
            JSON.readTree(
                """
            {"app": 7, "upsert": true, "records": [{"updateKey": {"field": "code", "value": "A"}, "revision": 5,
              "record": {"day": {"value": null}, "note": {"value": ""}, "tags": {"value": []}}}]}
            """));
  }

  @Test
  void aBulkRequestCountsOnceForEachRequestAndAFileNotAtAll() {
    wire.answer(
        okJson("{\"results\": [{}, {}], \"fileKey\": \"k\"}")
            .withHeader("X-ConcurrencyLimit-Running", "91")
            .withHeader("X-ConcurrencyLimit-Limit", "100"));
    WriteRequest delete = new WriteRequest.Delete(List.of(new RecordDeletion(1, null)));

    wire.app().write(List.of(delete, delete));
    wire.app().upload("見積書.pdf", "application/pdf", new byte[] {1});

    assertThat(wire.reports).extracting(CallStatistics::countedRequests).containsExactly(2, 0);
    assertThat(wire.reports.get(0).concurrencyRunning()).isEqualTo(91);
    assertThat(wire.reports.get(0).concurrencyLimit()).isEqualTo(100);
  }

  @Test
  void aFileNameOrTypeCannotAddHeadersToItsPart() {
    wire.answer(okJson("{\"fileKey\": \"k\"}"));

    wire.app().upload("見積\"\r\nX-Extra: 1.pdf", "text/plain\r\nX-Extra: 2", new byte[] {1});

    assertThat(wire.lastRequest().getBodyAsString())
        .contains("filename=\"見積%22%0D%0AX-Extra: 1.pdf\"", "application/octet-stream")
        .doesNotContain("\nX-Extra");
  }

  @Test
  void aDownloadStopsAtItsLimit() {
    wire.answer(ok("12345"));

    assertThat(wire.app().download("k", 5))
        .hasValueSatisfying(bytes -> assertThat(bytes).asString(UTF_8).isEqualTo("12345"));
    assertThat(wire.app().download("k", 4)).isEmpty();
  }

  private static JsonNode lastBody() throws IOException {
    return JSON.readTree(wire.lastRequest().getBody());
  }
}
