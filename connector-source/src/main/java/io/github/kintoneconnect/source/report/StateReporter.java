package io.github.kintoneconnect.source.report;

import io.github.kintoneconnect.common.metrics.AppMetrics;
import io.github.kintoneconnect.source.offset.SegmentedOffsets;
import java.util.concurrent.atomic.AtomicLong;

/** Reports how much an app keeps in its offsets. */
public final class StateReporter {
  private final SegmentedOffsets offsets;
  private final AtomicLong bytes;
  private final AtomicLong segments;

  public StateReporter(SegmentedOffsets offsets, AppMetrics metrics) {
    this.offsets = offsets;
    this.bytes =
        metrics.number("state-bytes", "The size of the keys and other state, before compression.");
    this.segments =
        metrics.number("state-segments", "The offsets that hold the position and the state.");
    update();
  }

  public void update() {
    bytes.set(offsets.state().bytes());
    segments.set(offsets.segments());
  }
}
