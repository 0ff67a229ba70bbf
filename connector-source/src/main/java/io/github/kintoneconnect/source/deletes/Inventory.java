package io.github.kintoneconnect.source.deletes;

/**
 * The ids that the topic holds.
 *
 * @param live those believed to be in the app
 * @param missing those that an answer lacked, and whose deletion has not been emitted
 * @param complete false while the app has older records that were passed over and are not listed
 *     here yet
 */
public record Inventory(IdSet live, IdSet missing, boolean complete, Holdback holdback) {
  public static final Inventory UNKNOWN = new Inventory(IdSet.EMPTY, IdSet.EMPTY, false);

  public Inventory(IdSet live, IdSet missing, boolean complete) {
    this(live, missing, complete, Holdback.NONE);
  }

  public Inventory found(IdSet ids) {
    IdSet left = missing.minus(ids);
    return new Inventory(
        live.plus(ids), left, complete, left.isEmpty() ? holdback.released() : holdback);
  }

  /** After an answer that held every id of a range. */
  public Inventory listed(IdRange range, IdSet present) {
    IdSet gone = live.within(range).minus(present);
    return new Inventory(live.minus(gone), missing.plus(gone), complete, holdback);
  }

  public Inventory deleted(IdSet ids) {
    return new Inventory(live, missing.minus(ids), complete, holdback);
  }

  /** Without deletes, only the ids that sweeps will meet again are worth keeping. */
  public Inventory keepingAbove(long id) {
    return new Inventory(live.within(IdRange.above(id)), IdSet.EMPTY, false, holdback.released());
  }

  public Inventory withComplete(boolean value) {
    return new Inventory(live, missing, value, holdback);
  }

  public Inventory with(Holdback next) {
    return new Inventory(live, missing, complete, next);
  }

  public long size() {
    return live.size() + missing.size();
  }

  public int byteSize() {
    return live.byteSize() + missing.byteSize();
  }
}
