package io.github.kintoneconnect.cli;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.github.kintoneconnect.client.text.UserText;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What is wrong, and the setting that holds it if there is one. */
record ConfigProblem(@Nullable String setting, String message) {
  /** A failure as {@code --json} prints it. */
  static ObjectNode toJson(List<ConfigProblem> mistakes) {
    ObjectNode result = JsonNodeFactory.instance.objectNode().put("ok", false);
    mistakes.forEach(
        mistake ->
            result
                .withArrayProperty("errors")
                .addObject()
                .put("setting", mistake.setting())
                .put("message", mistake.message()));
    return result;
  }

  /** The message, opening with the setting's name. */
  String line() {
    return setting == null || message.startsWith(setting + ": ")
        ? message
        : UserText.oneLine(setting) + ": " + UserText.oneLine(message);
  }
}
