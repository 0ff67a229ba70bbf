package io.github.kintoneconnect.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.node.NullNode;
import java.io.IOException;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/** A message that was read from a topic. */
public final class Message {
  private static final ObjectReader EXACT_JSON =
      RestApi.JSON
          .reader()
          .with(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
          .without(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES);

  private final ConsumerRecord<byte[], byte[]> record;

  Message(ConsumerRecord<byte[], byte[]> record) {
    this.record = record;
  }

  public int partition() {
    return record.partition();
  }

  public long offset() {
    return record.offset();
  }

  public Instant timestamp() {
    return Instant.ofEpochMilli(record.timestamp());
  }

  public boolean isTombstone() {
    return record.value() == null;
  }

  public byte @Nullable [] key() {
    return record.key();
  }

  public byte @Nullable [] value() {
    return record.value();
  }

  public @Nullable String keyText() {
    return text(record.key());
  }

  public @Nullable String valueText() {
    return text(record.value());
  }

  /** As {@link #valueJson}, for the key. */
  public JsonNode keyJson() {
    return json(record.key());
  }

  /** The value as it was written, schema envelope and all; a null node for a tombstone. */
  public JsonNode valueJson() {
    return json(record.value());
  }

  /** The headers as text. Of several with one name, the last counts. */
  public Map<String, @Nullable String> headers() {
    Map<String, @Nullable String> headers = new LinkedHashMap<>();
    for (Header header : record.headers()) {
      headers.put(header.key(), text(header.value()));
    }
    return headers;
  }

  @Override
  public String toString() {
    return record.topic()
        + "-"
        + partition()
        + "@"
        + offset()
        + " "
        + keyText()
        + " = "
        + valueText()
        + " "
        + headers();
  }

  private static @Nullable String text(byte @Nullable [] bytes) {
    return bytes == null ? null : new String(bytes, UTF_8);
  }

  private JsonNode json(byte @Nullable [] bytes) {
    try {
      return bytes == null ? NullNode.getInstance() : EXACT_JSON.readTree(bytes);
    } catch (IOException e) {
      throw new ClusterException("Not JSON: " + this, e);
    }
  }
}
