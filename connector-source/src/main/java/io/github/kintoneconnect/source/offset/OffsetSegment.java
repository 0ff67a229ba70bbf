package io.github.kintoneconnect.source.offset;

import java.util.Collections;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The changes that the offsets of one partition hold. Each offset has all of them up to its
 * message, so the last one that the worker stores is the finished segment.
 */
final class OffsetSegment {
  private final int partition;
  private final SegmentHeader header;
  private final Map<String, Object> keysOfFormat1;
  private final int bytesOfFormat1;
  private final StateChangeLog changes;

  /** Null once it is known which of that segment's offsets this one follows. */
  private @Nullable OffsetSegment previous;

  private String follows;
  private byte[] inherited = {};
  private @Nullable End taken;

  /**
   * An offset of this segment.
   *
   * @param sequence rises with each offset that a task makes
   * @param length of the changes that it holds
   */
  record End(String offsetId, long sequence, int length) {}

  /**
   * Starts a segment, or goes on with a stored one.
   *
   * @param header without the ids of offsets, unless it is stored
   * @param keysOfFormat1 what a migrated offset had of business keys, which it keeps as it is
   * @param previous if a new segment needs the one before it. That must have a taken offset, and no
   *     later changes than its last message's
   */
  OffsetSegment(
      int partition,
      SegmentHeader header,
      Map<String, Object> keysOfFormat1,
      StateChangeLog changes,
      @Nullable OffsetSegment previous) {
    this.partition = partition;
    this.header = header;
    this.keysOfFormat1 = keysOfFormat1;
    this.bytesOfFormat1 =
        keysOfFormat1.values().stream().mapToInt(text -> text.toString().length()).sum();
    this.changes = changes;
    this.previous = previous;
    this.follows = header.follows();
  }

  int partition() {
    return partition;
  }

  SegmentHeader header() {
    return header;
  }

  StateChangeLog changes() {
    return changes;
  }

  /** The size before compression. */
  int bytes() {
    return changes.size() + bytesOfFormat1;
  }

  /** The worker will store this offset, unless it takes a later one. */
  synchronized void taken(End end) {
    link();
    if (taken == null || end.sequence() > taken.sequence()) {
      taken = end;
    }
  }

  synchronized @Nullable End lastTaken() {
    return taken;
  }

  /**
   * The worker never stores the offset of a message that a transform drops. It handles messages in
   * order, so by the time it comes to this segment, the last offset of the previous one is known.
   * Whatever changed after that is stored here.
   */
  private void link() {
    OffsetSegment before = previous;
    if (before != null) {
      End end = Objects.requireNonNull(before.lastTaken());
      follows = end.offsetId();
      inherited = before.changes.between(end.length(), before.changes.size());
      previous = null;
    }
  }

  /** Makes an offset of format 2 from one that has only the position. */
  Map<String, Object> write(Map<String, Object> position, End end, boolean mayBeFollowed) {
    Map<String, Object> offset = OffsetFormat.withState(position);
    offset.putAll(keysOfFormat1);
    byte[] earlier;
    synchronized (this) {
      link();
      new SegmentHeader(
              header.chain(),
              header.number(),
              header.first(),
              end.offsetId(),
              follows,
              header.rewrite())
          .addTo(offset);
      earlier = inherited;
    }
    offset.put(SegmentHeader.STATE, StateChangeLog.pack(earlier, changes.between(0, end.length())));
    if (mayBeFollowed) {
      offset.put(SegmentHeader.CHECKSUM, SegmentHeader.checksum(offset));
    }
    return Collections.unmodifiableMap(offset);
  }
}
