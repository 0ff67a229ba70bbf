package io.github.kintoneconnect.source.offset;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.kafka.connect.storage.OffsetStorageReader;

/**
 * A worker without exactly-once, which may die when it has stored only some partitions' offsets.
 */
final class PartlyStoredOffsets implements OffsetStorageReader {
  final Map<Map<String, ?>, Map<String, Object>> stored = new HashMap<>();
  private final Map<Map<String, ?>, List<SegmentOffset>> uncommitted = new LinkedHashMap<>();

  void take(SegmentOffset offset) {
    offset.taken();
    uncommitted.computeIfAbsent(offset.partition(), unused -> new ArrayList<>()).add(offset);
  }

  void commit() {
    uncommitted.forEach(
        (partition, taken) -> stored.put(partition, new HashMap<>(taken.get(taken.size() - 1))));
    uncommitted.clear();
  }

  /**
   * Each partition is left with its latest offset, an earlier one, or the one that it had. Returns
   * the offsets after those, whose messages may never have reached Kafka.
   */
  List<SegmentOffset> die(Random random) {
    List<SegmentOffset> undelivered = new ArrayList<>();
    uncommitted.forEach(
        (partition, taken) -> {
          int count = random.nextInt(3) > 0 ? taken.size() : random.nextInt(taken.size());
          if (count > 0) {
            stored.put(partition, new HashMap<>(taken.get(count - 1)));
          }
          undelivered.addAll(taken.subList(count, taken.size()));
        });
    uncommitted.clear();
    return undelivered;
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
}
