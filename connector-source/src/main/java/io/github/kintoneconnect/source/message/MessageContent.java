package io.github.kintoneconnect.source.message;

import io.github.kintoneconnect.common.names.KeyValues;
import io.github.kintoneconnect.source.delivery.TrackedSourceRecord;
import io.github.kintoneconnect.source.keys.KeyOwnerIndex;
import io.github.kintoneconnect.source.offset.OffsetFormat;
import io.github.kintoneconnect.source.scan.MessageOperation;
import java.util.List;
import java.util.Map;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.header.ConnectHeaders;
import org.apache.kafka.connect.header.Headers;
import org.apache.kafka.connect.source.SourceRecord;
import org.jspecify.annotations.Nullable;

/** A message that has no offset yet. */
public record MessageContent(String topic, Struct key, @Nullable Struct value, Headers headers) {
  static MessageContent of(
      long app, String topic, MessageOperation op, Struct key, @Nullable Struct value) {
    ConnectHeaders headers = new ConnectHeaders();
    headers
        .addString(SourceRecordFactory.APP_HEADER, Long.toString(app))
        .addString(
            SourceRecordFactory.OPERATION_HEADER,
            switch (op) {
              case SNAPSHOT -> "snapshot";
              case CHANGE -> "change";
              case DELETE -> "delete";
            });
    return new MessageContent(topic, key, value, headers);
  }

  /** Says in headers what the conversion could not put into the value. */
  MessageContent noting(ConversionContext conversion) {
    List<String> unavailable = conversion.unavailableFields();
    if (!unavailable.isEmpty()) {
      headers.addString("kintone.unavailable.fields", NestedValueJson.of(unavailable));
    }
    if (!conversion.oddValues().isEmpty()) {
      headers.addString("kintone.odd.values", NestedValueJson.of(conversion.oddValues()));
    }
    return this;
  }

  /** Says in a header whose business key is deleted. */
  MessageContent ofRecord(long id) {
    headers.addString("kintone.record.id", Long.toString(id));
    return this;
  }

  /** Says in a header if the record lives on under another key. */
  public MessageContent because(KeyOwnerIndex.ReleaseReason reason) {
    if (reason == KeyOwnerIndex.ReleaseReason.KEY_CHANGED) {
      headers.addString(KeyValues.CHANGED_HEADER, "true");
    }
    return this;
  }

  public SourceRecord withOffset(long app, Map<String, ?> offset) {
    return new TrackedSourceRecord(OffsetFormat.partition(app), offset, topic, key, value, headers);
  }
}
