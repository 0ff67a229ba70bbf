package io.github.kintoneconnect.sink.status;

import java.util.List;

/**
 * The status that an event asks for.
 *
 * @param name empty if it asks for none
 * @param assignees the login names that it gives for the next assignee
 * @param isCopy whether it is a Kintone record, whose assignees are those of its own status only
 * @param problem why it cannot be read, or empty
 */
record WantedStatus(
    String name, List<String> assignees, boolean isCopy, String problem, String warning) {
  static final WantedStatus NONE = new WantedStatus("", List.of(), false, "", "");
}
