package io.github.kintoneconnect.sink.write;

import io.github.kintoneconnect.client.error.FailureKind;
import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.common.throttle.RequestThrottle;
import io.github.kintoneconnect.sink.plan.EventBatch;
import io.github.kintoneconnect.sink.plan.SingleWrite;
import io.github.kintoneconnect.sink.plan.WriteCondition;
import io.github.kintoneconnect.sink.plan.WritePlan;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Decides what to do after Kintone has refused a plan because of some record in it. */
final class RollbackHandler {
  private static final Logger LOG = LoggerFactory.getLogger(RollbackHandler.class);

  /**
   * How often a record that changed since it was read is read again before its event is rejected.
   */
  private static final int MAX_REREADS = 3;

  private final WriteCondition condition;
  private final RequestThrottle throttle;
  private final PermissionRefusals permissions;
  private int rereads;

  RollbackHandler(
      WriteCondition condition, RequestThrottle throttle, PermissionRefusals permissions) {
    this.condition = condition;
    this.throttle = throttle;
    this.permissions = permissions;
  }

  static boolean handles(KintoneException failure) {
    return failure.kind() == FailureKind.RECORD || PermissionProbe.mayConcernOneRecord(failure);
  }

  /** Changes the batch so that its next plan gets further. */
  void handle(BatchPreparer preparer, EventBatch batch, WritePlan plan, KintoneException failure) {
    String nextStep;
    if (preparer.formChangedLately()) {
      nextStep = "The form has changed, so the events are converted again.";
    } else if (PermissionProbe.mayConcernOneRecord(failure)) {
      nextStep = handleMissingPermission(batch, plan, failure);
    } else {
      nextStep = handleBadRecord(preparer, batch, plan, failure);
    }
    LOG.debug(
        "App {}: Kintone rolled back {} records ({}). {}",
        batch.form().app(),
        plan.records(),
        failure.reason(),
        nextStep);
  }

  void committed(WritePlan plan) {
    rereads = 0;
    permissions.countFinished(plan.outcomes());
  }

  private String handleMissingPermission(
      EventBatch batch, WritePlan plan, KintoneException failure) {
    Optional<SingleWrite> refused = plan.singleWrite();
    if (refused.isEmpty()) {
      batch.searchForCause(plan, failure);
      return "Fewer events are sent, until the one that lacks a permission is alone.";
    }
    permissions.requireOnlyEventAffected(refused.get(), failure, batch);
    batch.refused(plan, failure);
    return "The event is rejected.";
  }

  private String handleBadRecord(
      BatchPreparer preparer, EventBatch batch, WritePlan plan, KintoneException failure) {
    boolean recordChanged =
        failure.reason() == FailureReason.STALE_REVISION
            || failure.reason() == FailureReason.NO_SUCH_RECORD;
    boolean recordAdded =
        condition.guardsEveryWrite()
            && failure.error().stream()
                .flatMap(error -> error.inputErrors().stream())
                .anyMatch(input -> input.field().equals(batch.form().key()));
    if ((recordChanged || recordAdded || failure.reason() == FailureReason.NO_SUCH_FILE)
        && !batch.cache().records().isEmpty()
        && rereads++ < MAX_REREADS) {
      preparer.forget();
      return "A record may have changed since it was read, so the records are read again.";
    } else if (recordChanged && condition.guardsEveryWrite()) {
      // The revision is the sink's own, so the event is not at fault and must not be given up.
      preparer.forget();
      batch.narrow(plan);
      throttle.backOff(
          "People keep changing records between their reading and writing. "
              + failure.getMessage());
      return "Fewer events are sent after a pause.";
    } else if (failure.reason() == FailureReason.LOOKUP && preparer.checkLookups(batch)) {
      return "The events whose values the looked-up app lacks are rejected.";
    }
    batch.refused(plan, failure);
    if (failure.reason() == FailureReason.NO_SUCH_RECORD) {
      // Deleting a record that is gone succeeds, which only a read can show.
      preparer.forget();
    }
    return "An event that is known to be the cause is rejected. Otherwise fewer events are sent.";
  }
}
