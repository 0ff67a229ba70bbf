package io.github.kintoneconnect.sink.plan;

import io.github.kintoneconnect.sink.convert.RecordChange;

/** Holds an event to the revision in {@code expected.revision.field}. */
final class ExpectedRevisionCondition implements WriteCondition {
  @Override
  public boolean needsRecord(RecordChange change) {
    return change.expectedRevision() != null;
  }

  @Override
  public Ruling rule(RecordChange change, CurrentRecord current) {
    Long expected = change.expectedRevision();
    if (expected == null) {
      return new Apply(change.values(), null);
    } else if (current.planned()) {
      return new Wait();
    } else if (current.presence() == CurrentRecord.Presence.UNKNOWN
        || current.revision() == expected) {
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
