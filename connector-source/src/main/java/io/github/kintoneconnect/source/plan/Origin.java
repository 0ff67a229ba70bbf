package io.github.kintoneconnect.source.plan;

import io.github.kintoneconnect.source.sweep.Position;
import java.time.Instant;

/** Where a task starts on an app. */
public sealed interface Origin {
  /** There is no offset. */
  record Fresh() implements Origin {}

  /** An operator has asked for the changes from this time on. */
  record Since(Instant time) implements Origin {}

  /** An earlier run got this far. */
  record Stored(Position position) implements Origin {}
}
