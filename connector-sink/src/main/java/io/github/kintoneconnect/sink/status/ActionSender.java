package io.github.kintoneconnect.sink.status;

import io.github.kintoneconnect.client.error.FailureKind;
import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.write.SavedRecord;
import io.github.kintoneconnect.sink.write.WriterContext;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes planned actions, up to 100 in a call. A refusal rolls the whole call back and names no
 * record, so the call is halved until one action is left.
 */
final class ActionSender {
  private static final Logger LOG = LoggerFactory.getLogger(ActionSender.class);

  /** Someone who keeps editing a record must not make the sink spend its budget in a loop. */
  private static final int QUICK_TRIES_AFTER_EDITS = 3;

  private final WriterContext context;
  private final KnownRecords known;

  /** The moves of a refused call, of which at least one is at fault. */
  private final Set<StatusMove> suspects = new HashSet<>();

  private final List<PlannedAction> unanswered = new ArrayList<>();
  private int callSize;
  private int takenSinceRefusal;
  private int editsInARow;

  ActionSender(WriterContext context, KnownRecords known) {
    this.context = context;
    this.known = known;
    this.callSize = context.config().batchSize();
  }

  int callSize() {
    return callSize;
  }

  void newRun() {
    suspects.clear();
    unanswered.clear();
  }

  /** Credits each action whose response was lost, once its record shows that it was taken. */
  void confirmUnanswered(Workflow workflow) {
    unanswered.removeIf(
        planned -> {
          boolean taken =
              known
                  .get(planned.move().key())
                  .filter(record -> record.revision() > planned.record().revision())
                  .flatMap(record -> workflow.status(record.status()))
                  .equals(Optional.of(planned.action().to()));
          if (taken) {
            planned.move().took(planned.action());
            context.writeMetrics().actionsTaken(1);
          }
          return taken;
        });
  }

  /** Sends some of the actions, and notes what became of them in their moves. */
  void send(List<PlannedAction> planned) {
    List<PlannedAction> suspected =
        planned.stream().filter(action -> suspects.contains(action.move())).toList();
    List<PlannedAction> call =
        suspected.isEmpty()
            ? planned.subList(0, Math.min(callSize, planned.size()))
            : suspected.subList(0, Math.max(1, suspected.size() / 2));
    LOG.debug(
        "App {}: taking {} process actions.", context.target().route().app().id(), call.size());
    List<SavedRecord> saved;
    try {
      saved =
          context
              .target()
              .forOneCall()
              .changeStatuses(call.stream().map(PlannedAction::request).toList());
    } catch (KintoneException e) {
      refused(call, e);
      return;
    }
    for (int i = 0; i < call.size(); i++) {
      took(call.get(i), saved.get(i).revision());
    }
    context.throttle().recovered();
    context.writeMetrics().actionsTaken(call.size());
    editsInARow = 0;
    takenSinceRefusal = Math.min(takenSinceRefusal + call.size(), context.config().batchSize());
    callSize = Math.min(2 * callSize, context.config().batchSize());
  }

  private void took(PlannedAction planned, long revision) {
    StatusMove move = planned.move();
    WorkflowAction action = planned.action();
    LOG.debug("The event at {} took the action {}.", move.position(), action.quoted());
    String chosen = move.assigneeFor(action);
    suspects.remove(move);
    unanswered.removeIf(lost -> lost.move().equals(move));
    move.took(action);
    known.forget(move.key());
    if (!action.from().allAssigneesAct() && (chosen != null || !action.to().hasCandidates())) {
      known.put(
          move.key(),
          Optional.of(
              new RecordStatus(
                  planned.record().id(),
                  revision,
                  action.to().name(),
                  chosen == null ? List.of() : List.of(chosen))));
    }
    if (planned.isLast()) {
      move.finish();
    }
  }

  private void refused(List<PlannedAction> call, KintoneException failure) {
    if (failure.kind() == FailureKind.OUTCOME_UNKNOWN) {
      call.forEach(action -> unanswered.removeIf(lost -> lost.move().equals(action.move())));
      unanswered.addAll(call);
      throw failure;
    } else if (call.stream().noneMatch(action -> action.mayHaveCaused(failure))) {
      throw failure;
    }
    context.writeMetrics().rolledBack();
    boolean edited = failure.reason() == FailureReason.STALE_REVISION;
    if (edited || failure.reason() == FailureReason.NO_SUCH_RECORD) {
      call.forEach(action -> known.forget(action.move().key()));
      if (++editsInARow < QUICK_TRIES_AFTER_EDITS) {
        return;
      } else if (edited) {
        callSize = Math.max(1, call.size() / 2);
        context.throttle().backOff("Records keep being edited just before their process actions.");
        return;
      }
    }
    context.throttle().recovered();
    suspects.clear();
    if (call.size() > 1) {
      call.forEach(action -> suspects.add(action.move()));
    } else {
      call.get(0).move().refused(call.get(0), failure);
      // Where refusals are frequent, smaller calls find them in fewer requests.
      callSize = Math.max(1, takenSinceRefusal);
      takenSinceRefusal = 0;
    }
  }
}
