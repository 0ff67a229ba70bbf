package io.github.kintoneconnect.webhook;

import java.util.Locale;

/**
 * How a call ends: its status, the metric that counts it, and what the caller and the log are told.
 */
enum CallOutcome {
  WRITTEN(200, "Kafka has the message."),
  BAD_REQUEST(400, "The request is not a webhook."),
  WRONG_SECRET(403, "The secret in the URL is wrong. Give Kintone the value of webhook.secret."),
  WRONG_PATH(404, "The path must be /kintone/SECRET. A proxy must remove any prefix of its own."),
  WRONG_METHOD(405, "A webhook is a POST."),
  STALLED(408, "The request did not arrive within webhook.read.timeout.ms."),
  BODY_TOO_LARGE(413, "The body is over 2 MB."),
  MESSAGE_TOO_LARGE(
      413,
      "The message could exceed max.message.bytes. Raise that, with the producer's and the topic's limits."),
  DROPPED(
      500,
      "Kafka Connect did not write the message. A transform dropped it, or errors.tolerance=all skipped an error that the worker's log shows."),
  QUEUE_FULL(
      503,
      "Too many calls are waiting for Kafka. Check the brokers, and that the connector is not paused."),
  UNCONFIRMED(
      503,
      "Kafka did not confirm the message within webhook.ack.timeout.ms. It may still be written. Check the brokers, and that the connector is not paused."),
  STOPPING(503, "The task is stopping, and Kafka has not confirmed the message.");

  final int status;
  final String explanation;

  CallOutcome(int status, String explanation) {
    this.status = status;
    this.explanation = explanation;
  }

  String metricName() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-') + "-total";
  }
}
