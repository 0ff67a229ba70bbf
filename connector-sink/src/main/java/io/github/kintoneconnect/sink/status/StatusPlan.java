package io.github.kintoneconnect.sink.status;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What can be done next for a run of events, and what must be read to get further. */
final class StatusPlan {
  /** At most one for each record. */
  final List<PlannedAction> actions = new ArrayList<>();

  final Set<String> keysToRead = new LinkedHashSet<>();

  /** By an action's condition, the ids of the records that must be tested against it. */
  final Map<String, Set<Long>> conditionsToCheck = new LinkedHashMap<>();

  /** Whether some event is given up unless the process has changed since it was read. */
  boolean needsFreshWorkflow;
}
