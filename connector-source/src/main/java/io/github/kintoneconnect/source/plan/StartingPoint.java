package io.github.kintoneconnect.source.plan;

import io.github.kintoneconnect.source.scan.ReadPosition;
import java.time.Instant;

/** Where a task starts on an app. */
public sealed interface StartingPoint {
  /** There is no offset. */
  record Fresh() implements StartingPoint {}

  /** An operator has asked for the changes from this time on. */
  record Since(Instant time) implements StartingPoint {}

  /** An earlier run got this far. */
  record Stored(ReadPosition position) implements StartingPoint {}
}
