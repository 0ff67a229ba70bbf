package io.github.kintoneconnect.webhook;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.common.validation.ConfigWarning;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import okhttp3.tls.HeldCertificate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WebhookValidationTest {
  private final Map<String, String> settings =
      new HashMap<>(Map.of("webhook.secret", WebhookFixture.SECRET));

  @Test
  void aSecretIsAllThatIsNeededAndThereIsOneTask() {
    assertThat(errors()).isEmpty();
    KintoneWebhookConnector connector = new KintoneWebhookConnector();
    connector.start(settings);
    assertThat(connector.taskConfigs(4)).containsExactly(settings);
    settings.clear();
    assertThat(errors()).singleElement().asString().contains("webhook.secret");
  }

  @ParameterizedTest
  @CsvSource({
    "webhook.secret,private-15-char,16 to 256 characters",
    "webhook.secret,private/0123456789,cannot stand in a URL",
    "webhook.topic,注文,not a topic name",
    "webhook.topic,..,not a topic name",
    "webhook.bind,0.0.0.0:8700,not an address",
    "webhook.bind,https://host/kintone/private,not an address",
    "webhook.port,70000,no more than 65535",
    "webhook.ssl.keystore.password,private,Set both",
    "webhook.ssl.keystore.locaton,private,Did you mean webhook.ssl.keystore.location?",
    "webhook.topic,,null"
  })
  void aMistakeIsExplainedWithoutTheSecret(String name, String value, String explanation) {
    settings.put(name, value);
    assertThat(errors()).singleElement().asString().contains(explanation).doesNotContain("private");
  }

  @ParameterizedTest
  @ValueSource(strings = {"0.0.0.0", "::", "[::1]", "localhost"})
  void addressesOfEachKindAreValid(String address) {
    settings.put("webhook.bind", address);
    assertThat(errors()).isEmpty();
  }

  @Test
  void anUnresolvedVariableIsNeverTakenAsTheSecret() {
    settings.put("webhook.secret", "${env:KINTONE_WEBHOOK_SECRET}");
    assertThat(errors()).anyMatch(error -> error.contains("config.providers"));
  }

  @Test
  void eachFaultOfAKeystoreIsToldApart(@TempDir Path folder) throws Exception {
    HeldCertificate certificate = new HeldCertificate.Builder().build();
    assertThat(errorsOfKeystore(keystore(folder, certificate, true), "pass")).isEmpty();
    assertThat(errorsOfKeystore(keystore(folder, certificate, true), "wrong"))
        .contains("password does not open");
    assertThat(errorsOfKeystore(keystore(folder, certificate, false), "pass"))
        .contains("holds no private key");
    assertThat(errorsOfKeystore(folder.resolve("none").toString(), "pass")).contains("is missing");
    assertThat(
            errorsOfKeystore(
                Files.writeString(folder.resolve("pem"), certificate.certificatePem()).toString(),
                "pass"))
        .contains("not a PKCS12 keystore");
  }

  @Test
  void settingsThatDelayOrRemoveMessagesAreWarnedOf() {
    settings.putAll(
        Map.of(
            "transaction.boundary",
            "interval",
            "topic.creation.default.cleanup.policy",
            "compact"));
    assertThat(WebhookConfigValidator.validate(settings).warnings())
        .map(ConfigWarning::setting)
        .containsExactly("transaction.boundary", "topic.creation.default.cleanup.policy");
  }

  static String keystore(Path folder, HeldCertificate held, boolean withKey) throws Exception {
    char[] password = "pass".toCharArray();
    KeyStore store = KeyStore.getInstance("PKCS12");
    store.load(null, null);
    if (withKey) {
      store.setKeyEntry(
          "server", held.keyPair().getPrivate(), password, new Certificate[] {held.certificate()});
    } else {
      store.setCertificateEntry("server", held.certificate());
    }
    Path file = folder.resolve("server.p12");
    try (OutputStream out = Files.newOutputStream(file)) {
      store.store(out, password);
    }
    return file.toString();
  }

  private String errorsOfKeystore(String location, String password) {
    settings.putAll(
        Map.of(
            "webhook.ssl.keystore.location", location, "webhook.ssl.keystore.password", password));
    return String.join("\n", errors());
  }

  private List<String> errors() {
    return new KintoneWebhookConnector()
        .validate(settings).configValues().stream()
            .flatMap(value -> value.errorMessages().stream())
            .toList();
  }
}
