package io.github.kintoneconnect.source.offset;

import java.util.BitSet;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.LongSupplier;

/**
 * Gives each segment of a chain a partition. One is used again only when the worker has stored a
 * chain that does not need it, or a crash could leave neither the old state nor the new.
 */
final class SegmentPartitions {
  /** Reading the stored chain back costs as much as loading it, so it waits for this share more. */
  private static final int SEGMENTS_PER_CHECK = 8;

  private final NavigableMap<Long, Held> bySegment = new TreeMap<>();
  private final LongSupplier firstStored;
  private long nextCheck;

  private record Held(int partition, int bytes) {}

  /** Takes what finds the oldest segment that the stored state needs. */
  SegmentPartitions(LongSupplier firstStored) {
    this.firstStored = firstStored;
  }

  void hold(long segment, int partition, int bytes) {
    bySegment.put(segment, new Held(partition, bytes));
  }

  /** What the finished segments from a given one on hold, before compression. */
  long bytesFrom(long segment) {
    return bySegment.tailMap(segment).values().stream().mapToLong(Held::bytes).sum();
  }

  /**
   * The lowest free partition, for a segment whose chain begins at {@code first}. Never the app's
   * own.
   */
  int allocate(long segment, long first) {
    if (bySegment.firstKey() < first && segment >= nextCheck) {
      nextCheck = segment + bySegment.size() / SEGMENTS_PER_CHECK;
      bySegment.headMap(Math.min(first, firstStored.getAsLong())).clear();
    }
    BitSet used = new BitSet();
    bySegment.values().forEach(held -> used.set(held.partition()));
    return used.nextClearBit(1);
  }
}
