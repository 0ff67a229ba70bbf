package io.github.kintoneconnect.source;

import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.connect.source.SourceRecord;
import org.apache.kafka.connect.source.SourceTaskContext;
import org.apache.kafka.connect.storage.OffsetStorageReader;

/** A worker's offset store. Like a worker, it reads only the last offset that it was given. */
final class StoredOffsets implements SourceTaskContext, OffsetStorageReader {
  private final Map<Map<String, ?>, Map<String, ?>> stored = new HashMap<>();

  void acknowledge(SourceRecord message) {
    stored.put(message.sourcePartition(), message.sourceOffset());
  }

  void set(long app, Map<String, ?> offset) {
    stored.put(Map.of("app", Long.toString(app)), offset);
  }

  Map<String, Object> of(long app) {
    return offset(Map.of("app", Long.toString(app)));
  }

  @Override
  public Map<String, String> configs() {
    return Map.of();
  }

  @Override
  public OffsetStorageReader offsetStorageReader() {
    return this;
  }

  @Override
  public <T> Map<String, Object> offset(Map<String, T> partition) {
    Map<String, ?> offset = stored.get(partition);
    return offset == null ? null : new HashMap<>(offset);
  }

  @Override
  public <T> Map<Map<String, T>, Map<String, Object>> offsets(
      Collection<Map<String, T>> partitions) {
    Map<Map<String, T>, Map<String, Object>> found = new HashMap<>();
    partitions.forEach(partition -> found.put(partition, offset(partition)));
    return found;
  }

  /** The offsets of every partition, as the worker's API lists them. */
  Map<Map<String, ?>, Map<String, ?>> all() {
    return stored;
  }
}
