package io.github.kintoneconnect.source.message;

import io.github.kintoneconnect.source.delivery.TrackedSourceRecord;
import java.time.Instant;
import java.util.Map;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.header.ConnectHeaders;
import org.apache.kafka.connect.source.SourceRecord;

/** Builds heartbeats: messages whose only purpose is to have the worker store an offset. */
public final class HeartbeatMessages {
  private static final Schema KEY =
      SchemaBuilder.struct()
          .name("kintone.heartbeat.Key")
          .field("app", Schema.INT64_SCHEMA)
          .build();
  private static final Schema VALUE =
      SchemaBuilder.struct()
          .name("kintone.heartbeat.Value")
          .field("app", Schema.INT64_SCHEMA)
          .field("ts_ms", Schema.INT64_SCHEMA)
          .build();

  private final long app;
  private final String topic;

  public HeartbeatMessages(long app, String topic) {
    this.app = app;
    this.topic = topic;
  }

  /**
   * A heartbeat for any offset partition of the app. It has a key, so its topic may be compacted.
   */
  public SourceRecord carrying(Map<String, ?> partition, Map<String, ?> offset, Instant now) {
    return new TrackedSourceRecord(
        partition,
        offset,
        topic,
        new Struct(KEY).put("app", app),
        new Struct(VALUE).put("app", app).put("ts_ms", now.toEpochMilli()),
        new ConnectHeaders()
            .addString(SourceRecordFactory.APP_HEADER, Long.toString(app))
            .addString(SourceRecordFactory.OPERATION_HEADER, "heartbeat"));
  }
}
