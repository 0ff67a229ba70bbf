package io.github.kintoneconnect.sink.status;

import java.util.List;

/**
 * The actions that lead a record to a status.
 *
 * @param obstacle why there is no chain to take, as sentences; empty if there is one
 */
record ActionChain(List<WorkflowAction> actions, String obstacle) {

  static ActionChain blocked(String obstacle) {
    return new ActionChain(List.of(), obstacle);
  }

  boolean isBlocked() {
    return !obstacle.isEmpty();
  }
}
