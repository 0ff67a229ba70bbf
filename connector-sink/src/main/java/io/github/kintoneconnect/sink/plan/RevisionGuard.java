package io.github.kintoneconnect.sink.plan;

import io.github.kintoneconnect.sink.coerce.Change;

/** Holds an event to the revision in {@code expected.revision.field}. */
final class RevisionGuard implements Guard {
  @Override
  public boolean needsRecord(Change change) {
    return change.expectedRevision() != null;
  }

  @Override
  public Ruling rule(Change change, Current current) {
    Long expected = change.expectedRevision();
    if (expected == null) {
      return new Apply(change.values(), null);
    } else if (current.planned()) {
      return new Wait();
    } else if (current.presence() == Current.Presence.UNKNOWN || current.revision() == expected) {
      return new Apply(change.values(), expected);
    }
    return new Reject(
        "It expects revision "
            + expected
            + ", but the record "
            + (current.isAbsent() ? "does not exist" : "is at revision " + current.revision())
            + ". Make the event again from the record as it is now.");
  }
}
