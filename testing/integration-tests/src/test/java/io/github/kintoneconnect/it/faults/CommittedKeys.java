package io.github.kintoneconnect.it.faults;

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
final class CommittedKeys implements AutoCloseable {
  private static final ObjectMapper JSON = new ObjectMapper();

  private final TopicReader offsets;
  private final Map<Long, Set<KeyOwner>> byApp = new HashMap<>();

  CommittedKeys(Topics topics) {
    this.offsets = topics.follow(MirrorPipeline.OFFSETS);
  }

  boolean has(long app, KeyOwner record) {
    for (Message message : offsets.poll(Duration.ofMillis(1))) {
      long id = message.keyJson().at("/1/app").asLong();
      Map<String, Object> offset = JSON.convertValue(message.valueJson(), new TypeReference<>() {});
      byApp.put(id, Set.copyOf(OffsetFormat.read(id, offset).keys().owners()));
    }
    return byApp.getOrDefault(app, Set.of()).contains(record);
  }

  @Override
  public void close() {
    offsets.close();
  }
}
