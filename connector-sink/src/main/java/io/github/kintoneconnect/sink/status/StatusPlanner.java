package io.github.kintoneconnect.sink.status;

import io.github.kintoneconnect.client.connection.Credentials;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.sink.config.TopicRoute;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Decides what becomes of each move, from what is known of the records. It ends the moves that need
 * no action. The events of one record take their turns in order. It makes no call.
 */
final class StatusPlanner {
  private final Workflow workflow;
  private final WorkflowFields fields;
  private final KnownRecords known;
  private final Optional<String> caller;
  private final boolean stopsAtRejection;
  private final boolean workflowIsFresh;
  private final StatusPlan plan = new StatusPlan();

  StatusPlanner(
      WorkflowFields fields,
      KnownRecords known,
      TopicRoute route,
      boolean workflowIsFresh,
      boolean stopsAtRejection) {
    this.workflow = fields.workflow();
    this.fields = fields;
    this.known = known;
    this.caller = callerOf(route);
    this.stopsAtRejection = stopsAtRejection;
    this.workflowIsFresh = workflowIsFresh;
  }

  /** The login name that the sink acts under. OAuth does not tell it. */
  static Optional<String> callerOf(TopicRoute route) {
    Credentials credentials = route.app().access().credentials();
    if (credentials instanceof Credentials.UserPassword user) {
      return Optional.of(user.login().name());
    }
    return credentials instanceof Credentials.ApiTokens
        ? Optional.of("Administrator")
        : Optional.empty();
  }

  static Map<String, Deque<StatusMove>> byKey(List<StatusMove> moves) {
    return moves.stream()
        .collect(Collectors.groupingBy(StatusMove::key, Collectors.toCollection(ArrayDeque::new)));
  }

  /** Plans one move, whose record's later events are these. */
  StatusPlan planAlone(StatusMove move, Collection<StatusMove> later) {
    planMove(move, later);
    return plan;
  }

  /**
   * Plans the first open move of each record.
   *
   * @param upcoming the events after these, whose fields are not written yet
   */
  StatusPlan plan(List<StatusMove> moves, List<StatusMove> upcoming) {
    Map<String, Deque<StatusMove>> laterByKey =
        byKey(Stream.concat(moves.stream(), upcoming.stream()).toList());
    Set<String> busyKeys = new HashSet<>();
    for (StatusMove move : moves) {
      Deque<StatusMove> later = Objects.requireNonNull(laterByKey.get(move.key()));
      later.removeFirst();
      if (move.isOpen() && !busyKeys.contains(move.key())) {
        planMove(move, later);
      }
      if (move.isOpen()) {
        busyKeys.add(move.key());
      }
      // What needs a fresh workflow is likely to be a rejection.
      if (stopsAtRejection && (move.isRejected() || plan.needsFreshWorkflow)) {
        break;
      }
    }
    return plan;
  }

  private void planMove(StatusMove move, Collection<StatusMove> later) {
    if (later.stream().anyMatch(StatusMove::deletesRecord)) {
      // The record that has this key by now is another one, if there is any.
      move.finish();
    } else if (!known.has(move.key())) {
      plan.keysToRead.add(move.key());
    } else {
      known
          .get(move.key())
          .ifPresentOrElse(
              record -> planForRecord(move, record, later),
              () ->
                  move.reject(
                      "Its status cannot be changed, because the record has been deleted or the credentials may not view it."));
    }
  }

  private void planForRecord(StatusMove move, RecordStatus record, Collection<StatusMove> later) {
    // A record that is older than the process can have no status yet.
    WorkflowStatus current =
        record.status().isEmpty()
            ? workflow.statuses().get(0)
            : workflow.status(record.status()).orElse(null);
    WorkflowStatus goal = workflow.status(move.wanted().name()).orElse(null);
    if (current == null) {
      giveUp(() -> move.reject("The record's own status " + notAStatus(record.status())));
    } else if (goal == null) {
      giveUp(
          () ->
              move.reject(
                  notAStatus(move.wanted().name()) + " " + workflow.describePosition(current)));
    } else if (goal.equals(current) || isUndoneLater(move, record, current, goal, later)) {
      move.finish();
    } else {
      planChain(move, record, current, goal, later);
    }
  }

  /** A replay must not send a record round a loop again, only to end where it is. */
  private boolean isUndoneLater(
      StatusMove move,
      RecordStatus record,
      WorkflowStatus current,
      WorkflowStatus goal,
      Collection<StatusMove> later) {
    return move.mayBeReplay()
        && move.taken().isEmpty()
        && later.stream()
            .filter(other -> other.mayBeReplay() && asksFor(other, current))
            .anyMatch(
                other ->
                    !current.takesAssignee()
                        || record.assignees().containsAll(other.wanted().assignees()))
        && workflow.leads(goal, current);
  }

  private boolean asksFor(StatusMove move, WorkflowStatus status) {
    return workflow.status(move.wanted().name()).equals(Optional.of(status));
  }

  private void planChain(
      StatusMove move,
      RecordStatus record,
      WorkflowStatus current,
      WorkflowStatus goal,
      Collection<StatusMove> later) {
    Function<WorkflowAction, ConditionResult> result =
        action -> conditionResult(move, record, current, action);
    ActionChainFinder finder =
        new ActionChainFinder(
            workflow, current, goal, action -> result.apply(action) != ConditionResult.UNMET);
    List<WorkflowAction> toCheck =
        finder.actionsOnShortestChains().stream()
            .filter(action -> result.apply(action) == ConditionResult.NOT_ASKED)
            .toList();
    if (!toCheck.isEmpty()) {
      toCheck.forEach(
          action ->
              plan.conditionsToCheck
                  .computeIfAbsent(action.condition(), unused -> new LinkedHashSet<>())
                  .add(record.id()));
      return;
    }
    move.headFor(goal, caller);
    ActionChain chain = chainOf(move, record, finder);
    if (chain.isBlocked()
        && move.mayBeReplay()
        && later.stream().anyMatch(StatusMove::isDeletion)) {
      // This may be the record that was added after that deletion.
      move.finish();
      return;
    } else if (chain.isBlocked()) {
      giveUp(
          hasPassed(move, current, goal, later)
              ? () -> move.finishAsPassed(current, goal)
              : () -> reject(move, current, goal, chain.obstacle()));
      return;
    }
    WorkflowAction first = chain.actions().get(0);
    plan.actions.add(
        new PlannedAction(
            move,
            record,
            first,
            result.apply(first) == ConditionResult.UNKNOWN,
            chain.actions().size() == 1 && !current.allAssigneesAct()));
  }

  private ActionChain chainOf(StatusMove move, RecordStatus record, ActionChainFinder finder) {
    if (!move.refusal().isEmpty()) {
      return ActionChain.blocked(move.refusal());
    } else if (move.taken().size() >= 2 * workflow.statuses().size()) {
      return ActionChain.blocked(
          "The actions do not bring it there, so something else may be moving it back.");
    }
    return finder.find(
        record.assignees(),
        move::assigneesAt,
        login ->
            caller.map(login::equalsIgnoreCase).orElse(true)
                && !(move.callerIsNoAssignee() && record.assignees().contains(login)));
  }

  private ConditionResult conditionResult(
      StatusMove move, RecordStatus record, WorkflowStatus current, WorkflowAction action) {
    if (move.wasRefusedForCondition(action)) {
      return ConditionResult.UNMET;
    }
    return fields.canQuery(action, current)
        ? known.result(record.id(), action.condition())
        : ConditionResult.UNKNOWN;
  }

  /**
   * Whether the event is late rather than wrong. A producer can repeat an event too, so one that
   * Kafka cannot have replayed is rejected only where that does not fail the task.
   */
  private boolean hasPassed(
      StatusMove move, WorkflowStatus current, WorkflowStatus goal, Collection<StatusMove> later) {
    if (!move.taken().isEmpty() || !workflow.leads(goal, current)) {
      return false;
    } else if (workflow.leads(current, goal)) {
      // The process has a way back, which a new event would mean.
      return move.mayBeReplay() && stopsAtRejection && goal.index() < current.index();
    }
    return move.mayBeReplay()
        || stopsAtRejection
        || later.stream().anyMatch(other -> asksFor(other, current));
  }

  private void reject(
      StatusMove move, WorkflowStatus current, WorkflowStatus goal, String obstacle) {
    move.reject(
        "The record cannot get the status "
            + goal.quoted()
            + ". "
            + obstacle
            + " "
            + workflow.describePosition(current)
            + (current.allAssigneesAct()
                ? " It moves on only when all its assignees have acted."
                : ""));
  }

  private void giveUp(Runnable ending) {
    if (workflowIsFresh) {
      ending.run();
    } else {
      plan.needsFreshWorkflow = true;
    }
  }

  private String notAStatus(String name) {
    return UserText.quote(name)
        + " is not a status. The app's statuses are "
        + workflow.statuses().stream().map(WorkflowStatus::quoted).collect(Collectors.joining(", "))
        + ".";
  }
}
