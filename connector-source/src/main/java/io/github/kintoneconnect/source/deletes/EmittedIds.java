package io.github.kintoneconnect.source.deletes;

/**
 * The ids that the topic holds.
 *
 * @param live those believed to be in the app
 * @param missing those that an answer lacked, and whose deletion has not been emitted
 * @param complete false while the app has older records that were passed over and are not listed
 *     here yet
 */
public record EmittedIds(IdSet live, IdSet missing, boolean complete, HeldDeletions heldDeletions) {
  public static final EmittedIds UNKNOWN = new EmittedIds(IdSet.EMPTY, IdSet.EMPTY, false);

  public EmittedIds(IdSet live, IdSet missing, boolean complete) {
    this(live, missing, complete, HeldDeletions.NONE);
  }

  public EmittedIds found(IdSet ids) {
    IdSet left = missing.minus(ids);
    return new EmittedIds(
        live.plus(ids), left, complete, left.isEmpty() ? heldDeletions.released() : heldDeletions);
  }

  /** After an answer that held every id of a range. */
  public EmittedIds listed(IdRange range, IdSet present) {
    return lost(live.within(range).minus(present));
  }

  /** After an answer that lacked these live ids. */
  public EmittedIds lost(IdSet gone) {
    return new EmittedIds(live.minus(gone), missing.plus(gone), complete, heldDeletions);
  }

  public EmittedIds deleted(IdSet ids) {
    return new EmittedIds(live, missing.minus(ids), complete, heldDeletions);
  }

  /** Without deletes, only the ids that scans will meet again are worth keeping. */
  public EmittedIds keepingAbove(long id) {
    return new EmittedIds(
        live.within(IdRange.above(id)), IdSet.EMPTY, false, heldDeletions.released());
  }

  public EmittedIds withComplete(boolean value) {
    return new EmittedIds(live, missing, value, heldDeletions);
  }

  public EmittedIds with(HeldDeletions next) {
    return new EmittedIds(live, missing, complete, next);
  }

  public long size() {
    return live.size() + missing.size();
  }

  public int byteSize() {
    return live.byteSize() + missing.byteSize();
  }
}
