package io.github.kintoneconnect.sink.plan;

import io.github.kintoneconnect.sink.convert.RecordChange;
import io.github.kintoneconnect.sink.convert.WritableForm;

/** Holds an event to the revision in {@code expected.revision.field}. */
public final class ExpectedRevisionCondition implements WriteCondition {
  @Override
  public boolean needsRecord(RecordChange change) {
    return change.expectedRevision() != null;
  }

  @Override
  public Decision decide(RecordChange change, CurrentRecord current, WritableForm form) {
    Long expected = change.expectedRevision();
    if (expected == null) {
      return Decision.apply(change.values(), null);
    } else if (current.planned()) {
      return Decision.WAIT;
    } else if (current.presence() == CurrentRecord.Presence.UNKNOWN
        || current.revision() == expected) {
      return Decision.apply(change.values(), expected);
    }
    return Decision.reject(
        change,
        "It expects revision "
            + expected
            + ", but the record "
            + (current.isAbsent() ? "does not exist" : "is at revision " + current.revision())
            + ". Make the event again from the record as it is now.");
  }
}
