package io.github.kintoneconnect.source.offset;

import java.util.Map;
import org.apache.kafka.connect.errors.ConnectException;

/** Checks the offsets that are given through Connect's offsets API. */
public final class AlteredOffsets {
  private AlteredOffsets() {}

  /**
   * Throws {@link ConnectException} if a task could not start from an offset, or would ignore it.
   */
  public static void check(Map<String, ?> partition, Map<String, ?> offset) {
    long app = OffsetFormat.app(partition);
    OffsetFormat.read(app, offset);
    if (OffsetFormat.hasState(offset)) {
      OffsetFormat.explaining(app, () -> SegmentHeader.read(offset));
      StateChangeLog.storedIn(app, offset);
    } else if (OffsetFormat.namesSegment(partition)) {
      throw new ConnectException(
          "A segment holds a part of the state of app "
              + app
              + ", and cannot be written by hand. Set the offset of the partition {\"app\": \""
              + app
              + "\"}, and its segments are no longer used.");
    }
  }
}
