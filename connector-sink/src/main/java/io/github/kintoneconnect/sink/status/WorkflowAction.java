package io.github.kintoneconnect.sink.status;

import io.github.kintoneconnect.client.text.UserText;

/**
 * One action of an app's process.
 *
 * @param name in the app's default language
 * @param nameForCaller in the caller's language, which is the only one that Kintone accepts
 * @param condition a query that the record must match, or empty
 */
record WorkflowAction(
    String name,
    String nameForCaller,
    WorkflowStatus from,
    WorkflowStatus to,
    String condition,
    boolean openToNonAssignees) {

  String quoted() {
    return UserText.quote(name);
  }

  String describe() {
    return quoted()
        + " (to "
        + to.quoted()
        + (condition.isEmpty() ? "" : ", if " + UserText.oneLine(condition))
        + ")";
  }
}
