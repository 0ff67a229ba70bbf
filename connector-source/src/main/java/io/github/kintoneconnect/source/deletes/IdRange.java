package io.github.kintoneconnect.source.deletes;

/** The ids above {@code after}, up to and including {@code upTo}. */
public record IdRange(long after, long upTo) {
  public static IdRange above(long id) {
    return new IdRange(id, IdSet.MAX_ID);
  }

  public boolean isEmpty() {
    return upTo <= after;
  }
}
