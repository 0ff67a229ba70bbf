package io.github.kintoneconnect.source.state;

import java.util.Arrays;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Byte strings by id, in order. Record ids are mostly consecutive, so they are kept in small
 * arrays, which takes a quarter of the heap that a map entry and a boxed id for each would.
 */
final class ValuesById {
  private static final int BLOCK = 32;

  /** About what a value's id and length take in a log of changes. */
  private static final int ENTRY_BYTES = 5;

  private final NavigableMap<Long, byte[][]> blocks = new TreeMap<>();
  private int size;
  private long bytes;

  byte @Nullable [] get(long id) {
    byte[][] block = blocks.get(id / BLOCK);
    return block == null ? null : block[(int) (id % BLOCK)];
  }

  /** Takes null to remove the value. */
  @SuppressWarnings("NullAway") // It cannot tell that the elements of a block may be null.
  void set(long id, byte @Nullable [] value) {
    byte[][] block = blocks.computeIfAbsent(id / BLOCK, unused -> new byte[BLOCK][]);
    count(block[(int) (id % BLOCK)], -1);
    count(value, 1);
    block[(int) (id % BLOCK)] = value;
    if (value == null && Arrays.stream(block).allMatch(Objects::isNull)) {
      blocks.remove(id / BLOCK);
    }
  }

  private void count(byte @Nullable [] value, int sign) {
    if (value != null) {
      size += sign;
      bytes += (long) sign * (value.length + ENTRY_BYTES);
    }
  }

  long nextId(long afterId) {
    long from = afterId + 1;
    for (Map.Entry<Long, byte[][]> block : blocks.tailMap(from / BLOCK, true).entrySet()) {
      long first = block.getKey() * BLOCK;
      for (long id = Math.max(from, first); id < first + BLOCK; id++) {
        if (block.getValue()[(int) (id - first)] != null) {
          return id;
        }
      }
    }
    return SourceState.NO_ID;
  }

  int size() {
    return size;
  }

  long bytes() {
    return bytes;
  }
}
