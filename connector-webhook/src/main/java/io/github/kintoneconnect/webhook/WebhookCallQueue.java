package io.github.kintoneconnect.webhook;

import io.github.kintoneconnect.client.text.UserText;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.kafka.connect.source.SourceRecord;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The calls that wait for Kafka, bounded in number and in bytes. Callers are answered outside its
 * lock, since answering takes the HTTP library's.
 */
final class WebhookCallQueue {
  private static final Logger LOG = LoggerFactory.getLogger(WebhookCallQueue.class);

  /** For the bodies that wait here, and as much again for those that are being read. */
  static final int MAX_BYTES = 16 * 1024 * 1024;

  private record PendingCall(
      SourceRecord message, long bytes, Instant deadline, CompletableFuture<CallOutcome> outcome) {}

  private final String topic;
  private final int capacity;
  private final int maxMessageBytes;
  private final Duration ackTimeout;
  private final Clock clock;
  private final Map<Long, PendingCall> notPolled = new LinkedHashMap<>();
  private final Map<Long, PendingCall> polled = new HashMap<>();
  private long lastCall;
  private boolean closed;

  WebhookCallQueue(WebhookConfig config, Clock clock) {
    this.topic = config.topic();
    this.capacity = config.queueSize();
    this.maxMessageBytes = config.maxMessageBytes();
    this.ackTimeout = config.ackTimeout();
    this.clock = clock;
  }

  /** Queues a call's message, and tells how the call ends. */
  CompletableFuture<CallOutcome> submit(WebhookNotification notification) {
    long bytes = WebhookMessages.largestSize(notification);
    // A message that the producer refuses would fail the task.
    return bytes > maxMessageBytes
        ? CompletableFuture.completedFuture(CallOutcome.MESSAGE_TOO_LARGE)
        : enqueue(notification, bytes);
  }

  /** The messages that the worker has not had yet, in order of arrival. */
  synchronized List<SourceRecord> poll(Duration wait) throws InterruptedException {
    long deadline = System.nanoTime() + wait.toNanos();
    while (notPolled.isEmpty() && !closed && deadline - System.nanoTime() > 0) {
      TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
    }
    List<SourceRecord> messages = notPolled.values().stream().map(PendingCall::message).toList();
    polled.putAll(notPolled);
    notPolled.clear();
    return messages;
  }

  void finish(SourceRecord message, CallOutcome outcome) {
    PendingCall call;
    synchronized (this) {
      call = polled.remove(WebhookMessages.callOf(message));
    }
    if (call != null) {
      call.outcome().complete(outcome);
    }
  }

  /**
   * Answers the calls that have waited too long. Kintone does not call again, so a message stays
   * queued. One that the worker has is forgotten: under exactly-once, it reports those that a
   * transform dropped only with a later commit, which a full queue would never allow.
   */
  void answerOverdue() {
    Instant now = clock.instant();
    List<PendingCall> overdue;
    synchronized (this) {
      overdue = all().filter(call -> now.isAfter(call.deadline())).toList();
      polled.values().removeIf(call -> now.isAfter(call.deadline()));
    }
    overdue.forEach(call -> call.outcome().complete(CallOutcome.UNCONFIRMED));
  }

  /** Refuses the calls that wait, and all later ones. */
  void close() {
    List<PendingCall> waiting;
    synchronized (this) {
      closed = true;
      waiting = all().toList();
      notPolled.clear();
      polled.clear();
      notifyAll();
    }
    waiting.forEach(call -> call.outcome().complete(CallOutcome.STOPPING));
  }

  synchronized int size() {
    return notPolled.size() + polled.size();
  }

  synchronized long bytes() {
    return all().mapToLong(PendingCall::bytes).sum();
  }

  private synchronized CompletableFuture<CallOutcome> enqueue(
      WebhookNotification notification, long bytes) {
    if (closed || size() >= capacity || bytes() + bytes > MAX_BYTES) {
      return CompletableFuture.completedFuture(
          closed ? CallOutcome.STOPPING : CallOutcome.QUEUE_FULL);
    }
    Instant now = clock.instant();
    lastCall++;
    var call =
        new PendingCall(
            WebhookMessages.of(topic, lastCall, notification, now),
            bytes,
            now.plus(ackTimeout),
            new CompletableFuture<>());
    notPolled.put(lastCall, call);
    notifyAll();
    if (LOG.isDebugEnabled()) {
      LOG.debug(
          "Queued {} of app {}, record {}, for {}",
          UserText.quote(notification.type()),
          notification.app(),
          notification.recordId(),
          topic);
    }
    return call.outcome();
  }

  private Stream<PendingCall> all() {
    return Stream.concat(notPolled.values().stream(), polled.values().stream());
  }
}
