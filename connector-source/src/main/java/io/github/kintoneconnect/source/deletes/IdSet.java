package io.github.kintoneconnect.source.deletes;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** An immutable, compressed set of record ids. */
public final class IdSet {
  /** Ids count up from 1, so an app would need a year of inserts at full speed to get here. */
  public static final long MAX_ID = Integer.MAX_VALUE;

  public static final IdSet EMPTY = new IdSet(new RoaringBitmap());

  private final RoaringBitmap bits;

  private IdSet(RoaringBitmap bits) {
    bits.runOptimize();
    this.bits = bits;
  }

  public static IdSet of(Collection<Long> ids) {
    RoaringBitmap bits = new RoaringBitmap();
    ids.forEach(id -> bits.add(Math.toIntExact(id)));
    return new IdSet(bits);
  }

  /**
   * Reads what {@link #toBytes} wrote.
   *
   * @throws IOException if the bytes are anything else
   */
  public static IdSet fromBytes(byte[] bytes) throws IOException {
    RoaringBitmap bits = new RoaringBitmap();
    boolean sound;
    try {
      bits.deserialize(ByteBuffer.wrap(bytes));
      sound = bits.validate() && (bits.isEmpty() || (bits.first() > 0 && bits.last() > 0));
    } catch (RuntimeException e) {
      // The library reports bad input with whatever exception its reader runs into.
      throw new IOException("not a set of ids", e);
    }
    if (!sound) {
      throw new IOException("not a set of ids");
    }
    return new IdSet(bits);
  }

  /** The portable Roaring format, which every version of the library reads. */
  public byte[] toBytes() {
    ByteBuffer bytes = ByteBuffer.allocate(byteSize());
    bits.serialize(bytes);
    return bytes.array();
  }

  public int byteSize() {
    return bits.serializedSizeInBytes();
  }

  public boolean isEmpty() {
    return bits.isEmpty();
  }

  public long size() {
    return bits.getLongCardinality();
  }

  public boolean contains(long id) {
    return id <= MAX_ID && bits.contains((int) id);
  }

  /** The highest id, or 0 if there is none. */
  public long highest() {
    return isEmpty() ? 0 : bits.last();
  }

  /** The lowest id above the given one, or 0 if there is none. */
  public long nextAbove(long id) {
    return id >= MAX_ID ? 0 : Math.max(0, bits.nextValue((int) id + 1));
  }

  /** The id that has so many above it, or 0 if the set is too small. */
  public long belowTop(int count) {
    return size() > count ? bits.select((int) (size() - count - 1)) : 0;
  }

  public List<Long> lowest(int count) {
    return Arrays.stream(bits.limit(count).toArray()).asLongStream().boxed().toList();
  }

  public IdSet plus(IdSet other) {
    return other.isEmpty() ? this : new IdSet(RoaringBitmap.or(bits, other.bits));
  }

  public IdSet minus(IdSet other) {
    return RoaringBitmap.intersects(bits, other.bits)
        ? new IdSet(RoaringBitmap.andNot(bits, other.bits))
        : this;
  }

  public IdSet filter(LongPredicate kept) {
    return new IdSet(RoaringBitmap.bitmapOf(bits.stream().filter(kept::test).toArray()));
  }

  public IdSet within(IdRange range) {
    return count(range) == 0
        ? EMPTY
        : new IdSet(bits.selectRange(range.after() + 1, range.upTo() + 1));
  }

  public long count(IdRange range) {
    return range.isEmpty() ? 0 : bits.rangeCardinality(range.after() + 1, range.upTo() + 1);
  }

  /** The id that ends the lower half of the two or more in a range. */
  long median(IdRange range) {
    return bits.select((int) (bits.rankLong((int) range.after()) + count(range) / 2 - 1));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof IdSet that && bits.equals(that.bits);
  }

  @Override
  public int hashCode() {
    return Long.hashCode(size() * 31 + highest());
  }

  @Override
  public String toString() {
    return size() + " ids up to " + highest();
  }
}
