package io.github.kintoneconnect.source.sweep;

import java.util.List;
import java.util.function.IntFunction;

/** The messages that one answer calls for, and the position after any number of them. */
public final class Advance {
  private final Op op;
  private final List<Long> ids;
  private final IntFunction<Position> partway;
  private final Position end;

  /**
   * Takes a function for the positions short of the end, since hardly any of them is ever needed.
   */
  public Advance(Op op, List<Long> ids, IntFunction<Position> partway, Position end) {
    this.op = op;
    this.ids = ids;
    this.partway = partway;
    this.end = end;
  }

  public static Advance silently(Position end) {
    return new Advance(Op.CHANGE, List.of(), count -> end, end);
  }

  public Op op() {
    return op;
  }

  /** The records to emit, in order. */
  public List<Long> ids() {
    return ids;
  }

  /** The position that covers the first so many messages and no later one. Any thread may ask. */
  public Position after(int messages) {
    return messages == ids.size() ? end : partway.apply(messages);
  }

  public Position end() {
    return end;
  }
}
