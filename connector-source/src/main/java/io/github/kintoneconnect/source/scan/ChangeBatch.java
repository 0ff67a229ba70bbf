package io.github.kintoneconnect.source.scan;

import java.util.List;
import java.util.function.IntFunction;

/** The messages that one answer calls for, and the position after any number of them. */
public final class ChangeBatch {
  private final MessageOperation op;
  private final List<Long> ids;
  private final List<SkippedRecord> skipped;
  private final IntFunction<ReadPosition> positionAfter;
  private final ReadPosition end;

  /**
   * Takes a function for the positions short of the end, since hardly any of them is ever needed.
   */
  public ChangeBatch(
      MessageOperation op,
      List<Long> ids,
      List<SkippedRecord> skipped,
      IntFunction<ReadPosition> positionAfter,
      ReadPosition end) {
    this.op = op;
    this.ids = ids;
    this.skipped = skipped;
    this.positionAfter = positionAfter;
    this.end = end;
  }

  public static ChangeBatch withoutMessages(ReadPosition end) {
    return new ChangeBatch(MessageOperation.CHANGE, List.of(), List.of(), count -> end, end);
  }

  public MessageOperation op() {
    return op;
  }

  /** The records to emit, in order. */
  public List<Long> ids() {
    return ids;
  }

  public List<SkippedRecord> skipped() {
    return skipped;
  }

  /** The position that covers the first so many messages and no later one. Any thread may ask. */
  public ReadPosition after(int messages) {
    return messages == ids.size() ? end : positionAfter.apply(messages);
  }

  public ReadPosition end() {
    return end;
  }
}
