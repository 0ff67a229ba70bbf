package io.github.kintoneconnect.source.plan;

import io.github.kintoneconnect.source.scan.ReadPosition;
import java.time.Instant;

/** Where a task starts on an app. */
public sealed interface StartingPoint {
  /** One for each kind of start, so that a switch over them is exhaustive. */
  enum Kind {
    FRESH,
    SINCE,
    STORED
  }

  Kind kind();

  /** There is no offset. */
  record Fresh() implements StartingPoint {
    @Override
    public Kind kind() {
      return Kind.FRESH;
    }
  }

  /** An operator has asked for the changes from this time on. */
  record Since(Instant time) implements StartingPoint {
    @Override
    public Kind kind() {
      return Kind.SINCE;
    }
  }

  /** An earlier run got this far. */
  record Stored(ReadPosition position) implements StartingPoint {
    @Override
    public Kind kind() {
      return Kind.STORED;
    }
  }
}
