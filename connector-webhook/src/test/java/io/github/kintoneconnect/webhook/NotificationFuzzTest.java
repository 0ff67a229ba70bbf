package io.github.kintoneconnect.webhook;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.SimulatorClock;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.kafka.connect.json.JsonConverter;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Damages real bodies at random, and holds the parser to what a JSON tree says of them. */
class NotificationFuzzTest {
  private static final int SEEDS = 5000;
  private static final ObjectMapper TREES =
      new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);
  private static final List<String> SNIPPETS =
      List.of(
          "{",
          "}",
          "[",
          "]",
          "\"",
          "\\",
          ",",
          ":",
          "\n",
          "\0",
          "null",
          "-1",
          "1e999",
          "9".repeat(19),
          "😀".repeat(900),
          "\\ud800",
          "\\u0001".repeat(100),
          "\"command\":\"poll\",",
          "\"comm\\u0061nd\":{},",
          "\"x\":{\"id\":\"99\",\"type\":\"Y\"},",
          "\"x\":" + "[".repeat(40) + "]".repeat(40) + ",",
          "+1000000000");

  @AutoClose private final JsonConverter converter = new JsonConverter();

  @BeforeEach
  void includeSchemas() {
    converter.configure(Map.of("schemas.enable", true), false);
  }

  @Test
  void aDamagedBodyIsRefusedOrReadRightAndNeverBecomesACommand() throws IOException {
    List<String> samples = samples();
    int accepted = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
      Random random = new Random(seed);
      byte[] body = damage(samples.get(random.nextInt(samples.size())), random);
      try {
        check(NotificationParser.parse(ByteBuffer.wrap(body)), body);
        accepted++;
      } catch (MalformedBodyException refusal) {
        assertThat(refusal).as("seed %d", seed).hasMessageMatching("The body [ -~]{10,100}");
      } catch (RuntimeException | AssertionError e) {
        throw new AssertionError("seed " + seed, e);
      }
    }
    assertThat(accepted).isBetween(SEEDS / 10, SEEDS * 9 / 10);
  }

  @Test
  void theSizeEstimateCoversTheLongestFields() throws Exception {
    String longest = "\\u0001".repeat(NotificationParser.MAX_TEXT_LENGTH);
    byte[] body = ("{\"type\":\"" + longest + "\",\"id\":\"" + longest + "\"}").getBytes(UTF_8);
    check(NotificationParser.parse(ByteBuffer.wrap(body)), body);
  }

  private void check(WebhookNotification notification, byte[] body) throws IOException {
    JsonNode tree = TREES.readTree(notification.body());
    assertThat(notification.body().getBytes(UTF_8)).isEqualTo(body);
    assertThat(tree.has("command")).isFalse();
    assertThat(notification.type()).isNotBlank().isEqualTo(tree.path("type").textValue());
    assertThat(notification.app()).isEqualTo(number(tree.at("/app/id")));
    assertThat(notification.revision()).isEqualTo(number(tree.at("/record/$revision/value")));
    assertThat(notification.recordId())
        .isEqualTo(
            number(tree.has("recordId") ? tree.get("recordId") : tree.at("/record/$id/value")));

    SourceRecord message = WebhookMessages.of("t", 1, notification, Instant.EPOCH);
    assertThat(message.headers().lastWithName("kintone.event").value())
        .isEqualTo(notification.type());
    long keyAndValue =
        converter.fromConnectData("t", message.keySchema(), message.key()).length
            + (long) converter.fromConnectData("t", message.valueSchema(), message.value()).length;
    long headersAndFraming = 700;
    assertThat(keyAndValue + headersAndFraming)
        .isLessThanOrEqualTo(WebhookMessages.largestSize(notification));
  }

  private static Long number(JsonNode node) {
    return node.asText().matches("[0-9]{1,18}") ? Long.valueOf(node.asText()) : null;
  }

  private static byte[] damage(String sample, Random random) {
    StringBuilder text = new StringBuilder(sample);
    for (int edits = random.nextInt(3); edits >= 0; edits--) {
      int at = random.nextInt(text.length());
      String snippet = SNIPPETS.get(random.nextInt(SNIPPETS.size()));
      switch (random.nextInt(4)) {
        case 0 -> text.delete(at, at + random.nextInt(12));
        case 1 -> text.insert(text.indexOf("{", at) + 1, snippet);
        case 2 -> text.insert(text.indexOf(":\"", at) + 2, snippet);
        default -> text.insert(at, snippet);
      }
    }
    byte[] bytes = text.toString().getBytes(UTF_8);
    if (random.nextInt(10) == 0) {
      bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
    }
    return bytes;
  }

  private static List<String> samples() {
    List<String> bodies = new ArrayList<>();
    try (KintoneSimulator kintone =
        KintoneSimulator.builder()
            .clock(SimulatorClock.manual(Instant.parse("2025-04-02T09:00:30Z")))
            .start()) {
      SimulatedApp app =
          kintone.createApp("受注", Field.text("command"), Field.table("明細", Field.users("type")));
      // The id and the port differ from run to run, and a seed must not.
      app.addWebhook(
          body ->
              bodies.add(
                  body.replaceFirst("[0-9a-f-]{36}", "id")
                      .replace(kintone.baseUrl(), "https://host")));
      long id =
          app.insert(
              Map.of("command", "見積 \"A\"", "明細", List.of(Map.of("type", List.of("sales-01")))));
      app.addComment(id, "確認\nします");
      app.delete(id);
    }
    return bodies;
  }
}
