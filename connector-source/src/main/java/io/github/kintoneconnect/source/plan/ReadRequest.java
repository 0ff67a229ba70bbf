package io.github.kintoneconnect.source.plan;

import io.github.kintoneconnect.source.deletes.IdRange;
import java.time.Instant;
import java.util.List;

/** The next thing to do for an app. */
public sealed interface ReadRequest {
  /** One for each kind of request, so that a switch over them is exhaustive. */
  enum Kind {
    NEWEST_RECORD,
    SNAPSHOT_PAGE,
    CHANGES_PAGE,
    COUNT_IDS,
    RECORDS_BY_ID,
    EMIT_DELETIONS
  }

  Kind kind();

  /** Read the record with the highest id, whatever the filter. */
  record NewestRecord() implements ReadRequest {
    @Override
    public Kind kind() {
      return Kind.NEWEST_RECORD;
    }
  }

  /** Read a page of all matching records above an id. */
  record SnapshotPage(long afterId) implements ReadRequest {
    @Override
    public Kind kind() {
      return Kind.SNAPSHOT_PAGE;
    }
  }

  /**
   * Read a page of the matching records above an id that are recently updated or above {@code
   * knownId}.
   */
  record ChangesPage(Instant since, long knownId, long afterId) implements ReadRequest {
    @Override
    public Kind kind() {
      return Kind.CHANGES_PAGE;
    }
  }

  /**
   * Count the matching records in a range, and list a page of their ids from the top.
   *
   * @param learnsKeys whether the topic holds the listed records although no offset knows of them,
   *     as after a start from a time
   */
  record CountIds(IdRange range, boolean learnsKeys) implements ReadRequest {
    @Override
    public Kind kind() {
      return Kind.COUNT_IDS;
    }
  }

  /** Read these records, if they match. */
  record RecordsById(List<Long> ids) implements ReadRequest {
    @Override
    public Kind kind() {
      return Kind.RECORDS_BY_ID;
    }
  }

  /** Emit deletions, which takes no call. */
  record EmitDeletions() implements ReadRequest {
    @Override
    public Kind kind() {
      return Kind.EMIT_DELETIONS;
    }
  }

  /** Whether this is part of a deletion check, which scans need not wait for. */
  default boolean isDeletionCheck() {
    return switch (kind()) {
      case COUNT_IDS, RECORDS_BY_ID, EMIT_DELETIONS -> true;
      case NEWEST_RECORD, SNAPSHOT_PAGE, CHANGES_PAGE -> false;
    };
  }
}
