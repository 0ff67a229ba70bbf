package io.github.kintoneconnect.sink.status;

import io.github.kintoneconnect.client.process.ProcessSettings;
import io.github.kintoneconnect.common.names.NameSuggestions;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** An app's statuses, and the actions between them. */
final class Workflow {
  private final List<WorkflowStatus> statuses = new ArrayList<>();
  private final List<WorkflowAction> actions = new ArrayList<>();
  private final Map<String, WorkflowStatus> byName = new LinkedHashMap<>();
  private final boolean namesPeople;

  /** Joins the same process as read in two languages, which list it in the same order. */
  Workflow(ProcessSettings byDefault, ProcessSettings forCaller) {
    namesPeople =
        byDefault.statuses().stream().anyMatch(ProcessSettings.Status::hasCandidates)
            || byDefault.actions().stream().anyMatch(ProcessSettings.Action::openToNonAssignees);
    for (ProcessSettings.Status status : byDefault.statuses()) {
      boolean callerPicks = status.assigneeType().equals("ONE");
      WorkflowStatus added =
          new WorkflowStatus(
              statuses.size(),
              status.name(),
              status.hasCandidates(),
              status.candidateLogins(),
              callerPicks && status.hasCandidates(),
              callerPicks && status.hasFixedCandidates(),
              status.assigneeType().equals("ALL"));
      statuses.add(added);
      byName.put(added.name(), added);
    }
    // It is not known in which of the two languages a record gives its status.
    statuses.forEach(
        status -> byName.putIfAbsent(forCaller.statuses().get(status.index()).name(), status));
    for (int i = 0; i < byDefault.actions().size(); i++) {
      ProcessSettings.Action action = byDefault.actions().get(i);
      WorkflowStatus from = byName.get(action.from());
      WorkflowStatus to = byName.get(action.to());
      if (from != null && to != null) {
        actions.add(
            new WorkflowAction(
                action.name(),
                forCaller.actions().get(i).name(),
                from,
                to,
                action.condition().strip(),
                action.openToNonAssignees()));
      }
    }
  }

  List<WorkflowStatus> statuses() {
    return statuses;
  }

  List<WorkflowAction> actions() {
    return actions;
  }

  /** Whether it says anywhere who is assigned, or who may act. */
  boolean namesPeople() {
    return namesPeople;
  }

  /** The status with this name, or else the only one that has it in another case or width. */
  Optional<WorkflowStatus> status(String name) {
    WorkflowStatus exact = byName.get(name);
    if (exact != null) {
      return Optional.of(exact);
    }
    String folded = NameSuggestions.fold(name);
    List<WorkflowStatus> alike =
        byName.entrySet().stream()
            .filter(named -> NameSuggestions.fold(named.getKey()).equals(folded))
            .map(Map.Entry::getValue)
            .distinct()
            .toList();
    return alike.size() == 1 ? Optional.of(alike.get(0)) : Optional.empty();
  }

  List<WorkflowAction> actionsFrom(WorkflowStatus status) {
    return actions.stream().filter(action -> action.from().equals(status)).toList();
  }

  /** For each status from which the usable actions lead to the goal, how many that takes. */
  Map<WorkflowStatus, Integer> distancesTo(WorkflowStatus goal, Predicate<WorkflowAction> usable) {
    Map<WorkflowStatus, Integer> distances = new HashMap<>(Map.of(goal, 0));
    Deque<WorkflowStatus> reached = new ArrayDeque<>(List.of(goal));
    while (!reached.isEmpty()) {
      WorkflowStatus status = reached.removeFirst();
      int distance = distances.getOrDefault(status, 0) + 1;
      for (WorkflowAction action : actions) {
        if (action.to().equals(status)
            && usable.test(action)
            && distances.putIfAbsent(action.from(), distance) == null) {
          reached.add(action.from());
        }
      }
    }
    return distances;
  }

  /** Whether some actions lead from one status to the other, whatever their conditions. */
  boolean leads(WorkflowStatus from, WorkflowStatus to) {
    return distancesTo(to, action -> true).containsKey(from);
  }

  /** Where a record stands, as each dead letter says it. */
  String describePosition(WorkflowStatus current) {
    List<WorkflowAction> possible = actionsFrom(current);
    return "The record's status is "
        + current.quoted()
        + (possible.isEmpty()
            ? ", from which there is no action."
            : possible.stream()
                .map(WorkflowAction::describe)
                .collect(Collectors.joining(", ", ". The possible actions are ", ".")));
  }
}
