package io.github.kintoneconnect.simulator;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** An app's actions and assignees. They are kept while process management is off. */
final class StoredProcessSettings {
  /** Who is assigned to a record in one status. */
  record AssigneeRule(AssigneeType type, List<ProcessEntity> entities) {}

  final List<ProcessAction> actions = new ArrayList<>();
  final Map<String, AssigneeRule> ruleByStatus = new HashMap<>();

  /** Empty if process management was never on. */
  List<String> statuses = List.of();

  /** Follows the form, and forgets what belonged to a status that is gone. */
  void noteStatuses(FormDefinition form) {
    Field status = form.system(FieldType.STATUS);
    if (status.enabled) {
      statuses = status.options;
      actions.removeIf(action -> !statuses.contains(action.from) || !statuses.contains(action.to));
      ruleByStatus.keySet().retainAll(statuses);
    }
  }

  AssigneeRule ruleOf(String status) {
    return ruleByStatus.getOrDefault(status, new AssigneeRule(AssigneeType.ONE, List.of()));
  }

  @Nullable Map<String, Object> statesJson() {
    if (statuses.isEmpty()) {
      return null;
    }
    // Sorted by name, since only the index tells the order.
    Map<String, Object> states = new TreeMap<>();
    for (String status : statuses) {
      AssigneeRule rule = ruleOf(status);
      states.put(
          status,
          Map.of(
              "name", status,
              "index", Integer.toString(statuses.indexOf(status)),
              "assignee",
                  Map.of(
                      "type",
                      rule.type().name(),
                      "entities",
                      rule.entities().stream().map(ProcessEntity::json).toList())));
    }
    return states;
  }

  @Nullable List<Map<String, Object>> actionsJson(String language) {
    return statuses.isEmpty()
        ? null
        : actions.stream().map(action -> action.json(language)).toList();
  }
}
