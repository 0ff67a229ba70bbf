package io.github.kintoneconnect.source.delivery;

import io.github.kintoneconnect.source.offset.OffsetFormat;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.connect.errors.ConnectException;
import org.apache.kafka.connect.source.SourceRecord;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Deals with the messages that the worker reports as done although it has not written them. It uses
 * the same report for a message that a transform filtered, one that could not be converted, and one
 * that the producer refused. The last of these fails the task.
 */
public final class UnwrittenMessageHandler {
  private static final Logger LOG = LoggerFactory.getLogger(UnwrittenMessageHandler.class);

  private final boolean toleratesErrors;
  private final boolean hasTransforms;
  private final AtomicReference<@Nullable String> firstRefusal = new AtomicReference<>();

  /** Takes the task's settings, which include the connector's settings for the worker. */
  public UnwrittenMessageHandler(Map<String, String> settings) {
    this.toleratesErrors = setting(settings, "errors.tolerance").equalsIgnoreCase("all");
    this.hasTransforms = !setting(settings, "transforms").isEmpty();
  }

  /** Whether the worker may leave a message out, and its offset with it. */
  public boolean mayDropMessages() {
    return toleratesErrors || hasTransforms;
  }

  private static String setting(Map<String, String> settings, String name) {
    return Objects.requireNonNullElse(settings.get(name), "").strip();
  }

  /** The worker calls this from the task's thread or the producer's. */
  public void notWritten(SourceRecord message) {
    if (message instanceof TrackedSourceRecord tracked) {
      // A heartbeat that is lost loses no data.
      tracked
          .guardedOffset()
          .filter(OffsetBarrier.GuardedOffset::coversRecord)
          .ifPresent(offset -> notWritten(tracked, offset));
    }
  }

  private void notWritten(TrackedSourceRecord message, OffsetBarrier.GuardedOffset offset) {
    long app = OffsetFormat.app(message.sourcePartition());
    if (toleratesErrors && message.wasGivenToProducer()) {
      offset.markRefused();
      String refusal =
          "Kafka refused the message of record "
              + offset.recordId()
              + " of app "
              + app
              + " for the topic "
              + message.topic()
              + ". The worker's log has the cause, after \"failed to send record\". Nothing is lost: errors.tolerance=all would skip the record, so the task stops, and reads it again when it is restarted. If the message is too large, set oversized.record.mode=trim with a max.message.bytes below Kafka's limit, or raise producer.override.max.request.size and the topic's max.message.bytes, or leave the large field out with kintone.fields.";
      // A task that is paused or stopping is not polled again, so the log must say it too.
      if (firstRefusal.compareAndSet(null, refusal)) {
        LOG.error("{}", refusal);
      }
    } else if (hasTransforms) {
      LOG.debug(
          "Record {} of app {} was not written: a transform filtered it, or errors.tolerance skipped an error.",
          offset.recordId(),
          app);
    } else {
      LOG.warn(
          "Record {} of app {} could not be converted, and the worker skipped it because of errors.tolerance=all. Set errors.log.enable=true to see why, or errors.tolerance=none to stop at such a record.",
          offset.recordId(),
          app);
    }
  }

  /** Throws {@link ConnectException} once Kafka has refused a message. */
  public void throwIfRefused() {
    String refusal = firstRefusal.get();
    if (refusal != null) {
      throw new ConnectException(refusal);
    }
  }
}
