package io.github.kintoneconnect.source.offset;

import java.util.BitSet;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Supplier;

/**
 * Gives each segment of a chain a partition. One is used again only when the worker has stored a
 * chain that does not need it, or a crash could leave neither the old state nor the new.
 */
final class SegmentPartitions {
  /** Reading the stored chain back costs as much as loading it, so it waits for this share more. */
  private static final int SEGMENTS_PER_CHECK = 8;

  private final NavigableMap<Long, Held> bySegment = new TreeMap<>();
  private final Supplier<Optional<SegmentHeader>> lastStored;
  private long highestStored;
  private long nextCheck;

  private record Held(int partition, int bytes) {}

  /** Takes what finds the last segment of the chain that the worker has stored whole. */
  SegmentPartitions(Supplier<Optional<SegmentHeader>> lastStored) {
    this.lastStored = lastStored;
  }

  void hold(long segment, int partition, int bytes) {
    bySegment.put(segment, new Held(partition, bytes));
  }

  /** What the finished segments from a given one on hold, before compression. */
  long bytesFrom(long segment) {
    return bySegment.tailMap(segment).values().stream().mapToLong(Held::bytes).sum();
  }

  /**
   * Whether Kafka is known to have every message before a segment. Only then may a chain begin
   * there. The worker commits each partition without waiting for the others, so nothing but the
   * chain keeps a restart from passing a message that was still on its way.
   *
   * @param current the segment that is being written
   */
  boolean isDeliveredBefore(long segment, long current) {
    if (highestStored < segment) {
      readBack(current);
    }
    return highestStored >= segment;
  }

  /**
   * The lowest free partition, for the segment after the current one, whose chain begins at {@code
   * first}. Never the app's own.
   */
  int allocate(long current, long first) {
    if (bySegment.firstKey() < first) {
      readBack(current);
    }
    BitSet used = new BitSet();
    bySegment.values().forEach(held -> used.set(held.partition()));
    return used.nextClearBit(1);
  }

  private void readBack(long current) {
    if (current >= nextCheck) {
      nextCheck = current + Math.max(1, bySegment.size() / SEGMENTS_PER_CHECK);
      lastStored
          .get()
          .ifPresent(
              stored -> {
                highestStored = Math.max(highestStored, stored.number());
                bySegment.headMap(stored.first()).clear();
              });
    }
  }
}
