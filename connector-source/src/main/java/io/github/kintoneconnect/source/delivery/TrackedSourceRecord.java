package io.github.kintoneconnect.source.delivery;

import io.github.kintoneconnect.source.offset.SegmentOffset;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.header.Header;
import org.apache.kafka.connect.source.SourceRecord;
import org.jspecify.annotations.Nullable;

/**
 * A message that knows whether the worker has taken its offset. The worker does that just before it
 * hands a message to the producer, and never for one that a transform or a converter has dropped.
 */
public final class TrackedSourceRecord extends SourceRecord {
  private volatile boolean offsetTaken;

  /** Takes the app's own partition. The offset of a segment brings another. */
  public TrackedSourceRecord(
      Map<String, ?> partition,
      Map<String, ?> offset,
      String topic,
      Struct key,
      @Nullable Struct value,
      Iterable<Header> headers) {
    // It has no timestamp of its own, as an old one would have retention delete it at once.
    super(
        segmentOffset(offset).<Map<String, ?>>map(SegmentOffset::partition).orElse(partition),
        offset,
        topic,
        null,
        key.schema(),
        key,
        value == null ? null : value.schema(),
        value,
        null,
        headers);
  }

  private static Optional<SegmentOffset> segmentOffset(Map<String, ?> offset) {
    return offset instanceof OffsetBarrier.GuardedOffset guarded
        ? guarded.segmentOffset()
        : Optional.empty();
  }

  /** A message's offset, which does not count as taking it. */
  public static Optional<SegmentOffset> peekOffset(SourceRecord message) {
    return message instanceof TrackedSourceRecord tracked
        ? tracked.guardedOffset().flatMap(OffsetBarrier.GuardedOffset::segmentOffset)
        : Optional.empty();
  }

  @Override
  public Map<String, ?> sourceOffset() {
    offsetTaken = true;
    segmentOffset(super.sourceOffset()).ifPresent(SegmentOffset::taken);
    return super.sourceOffset();
  }

  /** A transform's copy shares the offset, which does not count as taking it. */
  @Override
  public SourceRecord newRecord(
      String topic,
      Integer kafkaPartition,
      Schema keySchema,
      Object key,
      Schema valueSchema,
      Object value,
      Long timestamp,
      Iterable<Header> headers) {
    return new SourceRecord(
        sourcePartition(),
        super.sourceOffset(),
        topic,
        kafkaPartition,
        keySchema,
        key,
        valueSchema,
        value,
        timestamp,
        headers);
  }

  boolean wasGivenToProducer() {
    return offsetTaken;
  }

  Optional<OffsetBarrier.GuardedOffset> guardedOffset() {
    return super.sourceOffset() instanceof OffsetBarrier.GuardedOffset offset
        ? Optional.of(offset)
        : Optional.empty();
  }

  /** Under exactly-once the worker keys a map by every message, and must not walk its content. */
  @Override
  public int hashCode() {
    return System.identityHashCode(this);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other;
  }
}
