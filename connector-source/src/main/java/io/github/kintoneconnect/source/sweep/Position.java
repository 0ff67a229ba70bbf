package io.github.kintoneconnect.source.sweep;

import io.github.kintoneconnect.source.deletes.IdSet;
import io.github.kintoneconnect.source.deletes.Inventory;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/**
 * All that is known of what the topic holds: the content of an offset. An older position is as safe
 * to resume from as a newer one, as long as no message lies between them.
 *
 * @param since every version updated before this minute has been emitted
 * @param sweep the one under way, if any
 * @param selection a fingerprint of the filter and field list that the topic was filled with
 * @param snapshotAt when the last snapshot ended or reading began, on the server's clock
 */
public record Position(
    Instant since,
    KnownIds known,
    @Nullable Sweep sweep,
    Seen seen,
    Inventory inventory,
    String selection,
    Instant snapshotAt) {

  public static Position beforeSnapshot(String selection) {
    return new Position(
        Instant.EPOCH,
        KnownIds.upTo(0),
        Sweep.SNAPSHOT,
        Seen.EMPTY,
        Inventory.UNKNOWN,
        selection,
        Instant.EPOCH);
  }

  /** The start for the changes from a given time on, in an app that has reached a given id. */
  public static Position from(Instant since, long highestId, String selection, Instant serverTime) {
    return new Position(
        since.truncatedTo(ChronoUnit.MINUTES),
        KnownIds.upTo(highestId),
        null,
        Seen.EMPTY,
        Inventory.UNKNOWN,
        selection,
        serverTime);
  }

  /**
   * This position under a filter and field list that may have changed.
   *
   * @param reread whether a change calls for a snapshot; if not, records that now match are only
   *     listed
   */
  public Position selecting(String wanted, boolean reread) {
    if (selection.equals(wanted)) {
      return this;
    }
    return new Position(
        since,
        known,
        reread ? Sweep.SNAPSHOT : sweep,
        seen,
        inventory.withComplete(false),
        wanted,
        snapshotAt);
  }

  public Position with(Sweep next) {
    return new Position(since, known, next, seen, inventory, selection, snapshotAt);
  }

  public Position with(Inventory next) {
    return new Position(since, known, sweep, seen, next, selection, snapshotAt);
  }

  Position with(Seen next) {
    return new Position(since, known, sweep, next, inventory, selection, snapshotAt);
  }

  /** After deletions are emitted. A record that comes back is then new, whatever its revision. */
  public Position deleted(IdSet ids) {
    return with(inventory.deleted(ids)).with(seen.without(stamp -> ids.contains(stamp.id())));
  }
}
