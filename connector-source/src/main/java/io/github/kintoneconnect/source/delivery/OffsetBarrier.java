package io.github.kintoneconnect.source.delivery;

import io.github.kintoneconnect.source.offset.SegmentOffset;
import java.util.AbstractMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one app's stored offset behind the first record that Kafka has refused.
 *
 * <p>With {@code errors.tolerance=all}, the worker treats a refused message as written, and goes on
 * to commit its offset or a later one. It reads an offset's content only at the commit, though, and
 * it reports the refusal first. So from then on, every offset at or after that record reads as the
 * position before it.
 */
public final class OffsetBarrier {
  private static final long NO_RECORD = 0;

  private long issued;
  private volatile @Nullable RecordOffsets firstRefused;

  /** For the next record, given the offset from which a task would read it again. */
  public RecordOffsets nextRecord(long recordId, Map<String, Object> offsetBefore) {
    return new RecordOffsets(recordId, issued++, offsetBefore);
  }

  /** Guards the offset of a heartbeat, which must not pass a refused record either. */
  public GuardedOffset withoutRecord(Map<String, Object> offset) {
    return nextRecord(NO_RECORD, offset).guard(offset);
  }

  private synchronized void stopBefore(RecordOffsets refused) {
    RecordOffsets first = firstRefused;
    if (first == null || refused.sequence < first.sequence) {
      firstRefused = refused;
    }
  }

  /** Makes the offsets of one record's messages: the tombstones of its keys, and its own. */
  public final class RecordOffsets {
    private final long recordId;
    private final long sequence;
    private final Map<String, Object> before;

    private RecordOffsets(long recordId, long sequence, Map<String, Object> before) {
      this.recordId = recordId;
      this.sequence = sequence;
      this.before = before;
    }

    public GuardedOffset guard(Map<String, Object> offset) {
      return new GuardedOffset(this, offset);
    }
  }

  /** A message's offset, unless this record or an earlier one has been refused. */
  public final class GuardedOffset extends AbstractMap<String, Object> {
    private final RecordOffsets record;
    private final Map<String, Object> offset;

    private GuardedOffset(RecordOffsets record, Map<String, Object> offset) {
      this.record = record;
      this.offset = offset;
    }

    Optional<SegmentOffset> segmentOffset() {
      return offset instanceof SegmentOffset ofSegment ? Optional.of(ofSegment) : Optional.empty();
    }

    boolean coversRecord() {
      return record.recordId != NO_RECORD;
    }

    long recordId() {
      return record.recordId;
    }

    void markRefused() {
      stopBefore(record);
    }

    @Override
    public Set<Map.Entry<String, Object>> entrySet() {
      RecordOffsets refused = firstRefused;
      return refused != null && refused.sequence <= record.sequence && isInSegmentOf(refused)
          ? refused.before.entrySet()
          : offset.entrySet();
    }

    /**
     * A later segment is left as it is. No restart uses it, as the offset that it follows is never
     * stored. In its partition, the position before the refused record could be committed while
     * earlier messages are still on their way.
     */
    private boolean isInSegmentOf(RecordOffsets refused) {
      return !(offset instanceof SegmentOffset own && refused.before instanceof SegmentOffset other)
          || own.partition().equals(other.partition());
    }

    /** Hashing the content would build it, which takes a segment of the state. */
    @Override
    public int hashCode() {
      return System.identityHashCode(this);
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return this == other;
    }
  }
}
