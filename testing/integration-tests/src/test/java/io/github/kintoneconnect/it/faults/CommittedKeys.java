package io.github.kintoneconnect.it.faults;

import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.kintoneconnect.cluster.Message;
import io.github.kintoneconnect.cluster.TopicReader;
import io.github.kintoneconnect.cluster.Topics;
import io.github.kintoneconnect.source.keys.KeyOwner;
import io.github.kintoneconnect.source.keys.KeyOwnerIndex;
import io.github.kintoneconnect.source.offset.OffsetFormat;
import io.github.kintoneconnect.source.offset.SegmentedOffsets;
import io.github.kintoneconnect.source.state.SourceState;
import io.github.kintoneconnect.source.state.StateSection;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.connect.storage.OffsetStorageReader;

/**
 * Which records the source's committed offsets know, and under which keys. At least once, a key
 * that reached the topic after the last commit gets no tombstone if it goes while the task is dead.
 * The random edits avoid that case, and no other, by taking away only keys that are committed.
 */
final class CommittedKeys implements AutoCloseable, OffsetStorageReader {
  private static final ObjectMapper JSON = new ObjectMapper();

  private final String connector;
  private final TopicReader offsets;
  private final Map<Map<String, String>, Map<String, Object>> stored = new HashMap<>();
  private final Map<Long, SourceState> byApp = new HashMap<>();

  CommittedKeys(Topics topics, String connector) {
    this.connector = connector;
    this.offsets = topics.follow(MirrorPipeline.OFFSETS);
  }

  boolean has(long app, KeyOwner record) {
    for (Message message : offsets.poll(Duration.ofMillis(1))) {
      if (!message.keyJson().get(0).asText().equals(connector)) {
        continue;
      }
      stored.put(
          JSON.convertValue(message.keyJson().get(1), new TypeReference<>() {}),
          JSON.convertValue(message.valueJson(), new TypeReference<>() {}));
      byApp.remove(message.keyJson().at("/1/app").asLong());
    }
    SourceState state = byApp.computeIfAbsent(app, this::load);
    return KeyOwnerIndex.storedField(state).isEmpty()
        ? state.get(StateSection.ROW_COUNTS, record.id()) != null
        : record.equals(KeyOwner.stored(state, record.id()));
  }

  private SourceState load(long app) {
    return new SegmentedOffsets(app, offset(OffsetFormat.partition(app)), this, false).state();
  }

  @Override
  public <T> Map<String, Object> offset(Map<String, T> partition) {
    return stored.get(partition);
  }

  @Override
  public <T> Map<Map<String, T>, Map<String, Object>> offsets(
      Collection<Map<String, T>> partitions) {
    Map<Map<String, T>, Map<String, Object>> found = new HashMap<>();
    partitions.forEach(partition -> found.put(partition, offset(partition)));
    return found;
  }

  @Override
  public void close() {
    offsets.close();
  }
}
