package io.github.kintoneconnect.it.faults;

import java.util.Collection;
import io.github.kintoneconnect.source.keys.KeyOwnerList;
import org.apache.kafka.connect.storage.OffsetStorageReader;
import io.github.kintoneconnect.source.offset.SegmentedOffsets;
import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.kintoneconnect.cluster.Message;
import io.github.kintoneconnect.cluster.TopicReader;
import io.github.kintoneconnect.cluster.Topics;
import io.github.kintoneconnect.source.keys.KeyOwner;
import io.github.kintoneconnect.source.offset.OffsetFormat;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/**
 * Which records the source's committed offsets know, and under which keys. At least once, a key
 * that reached the topic after the last commit gets no tombstone if it goes while the task is dead.
 * The random edits avoid that case, and no other, by taking away only keys that are committed.
 */
final class CommittedKeys implements AutoCloseable, OffsetStorageReader {
  private static final ObjectMapper JSON = new ObjectMapper();

  private final TopicReader offsets;
private final Map<Map<String, String>, Map<String, Object>> stored = new HashMap<>();
  private final Map<Long, Set<KeyOwner>> byApp = new HashMap<>();

  CommittedKeys(Topics topics) {
    this.offsets = topics.follow(MirrorPipeline.OFFSETS);
  }

  boolean has(long app, KeyOwner record) {
    for (Message message : offsets.poll(Duration.ofMillis(1))) {
      stored.put(
          JSON.convertValue(message.keyJson().get(1), new TypeReference<>() {}),
          JSON.convertValue(message.valueJson(), new TypeReference<>() {}));
      byApp.remove(message.keyJson().at("/1/app").asLong());
    }
    return byApp.computeIfAbsent(app, this::load).contains(record);
  }

  private Set<KeyOwner> load(long app) {
    SegmentedOffsets loaded = new SegmentedOffsets(app, offset(OffsetFormat.partition(app)), this, false);
    return Set.copyOf(KeyOwnerList.of(loaded.state()).owners());
  }

  @Override
  public <T> Map<String, Object> offset(Map<String, T> partition) {
    return stored.get(partition);
  }

  @Override
  public <T> Map<Map<String, T>, Map<String, Object>> offsets(Collection<Map<String, T>> partitions) {
    Map<Map<String, T>, Map<String, Object>> found = new HashMap<>();
    partitions.forEach(partition -> found.put(partition, offset(partition)));
    return found;
  }

  @Override
  public void close() {
    offsets.close();
  }
}
