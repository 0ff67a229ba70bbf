package io.github.kintoneconnect.source.plan;

import io.github.kintoneconnect.source.deletes.IdRange;
import java.time.Instant;
import java.util.List;

/** The next thing to do for an app. */
public sealed interface ReadRequest {
  /** Read the record with the highest id, whatever the filter. */
  record Newest() implements ReadRequest {}

  /** Read a page of all matching records above an id. */
  record All(long afterId) implements ReadRequest {}

  /**
   * Read a page of the matching records above an id that are recently updated or above the known
   * id.
   */
  record Changes(Instant since, long knownId, long afterId) implements ReadRequest {}

  /**
   * Count the matching records in a range, and list a page of their ids from the top.
   *
   * @param adopts whether the topic holds the listed records although no offset knows of them, as
   *     after a start from a time
   */
  record Count(IdRange range, boolean adopts) implements ReadRequest {}

  /** Read these records, if they match. */
  record Fetch(List<Long> ids) implements ReadRequest {}

  /** Emit deletions, which takes no call. */
  record Conclude() implements ReadRequest {}

  /** Whether this is part of the search for deletions, which sweeps need not wait for. */
  default boolean isAudit() {
    return this instanceof Count || this instanceof Fetch || this instanceof Conclude;
  }
}
