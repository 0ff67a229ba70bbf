package io.github.kintoneconnect.sink.status;

import io.github.kintoneconnect.client.text.UserText;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Finds the shortest chain of actions from one record's status to another. It looks for obstacles
 * along the whole chain, so that a record is not left halfway where that can be foreseen.
 */
final class ActionChainFinder {
  private final Workflow workflow;
  private final WorkflowStatus current;
  private final WorkflowStatus goal;
  private final Predicate<WorkflowAction> meetsCondition;
  private final Map<WorkflowStatus, Integer> distances;

  ActionChainFinder(
      Workflow workflow,
      WorkflowStatus current,
      WorkflowStatus goal,
      Predicate<WorkflowAction> meetsCondition) {
    this.workflow = workflow;
    this.current = current;
    this.goal = goal;
    this.meetsCondition = meetsCondition;
    this.distances = workflow.distancesTo(goal, meetsCondition);
  }

  /** Every action that is part of some shortest chain. Only their conditions matter. */
  List<WorkflowAction> actionsOnShortestChains() {
    List<WorkflowAction> found = new ArrayList<>();
    List<WorkflowStatus> reached = List.of(current);
    while (!reached.isEmpty()) {
      List<WorkflowAction> next = reached.stream().flatMap(from -> closer(from).stream()).toList();
      found.addAll(next);
      reached = next.stream().map(WorkflowAction::to).distinct().toList();
    }
    return found;
  }

  /**
   * The one chain to take.
   *
   * @param assignees the record's
   * @param assigneesAt whom to assign at a status, if it takes anyone
   * @param isCaller whether a login name is, or may be, that of the sink's credentials
   */
  ActionChain find(
      List<String> assignees,
      Function<WorkflowStatus, List<String>> assigneesAt,
      Predicate<String> isCaller) {
    if (!distances.containsKey(current)) {
      return ActionChain.blocked(whyUnreachable());
    }
    List<WorkflowAction> chain = new ArrayList<>();
    List<String> assigned = assignees;
    WorkflowStatus status = current;
    while (!status.equals(goal)) {
      boolean mayAct = assigned.isEmpty() || assigned.stream().anyMatch(isCaller);
      List<WorkflowAction> options =
          closer(status).stream().filter(action -> mayAct || action.openToNonAssignees()).toList();
      if (options.isEmpty()) {
        return ActionChain.blocked(notAnAssignee(status, assigned));
      }
      options = withoutStandIns(options);
      if (options.size() > 1) {
        return ActionChain.blocked(ambiguous(status, options));
      }
      WorkflowAction action = options.get(0);
      List<String> nextAssignees = assigneesAt.apply(action.to());
      Optional<String> obstacle =
          repeatedName(action)
              .or(() -> noAssignee(action, nextAssignees))
              .or(() -> noCandidate(action.to(), nextAssignees));
      if (obstacle.isPresent()) {
        return ActionChain.blocked(obstacle.get());
      }
      chain.add(action);
      status = action.to();
      assigned = status.needsAssignee() ? nextAssignees : status.candidates();
    }
    return new ActionChain(chain, "");
  }

  private List<WorkflowAction> closer(WorkflowStatus from) {
    Integer distance = distances.get(from);
    return workflow.actionsFrom(from).stream()
        .filter(meetsCondition)
        .filter(
            action -> distance != null && Objects.equals(distances.get(action.to()), distance - 1))
        .toList();
  }

  /** An action for non-assignees is no second way, where the assignee's own has the same target. */
  private static List<WorkflowAction> withoutStandIns(List<WorkflowAction> options) {
    Set<WorkflowStatus> reachedByAssignees =
        options.stream()
            .filter(action -> !action.openToNonAssignees())
            .map(WorkflowAction::to)
            .collect(Collectors.toSet());
    return options.stream()
        .filter(action -> !action.openToNonAssignees() || !reachedByAssignees.contains(action.to()))
        .toList();
  }

  private String whyUnreachable() {
    if (!workflow.leads(current, goal)) {
      return "No chain of actions leads there. Add an action to the process, or correct the event.";
    }
    return new ActionChainFinder(workflow, current, goal, action -> true)
        .actionsOnShortestChains().stream()
            .filter(meetsCondition.negate())
            .map(WorkflowAction::describe)
            .collect(
                Collectors.joining(
                    " or ",
                    "The record does not meet the condition of ",
                    ". Send the field values that the condition asks for."));
  }

  private static String notAnAssignee(WorkflowStatus status, List<String> assigned) {
    return "Only its assignees may act on the record at "
        + status.quoted()
        + " ("
        + assigned.stream().map(UserText::quote).collect(Collectors.joining(", "))
        + "), and the sink's user is not one of them. An API token acts as Administrator."
        + " Use an assignee's credentials, or add an action that is open to non-assignees.";
  }

  private static String ambiguous(WorkflowStatus status, List<WorkflowAction> options) {
    return "The way there is ambiguous: from "
        + status.quoted()
        + ", "
        + options.stream().map(WorkflowAction::describe).collect(Collectors.joining(" and "))
        + " lead there equally fast. Send an event for the status in between, or give the actions conditions.";
  }

  private Optional<String> repeatedName(WorkflowAction action) {
    long named =
        workflow.actionsFrom(action.from()).stream()
            .filter(other -> other.nameForCaller().equals(action.nameForCaller()))
            .count();
    return named == 1
        ? Optional.empty()
        : Optional.of(
            "The way there is ambiguous: "
                + named
                + " actions from "
                + action.from().quoted()
                + " are called "
                + UserText.quote(action.nameForCaller())
                + ", and Kintone's API takes none of them. Give each its own name.");
  }

  private static Optional<String> noCandidate(WorkflowStatus status, List<String> nextAssignees) {
    if (!status.takesAssignee()
        || status.candidates().isEmpty()
        || status.candidates().containsAll(nextAssignees)) {
      return Optional.empty();
    }
    return Optional.of(
        UserText.quote(nextAssignees.get(0))
            + " cannot be the assignee at "
            + status.quoted()
            + status.candidates().stream()
                .map(UserText::quote)
                .collect(Collectors.joining(", ", ". Send one of ", ".")));
  }

  private static Optional<String> noAssignee(WorkflowAction action, List<String> nextAssignees) {
    boolean fits =
        nextAssignees.isEmpty()
            ? !action.to().needsAssignee()
            : nextAssignees.size() == 1 || !action.to().takesAssignee();
    return fits
        ? Optional.empty()
        : Optional.of(
            "The action "
                + action.quoted()
                + " needs one assignee for "
                + action.to().quoted()
                + ", and the event names "
                + (nextAssignees.isEmpty() ? "none" : nextAssignees.size())
                + ". Send one login name in the field that status.assignee.field names.");
  }
}
