package io.github.kintoneconnect.webhook;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.WebhookCounts;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Date;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import okhttp3.tls.HandshakeCertificates;
import okhttp3.tls.HeldCertificate;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WebhookMessagesTest extends WebhookFixture {
  @AutoClose
  private final KintoneSimulator kintone = KintoneSimulator.builder().clock(clock).start();

  private final SimulatedApp app =
      kintone.createApp(
          AppSpec.named("受注").id(12).japanese().statuses("新規", "完了").fields(Field.text("件名")));

  @Test
  void eachKindOfEventBecomesATypedMessageWithItsWholeBody() {
    start();
    List<String> bodies = new ArrayList<>();
    app.addWebhook(bodies::add);
    app.addWebhook(URI.create("http://127.0.0.1:" + port + PATH));
    app.skipIds(6);
    List<Struct> values = new ArrayList<>();
    for (Runnable edit :
        List.<Runnable>of(
            () -> app.insert(Map.of("件名", "見積 😀")),
            () -> app.update(7, Map.of()),
            () -> app.changeStatus(7, "完了"),
            () -> app.addComment(7, "確認"),
            () -> app.delete(7))) {
      edit.run();
      SourceRecord message = poll(1).get(0);
      task.commitRecord(message, WRITTEN);
      Struct value = (Struct) message.value();
      values.add(value);
      assertThat(message.topic()).isEqualTo("kintone-events");
      assertThat(message.key()).hasToString("Struct{app=12,recordId=7}");
      assertThat(headers(message))
          .isEqualTo(
              Map.of(
                  "kintone.event",
                  value.get("type"),
                  "kintone.app",
                  "12",
                  "kintone.record.id",
                  "7"));
    }

    assertThat(kintone.webhooks().flush().accepted()).isEqualTo(10);
    assertThat(values)
        .map(
            value ->
                value.get("type")
                    + " "
                    + value.get("revision")
                    + " "
                    + value.get("commentId")
                    + " "
                    + ((Date) value.get("eventTime")).toInstant())
        .containsExactly(
            "ADD_RECORD 1 null 2025-04-02T09:00:00Z",
            "UPDATE_RECORD 2 null 2025-04-02T09:00:00Z",
            "UPDATE_STATUS 4 null 2025-04-02T09:00:00Z",
            "ADD_RECORD_COMMENT null 1 2025-04-02T09:00:30Z",
            "DELETE_RECORD null null 2025-04-02T09:00:30Z");
    // Each of an app's webhooks gets a notification id of its own.
    assertThat(values)
        .map(value -> value.getString("body").replace(value.getString("id"), ""))
        .isEqualTo(bodies.stream().map(body -> body.replaceFirst("[0-9a-f-]{36}", "")).toList());
  }

  @Test
  void anUnknownEventIsPassedOnWithTheEventHeader() throws IOException {
    start();
    String body =
        "{\"type\":\"ARCHIVE_SPACE\",\"app\":[1],\"recordId\":\"ABC-1\",\"deletedAt\":\"soon\"}";
    post(body);
    SourceRecord message = poll(1).get(0);
    assertThat(headers(message)).isEqualTo(Map.of("kintone.event", "ARCHIVE_SPACE"));
    assertThat(((Struct) message.value()).get("body")).isEqualTo(body);
    assertThat(message.key()).hasToString("Struct{}");
  }

  @Test
  void aKeystoreMakesThePortSpeakOnlyHttps(@TempDir Path folder) throws Exception {
    HeldCertificate certificate =
        new HeldCertificate.Builder().addSubjectAlternativeName("127.0.0.1").build();
    start(
        "webhook.ssl.keystore.location",
        WebhookValidationTest.keystore(folder, certificate, true),
        "webhook.ssl.keystore.password",
        "pass");
    assertThat(post(DELETION).rest()).doesNotContain("HTTP");
    until(() -> metric("connections") == 0);
    RawCaller noHandshake = connect();
    until(() -> metric("connections") == 1);
    clock.advance(Duration.ofSeconds(6));
    until(() -> metric("connections") == 0);
    noHandshake.close();

    kintone
        .webhooks()
        .trust(
            new HandshakeCertificates.Builder()
                .addTrustedCertificate(certificate.certificate())
                .build()
                .sslContext());
    app.addWebhook(URI.create("https://127.0.0.1:" + port + PATH));
    app.addWebhook(URI.create("https://127.0.0.1:" + port + PATH + "x"));
    app.insert(Map.of("件名", "あ".repeat(60_000)));
    task.commitRecord(poll(1).get(0), WRITTEN);
    assertThat(kintone.webhooks().flush()).isEqualTo(new WebhookCounts(2, 0, 0, 0, 0, 1, 1));
    assertThat(metric("wrong-secret-total")).isEqualTo(1);
  }

  private static Map<String, Object> headers(SourceRecord message) {
    Map<String, Object> headers = new HashMap<>();
    message.headers().forEach(header -> headers.put(header.key(), header.value()));
    return headers;
  }
}
