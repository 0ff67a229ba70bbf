package io.github.kintoneconnect.webhook;

import io.github.kintoneconnect.common.PluginVersion;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.connect.errors.ConnectException;
import org.apache.kafka.connect.source.SourceRecord;
import org.apache.kafka.connect.source.SourceTask;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Holds the port, hands each call's message to the worker, and answers once Kafka has it. */
public final class KintoneWebhookTask extends SourceTask {
  private static final Logger LOG = LoggerFactory.getLogger(KintoneWebhookTask.class);
  private static final Duration POLL_WAIT = Duration.ofMillis(250);

  /** A worker starts a task even if its predecessor is slow to stop and still holds the port. */
  private static final Duration WAIT_FOR_PORT = Duration.ofSeconds(30);

  private record StartedTask(WebhookConfig config, WebhookCallQueue queue, Instant portDeadline) {}

  private final Clock clock;
  private volatile @Nullable StartedTask started;
  private volatile @Nullable WebhookServer server;
  private boolean warnedOfPort;

  public KintoneWebhookTask() {
    this(Clock.systemUTC());
  }

  KintoneWebhookTask(Clock clock) {
    this.clock = clock;
  }

  @Override
  public String version() {
    return PluginVersion.current();
  }

  @Override
  public void start(Map<String, String> settings) {
    WebhookConfig config = new WebhookConfig(settings);
    StartedTask task =
        new StartedTask(
            config, new WebhookCallQueue(config, clock), clock.instant().plus(WAIT_FOR_PORT));
    started = task;
    try {
      tryToListen(task);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new ConnectException("Interrupted while opening the webhook port.", e);
    }
  }

  @Override
  public List<SourceRecord> poll() throws InterruptedException {
    StartedTask task = Objects.requireNonNull(started);
    WebhookServer listening = server;
    if (listening == null) {
      tryToListen(task);
    } else if (!listening.isListening()) {
      throw new ConnectException(
          "The webhook server no longer listens on port "
              + task.config().port()
              + ". Check that the worker has memory and file descriptors left, and restart the task.");
    }
    return task.queue().poll(POLL_WAIT);
  }

  /**
   * Under exactly-once this follows the transaction's commit. There is no metadata if a transform
   * dropped the message, or if {@code errors.tolerance=all} skipped it.
   */
  @Override
  public void commitRecord(SourceRecord message, @Nullable RecordMetadata metadata) {
    Objects.requireNonNull(started)
        .queue()
        .finish(message, metadata == null ? CallOutcome.DROPPED : CallOutcome.WRITTEN);
  }

  @Override
  public void stop() {
    WebhookServer listening = server;
    if (listening != null) {
      listening.close();
      LOG.info(
          "{}: stopped listening for webhooks",
          Objects.requireNonNull(started).config().connectorName());
    }
  }

  private void tryToListen(StartedTask task) throws InterruptedException {
    WebhookConfig config = task.config();
    String address = config.bindAddress() + " port " + config.port();
    try {
      server = WebhookServer.listen(config, task.queue(), clock);
      LOG.info(
          "{}: listening for webhooks on {}, for the topic {}",
          config.connectorName(),
          address,
          config.topic());
    } catch (IOException e) {
      String problem = "Cannot listen for webhooks on " + address + " (" + e.getMessage() + ").";
      if (clock.instant().isAfter(task.portDeadline())) {
        throw new ConnectException(
            problem
                + " Set "
                + WebhookSettings.PORT
                + " to a port that is free on every worker, and "
                + WebhookSettings.BIND
                + " to an address that each of them has.",
            e);
      }
      if (!warnedOfPort) {
        warnedOfPort = true;
        LOG.warn(
            "{}: {} Trying again for {} s.",
            config.connectorName(),
            problem,
            WAIT_FOR_PORT.toSeconds());
      }
    }
  }
}
