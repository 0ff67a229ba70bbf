package io.github.kintoneconnect.simulator;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class FaultsTest extends SimulatorFixture {
  @Test
  void rulesStrikeInOrderAndOnlyAsOftenAsAsked() {
    kintone.faults().on(ApiCall::isWrite).skipping(1).times(2).inject(Fault.databaseLocked());
    FaultRule outage =
        kintone.faults().on(call -> call.touches(app)).skipping(1).inject(Fault.html(503));

    assertThat(Stream.generate(() -> add("{}").outcome()).limit(4))
        .containsExactly("200", "400 GAIA_DA02", "400 GAIA_DA02", "503");
    outage.clear();
    assertThat(add("{}").status()).isEqualTo(200);
    assertThat(outage.hits()).isEqualTo(1);
    assertThat(app.size()).isEqualTo(2);
  }

  @Test
  void aSeedRepeatsItsFaults() {
    Supplier<List<Integer>> statuses =
        () -> {
          kintone.faults().clear();
          kintone.faults().onAnyCall().withProbability(0.5, 3).inject(Fault.tooManyRequests());
          return Stream.generate(() -> api.query(app, "").status()).limit(20).toList();
        };
    assertThat(statuses.get()).contains(200, 429).isEqualTo(statuses.get());
  }

  @Test
  void aWriteCommitsThoughItsResponseIsLostOrCutOff() throws IOException {
    kintone.faults().onAnyCall().once().inject(Fault.dropRequest());
    assertThat(rawInsert()).isEmpty();
    assertThat(app.size()).isZero();
    kintone.faults().onAnyCall().once().inject(Fault.loseResponse());
    assertThat(rawInsert()).isEmpty();
    kintone.faults().onAnyCall().once().inject(Fault.cutOffResponse());
    assertThat(rawInsert()).contains("Content-Length: 25").endsWith("{\"id\":\"2\",\"r");
    assertThat(app.size()).isEqualTo(2);
  }

  @Test
  void anAnswerCanComeBeforeItsCommitOrHideIt() {
    kintone.faults().onAnyCall().once().inject(Fault.commitAfter(Duration.ofMinutes(1)));
    assertThat(add("{}").status()).isEqualTo(200);
    kintone.faults().onAnyCall().once().inject(Fault.htmlAfterCommit(504));
    assertThat(add("{}").status()).isEqualTo(504);
    assertThat(app.ids()).containsExactly(2L);
    kintone.clock().advance(Duration.ofMinutes(1));
    assertThat(app.ids()).containsExactly(1L, 2L);
  }

  @Test
  void anInjectedErrorFillsASlotOnlyInABulkRequest() {
    kintone.faults().onAnyCall().inject(Fault.errorInBulk(5, 400, "GAIA_RE18"));
    String request = "{'method':'POST','api':'/k/v1/record.json','payload':{'app':1}}";
    assertThat(
            api.call("POST", "bulkRequest.json", "{'requests':[" + request + "," + request + "]}")
                .at("/results/1/code"))
        .isEqualTo("GAIA_RE18");
    assertThat(add("{}").outcome()).isEqualTo("400 GAIA_RE18");
  }

  @Test
  void sleptLatencyHoldsTheResponseAndLeavesTheClock() {
    kintone.latency(Latency.slept(3));
    long start = System.nanoTime();
    add("{}");
    assertThat(Duration.ofNanos(System.nanoTime() - start)).isGreaterThan(Duration.ofMillis(50));
    assertThat(kintone.clock().instant()).isEqualTo(START);
  }

  @Test
  void aSlowResponseWaitsInRealTime() {
    kintone.faults().onAnyCall().inject(Fault.slowResponse(Duration.ofMillis(100)));
    long start = System.nanoTime();

    assertThat(add("{}").status()).isEqualTo(200);
    assertThat(Duration.ofNanos(System.nanoTime() - start)).isGreaterThan(Duration.ofMillis(99));
  }

  @Test
  void aHeldRequestBlocksNoOther() throws Exception {
    var gate = new Gate();
    kintone.faults().onAnyCall().once().inject(Fault.holdRequest(gate));
    var held = CompletableFuture.supplyAsync(() -> add("{}"));
    gate.awaitArrival(Duration.ofMinutes(1));

    assertThat(add("{}").header("X-ConcurrencyLimit-Running")).isEqualTo("2");
    gate.open();
    assertThat(held.get(1, TimeUnit.MINUTES).at("/ids/0")).isEqualTo("2");
    assertThat(app.usage().overlappingWrites()).isEqualTo(1);
  }

  @Test
  void faultsCombineOnOneResponse() {
    app.seed(4, i -> Map.of());
    kintone.faults().onAnyCall().inject(Fault.after(call -> app.delete(4)));
    kintone.faults().onAnyCall().inject(Fault.concurrencyRunning(95));
    kintone.faults().onAnyCall().inject(Fault.filterAborted());

    var answer = api.query(app, "");
    assertThat(answer.ids()).containsExactly(4L, 3L);
    assertThat(answer.header("X-Cybozu-Warning")).contains("Filter aborted");
    assertThat(answer.header("X-ConcurrencyLimit-Running")).isEqualTo("95");
    assertThat(app.size()).isEqualTo(3);
  }

  @Test
  void latencyCanBeChargedToTheClockThatDatesResponses() {
    kintone.latency(Latency.chargedToClock(10));
    assertThat(add(Collections.nCopies(100, "{}").toArray(String[]::new)).header("Date"))
        .isEqualTo("Wed, 02 Apr 2025 09:00:47 GMT");
    assertThat(app.usage().serverTime()).isEqualTo(Duration.ofMillis(1700));
  }

  @Test
  void requestsAreCountedByUtcDayAndTheLogIsBounded() {
    kintone.logRequests(2);
    api.get("app.json?id=1");
    kintone.clock().set(Instant.parse("2025-04-03T00:00:00Z"));
    api.query(app, "limit 1");
    api.get("file.json?fileKey=x");

    assertThat(app.requestsByDay())
        .isEqualTo(Map.of(LocalDate.of(2025, 4, 2), 1L, LocalDate.of(2025, 4, 3), 1L));
    assertThat(kintone.requests())
        .extracting(call -> call.api() + " " + call.status())
        .containsExactly("records.json 200", "file.json 404");
    assertThat(kintone.requests().get(0).header("x-cybozu-api-token")).isEqualTo("[hidden]");
  }

  /** The JDK's client would hide a dropped connection by sending the request again. */
  private String rawInsert() throws IOException {
    try (var socket = new Socket(InetAddress.getLoopbackAddress(), kintone.port())) {
      socket
          .getOutputStream()
          .write(
              ("POST /k/v1/record.json HTTP/1.1\r\nX-Cybozu-API-Token: "
                      + app.token()
                      + "\r\nConnection: close\r\nContent-Type: application/json\r\nContent-Length: 9\r\n\r\n{\"app\":1}")
                  .getBytes(UTF_8));
      return new String(socket.getInputStream().readAllBytes(), UTF_8);
    }
  }
}
