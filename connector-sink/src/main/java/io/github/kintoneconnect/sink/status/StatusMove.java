package io.github.kintoneconnect.sink.status;

import io.github.kintoneconnect.client.error.ApiError;
import io.github.kintoneconnect.client.error.FailureClassifier;
import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.sink.convert.RecordChange;
import io.github.kintoneconnect.sink.plan.EventOutcome;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One event, and how far its record has come towards the status that it asks for. */
final class StatusMove {
  private final EventOutcome fields;
  private final WantedStatus wanted;
  private final boolean mayBeReplay;
  private final List<WorkflowAction> taken = new ArrayList<>();
  private final Set<WorkflowAction> refusedForCondition = new HashSet<>();
  private Function<WorkflowStatus, List<String>> assigneesAt = status -> List.of();
  private boolean callerIsNoAssignee;
  private boolean assigneeRefused;
  private String refusal = "";
  private boolean passed;
  private @Nullable EventOutcome outcome;

  /**
   * Begins a move.
   *
   * @param fields what became of the event's fields
   * @param mayBeReplay whether an earlier task may have handled the event
   */
  StatusMove(EventOutcome fields, WantedStatus wanted, boolean mayBeReplay) {
    this.fields = fields;
    this.wanted = wanted;
    this.mayBeReplay = mayBeReplay;
    if (!wanted.problem().isEmpty()) {
      reject(wanted.problem());
    } else if (wanted.name().isEmpty()) {
      outcome = wanted.warning().isEmpty() ? fields : outcomeWith("", wanted.warning());
    }
  }

  RecordChange change() {
    return fields.change();
  }

  String position() {
    return change().event().position();
  }

  String key() {
    return fields.change().key();
  }

  WantedStatus wanted() {
    return wanted;
  }

  boolean mayBeReplay() {
    return mayBeReplay;
  }

  boolean deletesRecord() {
    return fields.action() == EventOutcome.Action.DELETE;
  }

  /** Whether it has deleted its record, or is still to. */
  boolean isDeletion() {
    return change().kind() == RecordChange.Kind.DELETE && !isRejected();
  }

  boolean waits() {
    return fields.action() == EventOutcome.Action.WAIT;
  }

  List<WorkflowAction> taken() {
    return taken;
  }

  boolean isOpen() {
    return outcome == null;
  }

  boolean isRejected() {
    return outcome != null && outcome.action() == EventOutcome.Action.REJECT;
  }

  boolean wasPassed() {
    return passed;
  }

  EventOutcome outcome() {
    return Objects.requireNonNull(outcome);
  }

  /** Kintone's answer to an action that has no alternative, or empty. */
  String refusal() {
    return refusal;
  }

  boolean wasRefusedForCondition(WorkflowAction action) {
    return refusedForCondition.contains(action);
  }

  boolean callerIsNoAssignee() {
    return callerIsNoAssignee;
  }

  /**
   * Settles who is to be assigned at each status. A copy of a record does not say who held it on
   * the way, and the sink can only go on from there if that is the sink itself.
   */
  void headFor(WorkflowStatus goal, Optional<String> caller) {
    assigneesAt =
        status ->
            caller
                .filter(login -> wanted.isCopy() && !status.equals(goal))
                .filter(
                    login -> status.candidates().isEmpty() || status.candidates().contains(login))
                .map(List::of)
                .orElse(wanted.assignees());
  }

  List<String> assigneesAt(WorkflowStatus status) {
    return assigneesAt.apply(status);
  }

  /** Whom to name with an action, if anyone. */
  @Nullable String assigneeFor(WorkflowAction action) {
    List<String> assignees = assigneesAt(action.to());
    return action.to().takesAssignee() && !assigneeRefused && !assignees.isEmpty()
        ? assignees.get(0)
        : null;
  }

  void took(WorkflowAction action) {
    taken.add(action);
    forgetRefusals();
  }

  void forgetRefusals() {
    refusedForCondition.clear();
    callerIsNoAssignee = false;
    assigneeRefused = false;
    refusal = "";
  }

  /** Learns from Kintone's refusal of this one action. Some leave another way to try. */
  void refused(PlannedAction planned, KintoneException failure) {
    WorkflowAction action = planned.action();
    if (failure.reason() == FailureReason.ASSIGNEE_NOT_ACCEPTED && assigneeFor(action) != null) {
      // The status draws its candidates from a field that this record leaves empty.
      assigneeRefused = true;
    } else if (failure.reason() == FailureReason.NOT_ASSIGNEE
        && !action.openToNonAssignees()
        && !planned.record().assignees().isEmpty()
        && !callerIsNoAssignee) {
      callerIsNoAssignee = true;
    } else if (planned.hasUncheckedCondition() && mayMeanUnmetCondition(action, failure)) {
      refusedForCondition.add(action);
    } else {
      refusal =
          "Kintone refused the action "
              + action.quoted()
              + ": "
              + failure.error().map(ApiError::describe).orElse("no reason given")
              + ". "
              + failure.reason().advice()
              + (action.to().takesAssignee() && wanted.assignees().isEmpty()
                  ? " The event names no assignee, which is what status.assignee.field is for."
                  : "");
    }
  }

  /** The code for an unmet condition is not known, so any refusal without another cause counts. */
  private static boolean mayMeanUnmetCondition(WorkflowAction action, KintoneException failure) {
    return FailureClassifier.hasUnknownCause(failure)
        || (failure.reason() == FailureReason.ACTION_REFUSED && !action.to().takesAssignee());
  }

  /** Ends the move with its record where it should be, or where a later event will put it. */
  void finish() {
    outcome = outcomeWith("", "");
  }

  /** Ends the move with its record beyond the wanted status. */
  void finishAsPassed(WorkflowStatus current, WorkflowStatus goal) {
    passed = true;
    outcome =
        outcomeWith(
            " The record has passed the status " + goal.quoted() + ".",
            "An event asks for the status "
                + goal.quoted()
                + ", which its record has passed, so the record stays at "
                + current.quoted()
                + ". This is expected of a replay, and is counted in statuses-passed-total.");
  }

  void reject(String problem) {
    String progress =
        taken.isEmpty()
            ? "The event's fields are written."
            : taken.stream()
                .map(WorkflowAction::quoted)
                .collect(
                    Collectors.joining(
                        ", ",
                        "The event's fields are written, and these actions were taken: ",
                        "."));
    outcome =
        new EventOutcome(fields.change(), EventOutcome.Action.REJECT, problem + " " + progress);
  }

  private EventOutcome outcomeWith(String addedReason, String warning) {
    boolean skipped = fields.action() == EventOutcome.Action.SKIP;
    boolean onlyMoved = skipped && !taken.isEmpty();
    return new EventOutcome(
        fields.change(),
        onlyMoved ? EventOutcome.Action.UPDATE : fields.action(),
        onlyMoved ? "" : fields.reason() + (skipped ? addedReason : ""),
        fields.remark(),
        (fields.warning() + " " + warning).strip());
  }
}
