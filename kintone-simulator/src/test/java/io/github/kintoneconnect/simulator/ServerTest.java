package io.github.kintoneconnect.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kintoneconnect.simulator.sample.SimulatorMain;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLContext;
import okhttp3.tls.HandshakeCertificates;
import okhttp3.tls.HeldCertificate;
import org.junit.jupiter.api.Test;

class ServerTest extends SimulatorFixture {
  @Test
  void responsesAreCompressedWhenAskedUnlessSwitchedOff() {
    app.seed(300, i -> Map.of("key", i));
    RawApiClient client = api.with("Accept-Encoding", "gzip");
    var compressed = client.query(app, "limit 500");
    assertThat(compressed.header("Content-Encoding")).isEqualTo("gzip");
    assertThat(compressed.ids()).hasSize(300);
    assertThat(api.query(app, "").header("Content-Encoding")).isEmpty();
    kintone.gzip(false);
    assertThat(client.query(app, "").header("Content-Encoding")).isEmpty();
  }

  @Test
  void malformedRequestsGetKintoneErrors() {
    assertThat(api.call("POST", "records.json", "{'app':").outcome()).isEqualTo("400 CB_IJ01");
    assertThat(api.call("POST", "records.json", "[]").outcome()).isEqualTo("400 CB_IJ01");
    assertThat(api.send("POST", "/k/v1/record.json", "{\"app\":1}").outcome())
        .isEqualTo("400 CB_IL02");
    assertThat(api.get("records.json?app=x").errorPaths()).containsExactly("app");
    assertThat(api.get("records.json?app=1" + "&fields%5B0%5D=key".repeat(101)).errorPaths())
        .containsExactly("fields");
    assertThat(api.query(app, "(".repeat(1000)).errorPaths()).containsExactly("query");
    assertThat(api.get("apps.json").outcome()).isEqualTo("403 GAIA_NO01");
  }

  @Test
  void messagesAreLocalised() {
    kintone.japaneseMessages(true);
    assertThat(api.get("app.json?id=9").at("/message")).isEqualTo("アプリ（id: 9）がありません。");
    assertThat(api.with("Accept-Language", "en").get("app.json?id=9").at("/message"))
        .isEqualTo("The app (id: 9) was not found.");
  }

  @Test
  void aPathPrefixIsRequiredOnceSet() {
    try (var proxied = KintoneSimulator.builder().pathPrefix("/kintone").start()) {
      String token = proxied.createApp("Proxied").token();
      assertThat(RawApiClient.to(proxied).token(token).get("app.json?id=1").at("/name"))
          .isEqualTo("Proxied");
      assertThat(
              new RawApiClient("http://localhost:" + proxied.port(), Map.of())
                  .token(token)
                  .get("app.json?id=1")
                  .status())
          .isEqualTo(404);
    }
  }

  @Test
  void httpsCanRequireAClientCertificate() throws IOException {
    var server = new HeldCertificate.Builder().addSubjectAlternativeName("localhost").build();
    var client = new HeldCertificate.Builder().build();
    SSLContext context =
        new HandshakeCertificates.Builder()
            .heldCertificate(server)
            .addTrustedCertificate(client.certificate())
            .build()
            .sslContext();
    var trusting = new HandshakeCertificates.Builder().addTrustedCertificate(server.certificate());
    try (var secure =
        KintoneSimulator.builder().https(context).requireClientCertificate().start()) {
      assertThatThrownBy(() -> status(secure, trusting.build())).isInstanceOf(IOException.class);
      assertThat(status(secure, trusting.heldCertificate(client).build())).isEqualTo(401);
    }
  }

  @Test
  void theCommandLineServesOrdersAndAnEmptyTwin() throws IOException {
    List<String> printed = new ArrayList<>();
    try (var standalone = SimulatorMain.start(List.of("--records", "3"), printed::add)) {
      assertThat(String.join("\n", printed))
          .contains(standalone.baseUrl(), "id 1, token orders-token", "id 2, token twin-token");
      assertThat(RawApiClient.to(standalone).token("orders-token").get("records.json?app=1").ids())
          .hasSize(3);
      assertThat(
              RawApiClient.to(standalone)
                  .token("twin-token")
                  .get("records.json?app=2&totalCount=true")
                  .at("/totalCount"))
          .isEqualTo("0");
      assertThat(
              RawApiClient.to(standalone)
                  .token("twin-token")
                  .get("app/form/fields.json?app=2")
                  .at("/properties/同期/type"))
          .isEqualTo("SINGLE_LINE_TEXT");
    }
  }

  @Test
  void theCommandLineExplainsMistakes() {
    assertThatThrownBy(() -> start("--prot", "1")).hasMessage("Unknown option --prot");
    assertThatThrownBy(() -> start("--port")).hasMessage("--port needs a value");
    assertThatThrownBy(() -> start("--records", "-1"))
        .hasMessageContaining("--records takes a number");
    assertThatThrownBy(() -> start("--port", Integer.toString(kintone.port())))
        .hasMessageContaining("choose another");
  }

  private static void start(String... arguments) throws IOException {
    SimulatorMain.start(List.of(arguments), line -> {}).close();
  }

  private static int status(KintoneSimulator simulator, HandshakeCertificates certificates)
      throws IOException {
    var connection =
        (HttpsURLConnection)
            URI.create(simulator.baseUrl() + "/k/v1/app.json?id=1").toURL().openConnection();
    connection.setSSLSocketFactory(certificates.sslSocketFactory());
    return connection.getResponseCode();
  }
}
