package io.github.kintoneconnect.common.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.github.kintoneconnect.client.KintoneClient;
import io.github.kintoneconnect.client.error.FailureClassifier;
import io.github.kintoneconnect.client.error.FailureKind;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.write.WriteRequest;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.OAuthClient;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ProxySelector;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import javax.net.ssl.SSLHandshakeException;
import okhttp3.tls.HandshakeCertificates;
import okhttp3.tls.HeldCertificate;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each way to connect, from its settings to a simulated tenant over TLS. */
class ConnectionsTest {
  private static final HeldCertificate AUTHORITY =
      new HeldCertificate.Builder().certificateAuthority(0).build();
  private static final HeldCertificate SERVER =
      new HeldCertificate.Builder()
          .addSubjectAlternativeName("localhost")
          .signedBy(AUTHORITY)
          .build();
  private static final String SECRET = "s3cret-パスワード";
  private static final String FILE_SECRET = "s3cret-of-file";

  @TempDir Path folder;
  private KintoneSimulator kintone;
  private SimulatedApp app;
  private final Map<String, String> settings = new HashMap<>();

  private void start(UnaryOperator<KintoneSimulator.Builder> options) throws IOException {
    HandshakeCertificates tls =
        new HandshakeCertificates.Builder()
            .heldCertificate(SERVER)
            .addTrustedCertificate(AUTHORITY.certificate())
            .build();
    kintone = options.apply(KintoneSimulator.builder().https(tls.sslContext())).start();
    app = kintone.createApp("在庫", Field.text("sku"));
    settings.put("kintone.base.url", "https://localhost:" + kintone.port());
    settings.put("kintone.api.token", app.token());
    settings.put(
        "kintone.ssl.truststore.location",
        Files.writeString(folder.resolve("ca.pem"), AUTHORITY.certificatePem()).toString());
  }

  @AfterEach
  void stop() {
    kintone.close();
  }

  @ParameterizedTest
  @ValueSource(strings = {"PKCS12", "JKS"})
  void aTrustStoreLetsAPrivateAuthorityIn(String type) throws Exception {
    start(options -> options);
    assertWrites();

    KeyStore store = emptyStore(type);
    store.setCertificateEntry("authority", AUTHORITY.certificate());
    settings.put("kintone.ssl.truststore.location", save(store, "trust"));
    settings.put("kintone.ssl.truststore.password", FILE_SECRET);
    assertWrites();

    settings.keySet().removeIf(name -> name.startsWith("kintone.ssl."));
    assertRefused("kintone.base.url", "trust store");
  }

  @Test
  void aTrustedCertificateForAnotherNameIsRefused() throws IOException {
    start(options -> options);
    settings.put("kintone.base.url", "https://127.0.0.1:" + kintone.port());

    assertRefused("kintone.ssl.truststore.location", "not verified");
  }

  @Test
  void aClientCertificateIsPresented() throws Exception {
    start(KintoneSimulator.Builder::requireClientCertificate);
    assertThatThrownBy(this::write).isInstanceOf(KintoneException.class);

    addClientCertificate();
    assertWrites();

    settings.put("kintone.ssl.keystore.password", "s3cret-wrong");
    assertThat(Configs.mistakes(settings)).containsOnlyKeys("kintone.ssl.keystore.password");
  }

  @Test
  void anUntrustedServerIsNoFaultOfTheClientCertificate() throws Exception {
    start(KintoneSimulator.Builder::requireClientCertificate);
    addClientCertificate();
    settings.remove("kintone.ssl.truststore.location");

    assertRefused("kintone.base.url", "trust store");
  }

  @Test
  void aRefusedClientCertificateIsNoFaultOfTheTrustStore() throws Exception {
    start(options -> options);
    addClientCertificate();
    CommonConfig config = Configs.of(settings);
    // On a real socket the alert races with the reset that follows it.
    KintoneException refusal =
        FailureClassifier.unanswered(
            "read", false, new SSLHandshakeException("Received fatal alert: certificate_expired"));

    assertThat(config.blame(configuredApp(config), refusal).setting())
        .isEqualTo("kintone.ssl.keystore.location");
  }

  @Test
  void aProxyThatIsOutOfReachIsWaitedForAndNotTakenForAWrongBaseUrl() throws IOException {
    start(options -> options);
    settings.put("kintone.proxy.host", "127.0.0.1");
    try (ServerSocket closed = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      settings.put("kintone.proxy.port", Integer.toString(closed.getLocalPort()));
    }
    CommonConfig config = Configs.of(settings);

    KintoneException failure = catchThrowableOfType(KintoneException.class, this::write);

    assertThat(failure.kind()).isEqualTo(FailureKind.RETRIABLE);
    assertThat(config.blame(configuredApp(config), failure).getMessage())
        .startsWith("kintone.proxy.host: ")
        .contains("proxy's host and port");
  }

  @Test
  void theJvmsProxyAskingForALoginIsNoOutage() throws IOException {
    start(options -> options);
    ProxySelector original = ProxySelector.getDefault();
    try (TunnelProxy proxy = new TunnelProxy(kintone.port(), "etl:" + SECRET)) {
      ProxySelector.setDefault(
          ProxySelector.of(new InetSocketAddress(InetAddress.getLoopbackAddress(), proxy.port())));

      assertRefused("kintone.proxy.username", "407");
    } finally {
      ProxySelector.setDefault(original);
    }
  }

  @Test
  void aProxyGetsItsOwnLoginAndNothingOfKintones() throws IOException {
    start(options -> options);
    try (TunnelProxy proxy = new TunnelProxy(kintone.port(), "etl:" + SECRET)) {
      settings.putAll(
          Map.of(
              "kintone.proxy.host",
              "localhost",
              "kintone.proxy.port",
              Integer.toString(proxy.port())));
      assertRefused("kintone.proxy.username", "407");

      settings.putAll(Map.of("kintone.proxy.username", "etl", "kintone.proxy.password", SECRET));
      assertWrites();
      assertThat(proxy.heads)
          .allSatisfy(
              head ->
                  assertThat(head)
                      .startsWith("CONNECT localhost:" + kintone.port())
                      .doesNotContain(app.token()));

      settings.put("kintone.proxy.password", "s3cret-wrong");
      assertRefused("kintone.proxy.password", "407");
    }
  }

  @Test
  void aPasswordWorksBehindBasicAuthentication() throws IOException {
    start(options -> options);
    kintone.accounts().password("sales-01", SECRET).requireBasicAuth("gate", SECRET);
    settings.putAll(
        Map.of(
            "kintone.api.token", "", "kintone.username", "sales-01", "kintone.password", SECRET));
    assertRefused("kintone.basic.auth.username", "Basic");

    settings.putAll(
        Map.of("kintone.basic.auth.username", "gate", "kintone.basic.auth.password", SECRET));
    assertWrites();

    kintone.accounts().requireTwoFactor("sales-01");
    assertRefused("kintone.username", "two-factor");
    settings.put("kintone.password", "s3cret-wrong");
    assertRefused("kintone.password", "CB_WA01");
  }

  @Test
  void anOAuthTokenIsRenewedBeforeItExpiresAndARotatedRefreshTokenOutlivesTheClient()
      throws IOException {
    OAuthClient grant = startWithOAuth().lifetime(Duration.ofMinutes(30)).rotateRefreshTokens();

    assertWrites();
    kintone.clock().advance(Duration.ofMinutes(20));
    assertWrites();
    assertThat(grant.refreshes()).isEqualTo(1);

    kintone.clock().advance(Duration.ofMinutes(8));
    assertWrites();
    assertThat(grant.refreshes()).isEqualTo(2);
    assertThat(app.usage().writeCalls()).isEqualTo(3);
  }

  @Test
  void anOAuthTokenThatDiesEarlyIsReplacedAndARevokedGrantIsReported() throws IOException {
    OAuthClient grant = startWithOAuth();
    assertWrites();

    grant.expireAccessTokens();
    assertWrites();

    grant.revoke();
    assertRefused("kintone.oauth.refresh.token", "authorise the client again");
  }

  @Test
  void aWrongOAuthClientSecretIsNoFaultOfTheRefreshToken() throws IOException {
    startWithOAuth();
    settings.put("kintone.oauth.client.secret", "s3cret-wrong");

    assertRefused("kintone.oauth.client.secret", "client id and secret");
  }

  private void addClientCertificate() throws IOException, GeneralSecurityException {
    HeldCertificate user = new HeldCertificate.Builder().signedBy(AUTHORITY).build();
    KeyStore store = emptyStore("PKCS12");
    store.setKeyEntry(
        "user",
        user.keyPair().getPrivate(),
        FILE_SECRET.toCharArray(),
        new Certificate[] {user.certificate()});
    settings.put("kintone.ssl.keystore.location", save(store, "user.pfx"));
    settings.put("kintone.ssl.keystore.password", FILE_SECRET);
  }

  private OAuthClient startWithOAuth() throws IOException {
    start(options -> options);
    OAuthClient grant = kintone.accounts().addOAuthClient("client", "s3cret-of-client", "sales-01");
    settings.putAll(
        Map.of(
            "kintone.api.token",
            "",
            "kintone.oauth.client.id",
            "client",
            "kintone.oauth.client.secret",
            "s3cret-of-client",
            "kintone.oauth.refresh.token",
            grant.refreshToken()));
    return grant;
  }

  private void write() {
    CommonConfig config = Configs.of(settings);
    try (KintoneClient client = config.openClient(kintone.clock())) {
      client
          .app(configuredApp(config).access(), report -> {})
          .write(List.of(new WriteRequest.Insert(List.of(Map.of()))));
    }
  }

  private ConfiguredApp configuredApp(CommonConfig config) {
    return config.app(app.id(), "kintone.app", "kintone.topic.t.");
  }

  private void assertWrites() {
    int before = app.size();
    write();
    assertThat(app.size()).isEqualTo(before + 1);
  }

  private void assertRefused(String setting, String text) {
    KintoneException failure = catchThrowableOfType(KintoneException.class, this::write);
    CommonConfig config = Configs.of(settings);
    StringWriter trace = new StringWriter();
    failure.printStackTrace(new PrintWriter(trace));

    assertThat(failure.kind()).as(trace.toString()).isEqualTo(FailureKind.SETUP);
    assertThat(config.blame(configuredApp(config), failure).getMessage())
        .startsWith(setting + ": ")
        .contains(text);
    assertThat(trace.toString()).doesNotContain("s3cret", app.token());
  }

  private static KeyStore emptyStore(String type) throws IOException, GeneralSecurityException {
    KeyStore store = KeyStore.getInstance(type);
    store.load(null, null);
    return store;
  }

  private String save(KeyStore store, String name) throws IOException, GeneralSecurityException {
    try (OutputStream file = Files.newOutputStream(folder.resolve(name))) {
      store.store(file, FILE_SECRET.toCharArray());
    }
    return folder.resolve(name).toString();
  }
}
