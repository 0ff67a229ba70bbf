package io.github.kintoneconnect.source.sweep;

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
public record Seen(List<Stamp> stamps) {
  /** Bounds memory and the size of an offset. */
  public static final int CAPACITY = 20_000;

  public static final Seen EMPTY = new Seen(List.of());

  private static final Comparator<Stamp> BY_ID = Comparator.comparingLong(Stamp::id);

  /** The version that was emitted of the same record. */
  @Nullable Stamp earlier(Stamp stamp) {
    int index = Collections.binarySearch(stamps, stamp, BY_ID);
    return index < 0 ? null : stamps.get(index);
  }

  Seen with(List<Stamp> newer) {
    if (newer.isEmpty()) {
      return this;
    }
    List<Stamp> merged = new ArrayList<>(stamps);
    for (Stamp stamp : newer) {
      int index = Collections.binarySearch(stamps, stamp, BY_ID);
      if (index < 0) {
        merged.add(stamp);
      } else {
        merged.set(index, stamp);
      }
    }
    merged.sort(BY_ID);
    return new Seen(Collections.unmodifiableList(merged));
  }

  Seen without(Predicate<Stamp> dropped) {
    return stamps.stream().anyMatch(dropped)
        ? new Seen(stamps.stream().filter(dropped.negate()).toList())
        : this;
  }
}
