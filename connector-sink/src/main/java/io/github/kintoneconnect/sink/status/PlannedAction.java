package io.github.kintoneconnect.sink.status;

import io.github.kintoneconnect.client.error.FailureClassifier;
import io.github.kintoneconnect.client.error.FailureKind;
import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.process.StatusChange;

/**
 * The next action of one move.
 *
 * @param hasUncheckedCondition whether only taking it will show if the record meets its condition
 * @param isLast whether it is sure to bring the record to the wanted status
 */
record PlannedAction(
    StatusMove move,
    RecordStatus record,
    WorkflowAction action,
    boolean hasUncheckedCondition,
    boolean isLast) {

  /**
   * Kintone's codes for an unmet condition, a wrong assignee or a wrong caller are not all known.
   */
  boolean mayHaveCaused(KintoneException failure) {
    return failure.kind() == FailureKind.RECORD
        || failure.reason() == FailureReason.RECORD_OR_APP_PERMISSION
        || (FailureClassifier.hasUnknownCause(failure)
            && (!action.condition().isEmpty()
                || action.openToNonAssignees()
                || move.assigneeFor(action) != null));
  }

  /** With the revision, an action whose response was lost cannot take effect a second time. */
  StatusChange request() {
    return new StatusChange(
        record.id(), action.nameForCaller(), move.assigneeFor(action), record.revision());
  }
}
