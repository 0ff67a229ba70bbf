package io.github.kintoneconnect.webhook;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class RefusalsTest extends WebhookFixture {
  static Stream<Arguments> badRequests() {
    String chunked = head("POST", PATH, "Transfer-Encoding: chunked");
    return Stream.of(
        Arguments.of(
            "a short secret",
            request("POST", PATH.substring(0, PATH.length() - 1), DELETION),
            403,
            "wrong-secret"),
        Arguments.of("a long secret", request("POST", PATH + "/", DELETION), 403, "wrong-secret"),
        Arguments.of(
            "a broken escape", request("POST", PATH + "%z", DELETION), 403, "wrong-secret"),
        Arguments.of(
            "no secret, and a body that never comes",
            head("POST", "/kintone/", "Content-Length: 99"),
            403,
            "wrong-secret"),
        Arguments.of("a prefix", request("POST", "/proxy" + PATH, DELETION), 404, "wrong-path"),
        Arguments.of("GET", request("GET", PATH, ""), 405, "wrong-method"),
        Arguments.of("no body", head("POST", PATH, "Accept: */*"), 400, "bad-request"),
        Arguments.of("an empty body", request("POST", PATH, ""), 400, "bad-request"),
        Arguments.of("bad JSON", request("POST", PATH, DELETION + "}"), 400, "bad-request"),
        Arguments.of(
            "deep nesting",
            request("POST", PATH, "{\"a\":" + "[".repeat(100_000)),
            400,
            "bad-request"),
        Arguments.of(
            "a command",
            request("POST", PATH, "{\"type\":\"X\",\"command\":\"snapshot\",\"app\":\"12\"}"),
            400,
            "bad-request"),
        Arguments.of("no HTTP", PATH + "\r\n\r\n", 400, "bad-request"),
        Arguments.of(
            "long headers",
            head("POST", PATH, ("X: " + "x".repeat(4000) + "\r\n").repeat(5) + "Y: y"),
            431,
            "bad-request"),
        Arguments.of(
            "a declared 2 MB and one",
            head("POST", PATH, "Content-Length: 2097153"),
            413,
            "body-too-large"),
        Arguments.of(
            "chunks over 2 MB",
            chunked + ("100000\r\n" + " ".repeat(0x100000) + "\r\n").repeat(3),
            413,
            "body-too-large"),
        Arguments.of(
            "too large for Kafka",
            request("POST", PATH, padded("x".repeat(1_500_000))),
            413,
            "message-too-large"),
        Arguments.of(
            "too large once escaped",
            request("POST", PATH, padded("\\\"".repeat(300_000))),
            413,
            "message-too-large"));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("badRequests")
  void aBadRequestIsRefusedAtOnceAndTheTaskGoesOn(
      String name, String request, int status, String metric) throws Exception {
    start();
    assertThat(connect().send(request).status()).as(name).isEqualTo(status);
    assertThat(metric(metric + "-total")).isEqualTo(1);
    assertThat(metric("buffered-bytes")).isZero();
    assertStillServes();
  }

  @Test
  void aLowerProducerLimitIsRespected() throws Exception {
    start("producer.override.max.request.size", "20000");
    assertThat(post(padded("x".repeat(20_000))).status()).isEqualTo(413);
  }

  @Test
  void chunksAnEscapedSecretAQueryAndExpectContinueAreTaken() throws Exception {
    start();
    RawCaller caller =
        connect()
            .send(
                head(
                    "POST",
                    PATH.replace("=", "%3D") + "?from=kintone",
                    "Transfer-Encoding: chunked\r\nExpect: 100-continue"));
    assertThat(caller.status()).isEqualTo(100);
    caller.send("5\r\n{\"typ\r\n7\r\ne\":\"X\"}\r\n0\r\n\r\n");
    task.commitRecord(poll(1).get(0), WRITTEN);
    assertThat(caller.rest()).contains("HTTP/1.1 200");
  }

  @Test
  void onlyTheFirstOfPipelinedRequestsIsTaken() throws Exception {
    start();
    RawCaller caller = connect().send(request("POST", PATH, padded("")).repeat(3));
    task.commitRecord(poll(1).get(0), WRITTEN);
    assertThat(caller.rest()).containsOnlyOnce("HTTP/1.1").contains("200", "Connection: close");
    assertStillServes();
  }

  @Test
  void aCallerThatStallsOrTricklesIsCutOffAtItsDeadline() throws Exception {
    start();
    RawCaller silent = connect();
    RawCaller halfAHead = connect().send("POST /kin");
    RawCaller trickling = connect().send(head("POST", PATH, "Content-Length: 100") + "{");
    until(() -> metric("connections") == 3 && metric("buffered-bytes") == 1);
    assertStillServes();

    clock.advance(Duration.ofSeconds(4));
    trickling.send(" ");
    until(() -> metric("buffered-bytes") == 2);
    clock.advance(Duration.ofSeconds(2));
    assertThat(List.of(silent.status(), halfAHead.status(), trickling.status()))
        .containsExactly(0, 0, 408);
    assertThat(List.of(metric("stalled-total"), metric("buffered-bytes"))).containsExactly(3L, 0L);
    clock.advance(Duration.ofSeconds(3));
    until(() -> metric("connections") == 0);
  }

  @Test
  void idleConnectionsMakeRoomForACallAndNeverDisplaceOne() throws Exception {
    start("webhook.queue.size", "2");
    RawCaller waiting = post(DELETION);
    SourceRecord message = poll(1).get(0);
    for (int i = 0; i < WebhookServer.SPARE_CONNECTIONS + 21; i++) {
      connect();
    }
    until(() -> metric("connections-evicted-total") == 20);
    assertStillServes();
    task.commitRecord(message, WRITTEN);
    assertThat(waiting.status()).isEqualTo(200);
  }

  @Test
  void unfinishedBodiesShareACapAndGiveItBackWhenTheyHangUp() throws Exception {
    start();
    String unfinished = head("POST", PATH, "Content-Length: 2000001") + " ".repeat(2_000_000);
    List<RawCaller> callers = new ArrayList<>();
    for (int i = 0; i < 12; i++) {
      callers.add(connect().send(unfinished));
    }
    until(() -> metric("queue-full-total") >= 4);
    assertThat(metric("buffered-bytes")).isLessThanOrEqualTo(WebhookCallQueue.MAX_BYTES);
    for (RawCaller caller : callers) {
      caller.close();
    }
    until(() -> metric("buffered-bytes") == 0 && metric("connections") == 0);
    assertStillServes();
  }

  @Test
  void theLogWarnsOnceAMinuteAndShowsNoSecretOrValueAtAnyLevel() throws Exception {
    PrintStream original = System.err;
    var log = new ByteArrayOutputStream();
    System.setErr(new PrintStream(log, true, UTF_8));
    try {
      start();
      for (Arguments bad : badRequests().toList()) {
        assertThat(connect().send((String) bad.get()[1]).status()).isGreaterThanOrEqualTo(400);
      }
      assertThat(post("{\"type\": 社外秘}").status()).isEqualTo(400);
      assertStillServes();
      task.stop();
    } finally {
      System.setErr(original);
    }
    assertThat(log.toString(UTF_8))
        .contains("DEBUG")
        .doesNotContain(SECRET.substring(0, 10), "社外秘");
    assertThat(
            log.toString(UTF_8)
                .lines()
                .filter(line -> line.contains("WARN") && line.contains("403")))
        .hasSize(1);
  }
}
