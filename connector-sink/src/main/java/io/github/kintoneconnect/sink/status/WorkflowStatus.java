package io.github.kintoneconnect.sink.status;

import io.github.kintoneconnect.client.text.UserText;
import java.util.List;

/**
 * One status of an app's process.
 *
 * @param index its place in the process, where a new record has 0
 * @param name in the app's default language
 * @param hasCandidates whether a record that enters it may get assignees
 * @param candidates their login names, if the process lists them all
 * @param takesAssignee whether an action that leads here may have to name the assignee
 * @param needsAssignee whether it has to for every record
 * @param allAssigneesAct whether a record leaves it only when each of its assignees has acted
 */
record WorkflowStatus(
    int index,
    String name,
    boolean hasCandidates,
    List<String> candidates,
    boolean takesAssignee,
    boolean needsAssignee,
    boolean allAssigneesAct) {

  String quoted() {
    return UserText.quote(name);
  }
}
