package io.github.kintoneconnect.simulator;

import java.time.Duration;
import java.time.Instant;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * The committed records of one range of ids, with a summary that lets a query skip or count them at
 * once.
 */
final class RecordBlock {
  static final int SIZE = 512;

  final long firstId;
  private final StoredRecord[] rows = new StoredRecord[SIZE];

  /**
   * What the search index holds of each record until the epoch millisecond in {@link #indexedAt}.
   */
  private final StoredRecord[] stale = new StoredRecord[SIZE];

  private final long[] indexedAt = new long[SIZE];
  private final BitSet hidden = new BitSet();
  private final BitSet shown = new BitSet();

  /** No record here was updated later, though none need be this recent. */
  long latestUpdate = Long.MIN_VALUE;

  RecordBlock(long firstId) {
    this.firstId = firstId;
  }

  long lastId() {
    return firstId + SIZE - 1;
  }

  int shownCount() {
    return shown.cardinality();
  }

  @Nullable StoredRecord committed(long id) {
    return rows[offset(id)];
  }

  @Nullable StoredRecord shown(long id) {
    return shown.get(offset(id)) ? committed(id) : null;
  }

  boolean isHidden(long id) {
    return hidden.get(offset(id));
  }

  void put(long id, @Nullable StoredRecord row) {
    rows[offset(id)] = row;
    shown.set(offset(id), row != null && !isHidden(id));
    if (row != null) {
      latestUpdate = Math.max(latestUpdate, row.updatedAt);
    }
  }

  /** The version of a record that {@code like} searches. */
  @Nullable StoredRecord searchable(long id, Instant now) {
    return now.toEpochMilli() < indexedAt[offset(id)] ? stale[offset(id)] : committed(id);
  }

  /** Keeps the search index as it is now for a record that is about to change. */
  void delayIndexing(long id, Instant now, Duration lag) {
    stale[offset(id)] = searchable(id, now);
    indexedAt[offset(id)] = now.plus(lag).toEpochMilli();
  }

  void hide(long id, boolean hide) {
    hidden.set(offset(id), hide);
    put(id, committed(id));
  }

  private int offset(long id) {
    return (int) (id - firstId);
  }
}
