package io.github.kintoneconnect.source.scan;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The emitted versions that sweeps will read again.
 *
 * @param stamps in the order of their ids, one for each
 */
public record EmittedRevisions(List<RecordVersion> stamps) {
  /** Bounds memory and the size of an offset. */
  public static final int CAPACITY = 20_000;

  public static final EmittedRevisions EMPTY = new EmittedRevisions(List.of());

  private static final Comparator<RecordVersion> BY_ID =
      Comparator.comparingLong(RecordVersion::id);

  /** The version that was emitted of the same record. */
  @Nullable RecordVersion earlier(RecordVersion stamp) {
    int index = Collections.binarySearch(stamps, stamp, BY_ID);
    return index < 0 ? null : stamps.get(index);
  }

  EmittedRevisions with(List<RecordVersion> newer) {
    if (newer.isEmpty()) {
      return this;
    }
    List<RecordVersion> merged = new ArrayList<>(stamps);
    for (RecordVersion stamp : newer) {
      int index = Collections.binarySearch(stamps, stamp, BY_ID);
      if (index < 0) {
        merged.add(stamp);
      } else {
        merged.set(index, stamp);
      }
    }
    merged.sort(BY_ID);
    return new EmittedRevisions(Collections.unmodifiableList(merged));
  }

  EmittedRevisions without(Predicate<RecordVersion> dropped) {
    return stamps.stream().anyMatch(dropped)
        ? new EmittedRevisions(stamps.stream().filter(dropped.negate()).toList())
        : this;
  }
}
