package io.github.kintoneconnect.source.scan;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The emitted versions that scans will read again.
 *
 * @param versions in the order of their ids, one for each
 */
public record EmittedRevisions(List<RecordVersion> versions) {
  /** Bounds memory and the size of an offset. */
  public static final int CAPACITY = 20_000;

  public static final EmittedRevisions EMPTY = new EmittedRevisions(List.of());

  private static final Comparator<RecordVersion> BY_ID =
      Comparator.comparingLong(RecordVersion::id);

  /** The version that was emitted of the same record. */
  @Nullable RecordVersion earlier(RecordVersion version) {
    int index = Collections.binarySearch(versions, version, BY_ID);
    return index < 0 ? null : versions.get(index);
  }

  /** The revision that was emitted of a record, or 0 if it is not among these. */
  public long of(long id) {
    RecordVersion emitted = earlier(new RecordVersion(id, 0, Instant.EPOCH));
    return emitted == null ? 0 : emitted.revision();
  }

  EmittedRevisions with(List<RecordVersion> newer) {
    if (newer.isEmpty()) {
      return this;
    }
    List<RecordVersion> merged = new ArrayList<>(versions);
    for (RecordVersion version : newer) {
      int index = Collections.binarySearch(versions, version, BY_ID);
      if (index < 0) {
        merged.add(version);
      } else {
        merged.set(index, version);
      }
    }
    merged.sort(BY_ID);
    return new EmittedRevisions(Collections.unmodifiableList(merged));
  }

  EmittedRevisions without(Predicate<RecordVersion> dropped) {
    return versions.stream().anyMatch(dropped)
        ? new EmittedRevisions(versions.stream().filter(dropped.negate()).toList())
        : this;
  }
}
