package io.github.kintoneconnect.webhook;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.List;
import javax.management.JMException;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.Test;

class AcknowledgementTest extends WebhookFixture {
  @Test
  void eachOfTwoEqualCallsIsAnsweredByWhatBecameOfItsOwnMessage() throws Exception {
    start();
    RawCaller first = post(DELETION);
    SourceRecord one = poll(1).get(0);
    RawCaller second = post(DELETION);
    SourceRecord other = poll(1).get(0);
    assertThat(one).isNotEqualTo(other);

    task.commitRecord(other, null);
    assertThat(second.status()).isEqualTo(500);
    assertThat(second.rest()).contains("A transform dropped it");
    assertThat(first.hasAnswer()).isFalse();
    task.commitRecord(one, WRITTEN);
    assertThat(first.status()).isEqualTo(200);
    assertThat(
            List.of(
                metric("written-total"),
                metric("dropped-total"),
                metric("queued-calls"),
                metric("buffered-bytes")))
        .containsExactly(1L, 1L, 0L, 0L);
  }

  @Test
  void aFullQueueGives503UntilKafkaConfirms() throws Exception {
    start("webhook.queue.size", "2");
    post(DELETION);
    post(DELETION);
    List<SourceRecord> messages = poll(2);
    assertThat(post(DELETION).status()).isEqualTo(503);
    assertThat(metric("queue-full-total")).isEqualTo(1);

    messages.forEach(message -> task.commitRecord(message, WRITTEN));
    assertStillServes();
  }

  @Test
  void theQueueIsBoundedInBytesToo() throws Exception {
    start();
    String large = padded("x".repeat(950_000));
    for (int queued = 1; queued <= 17; queued++) {
      post(large);
      long expected = queued;
      until(() -> metric("queued-calls") == expected);
    }
    assertThat(post(large).status()).isEqualTo(503);
    assertThat(metric("buffered-bytes")).isLessThanOrEqualTo(WebhookCallQueue.MAX_BYTES);
  }

  @Test
  void anUnconfirmedCallGets503AndItsMessageIsStillSent() throws Exception {
    start("webhook.queue.size", "1");
    RawCaller caller = post(DELETION);
    until(() -> metric("queued-calls") == 1);
    clock.advance(Duration.ofSeconds(21));
    assertThat(caller.status()).isEqualTo(503);
    assertThat(caller.rest()).contains("It may still be written");

    // The worker never reports on it, and it must not hold the queue's only place for good.
    assertThat(poll(1)).hasSize(1);
    until(() -> metric("queued-calls") == 0);
    assertStillServes();
  }

  @Test
  void aCallerThatHangsUpLosesNothing() throws Exception {
    start();
    RawCaller caller = post(DELETION);
    until(() -> metric("queued-calls") == 1);
    caller.close();
    task.commitRecord(poll(1).get(0), WRITTEN);
    until(() -> metric("connections") == 0);
    assertThat(metric("written-total")).isEqualTo(1);
    assertStillServes();
  }

  @Test
  void stoppingAnswers503AndFreesThePortAndTheMBean() throws Exception {
    start();
    RawCaller polled = post(DELETION);
    poll(1);
    RawCaller queued = post(DELETION);
    until(() -> metric("queued-calls") == 2);
    task.stop();

    assertThat(List.of(polled.status(), queued.status())).containsOnly(503);
    assertThatThrownBy(() -> metric("queued-calls")).isInstanceOf(JMException.class);
    try (ServerSocket successor = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
      assertThat(successor.isBound()).isTrue();
    }
  }

  @Test
  void aTaskWaitsForItsPredecessorsPortAndLeavesItsMBeanAlone() throws Exception {
    KintoneWebhookTask predecessor = new KintoneWebhookTask(clock);
    predecessor.start(settings);
    assertThat(post("[]").status()).isEqualTo(400);
    start();
    assertThat(task.poll()).isEmpty();
    assertThat(metric("bad-request-total")).isEqualTo(1);

    predecessor.stop();
    assertThat(task.poll()).isEmpty();
    assertStillServes();
    assertThat(metric("bad-request-total")).isZero();
  }

  @Test
  void aPortThatStaysTakenFailsTheTaskWithTheFix() throws Exception {
    try (ServerSocket taken = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
      start();
      clock.advance(Duration.ofSeconds(31));
      assertThatThrownBy(task::poll)
          .hasMessageContainingAll("127.0.0.1 port " + taken.getLocalPort(), "Set webhook.port");
    }
  }
}
