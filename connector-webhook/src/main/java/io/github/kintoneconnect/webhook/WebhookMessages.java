package io.github.kintoneconnect.webhook;

import java.time.Instant;
import java.util.Date;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.data.Timestamp;
import org.apache.kafka.connect.source.SourceRecord;

/** The messages of the webhook topic. */
final class WebhookMessages {
  /**
   * Room for all but the body: the other fields at their longest, key, headers and JSON schemas.
   */
  static final int OVERHEAD_BYTES = 4096;

  private static final String CALL = "call";
  private static final Map<String, String> PARTITION = Map.of("source", "webhook");
  private static final Schema KEY =
      SchemaBuilder.struct()
          .name("kintone.webhook.Key")
          .field("app", Schema.OPTIONAL_INT64_SCHEMA)
          .field("recordId", Schema.OPTIONAL_INT64_SCHEMA)
          .build();
  private static final Schema VALUE =
      SchemaBuilder.struct()
          .name("kintone.webhook.Value")
          .field("type", Schema.STRING_SCHEMA)
          .field("id", Schema.OPTIONAL_STRING_SCHEMA)
          .field("app", Schema.OPTIONAL_INT64_SCHEMA)
          .field("recordId", Schema.OPTIONAL_INT64_SCHEMA)
          .field("revision", Schema.OPTIONAL_INT64_SCHEMA)
          .field("commentId", Schema.OPTIONAL_INT64_SCHEMA)
          .field("eventTime", Timestamp.builder().optional().build())
          .field("receivedAt", Timestamp.SCHEMA)
          .field("body", Schema.STRING_SCHEMA)
          .build();

  private WebhookMessages() {}

  /**
   * Makes a call's message. Its offset is never read back. It pairs an acknowledgement with its
   * call, and keeps two equal calls apart, which an exactly-once worker would acknowledge as one.
   */
  static SourceRecord of(String topic, long call, WebhookNotification notification, Instant now) {
    Instant eventTime = notification.eventTime();
    Struct key =
        new Struct(KEY).put("app", notification.app()).put("recordId", notification.recordId());
    Struct value =
        new Struct(VALUE)
            .put("type", notification.type())
            .put("id", notification.id())
            .put("app", notification.app())
            .put("recordId", notification.recordId())
            .put("revision", notification.revision())
            .put("commentId", notification.commentId())
            .put("eventTime", eventTime == null ? null : Date.from(eventTime))
            .put("receivedAt", Date.from(now))
            .put("body", notification.body());
    SourceRecord message =
        new SourceRecord(PARTITION, Map.of(CALL, call), topic, KEY, key, VALUE, value);
    // Always there, so that a reader can tell this from a command under any converter.
    message.headers().addString("kintone.event", notification.type());
    if (notification.app() != null) {
      message.headers().addString("kintone.app", notification.app().toString());
    }
    if (notification.recordId() != null) {
      message.headers().addString("kintone.record.id", notification.recordId().toString());
    }
    return message;
  }

  static long callOf(SourceRecord message) {
    return ((Number) Objects.requireNonNull(message.sourceOffset().get(CALL))).longValue();
  }

  /**
   * The most bytes that the message can take. The JSON converter needs the most, since it escapes
   * the body's quotes, line breaks and emoji.
   */
  static long largestSize(WebhookNotification notification) {
    return OVERHEAD_BYTES
        + notification.body().chars().mapToLong(WebhookMessages::escapedBytes).sum();
  }

  private static int escapedBytes(int character) {
    if (character < 0x80) {
      return character == '"' || character == '\\' || character < ' ' ? 2 : 1;
    }
    if (Character.isSurrogate((char) character)) {
      return 6;
    }
    return character < 0x800 ? 2 : 3;
  }
}
