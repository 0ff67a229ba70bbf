package io.github.kintoneconnect.cli;

import io.github.kintoneconnect.client.text.UserText;
import org.jspecify.annotations.Nullable;

/** What is wrong, and the setting that holds it if there is one. */
record Mistake(@Nullable String setting, String message) {
  /** The message, opening with the setting's name. */
  String line() {
    return setting == null || message.startsWith(setting + ": ")
        ? message
        : UserText.oneLine(setting) + ": " + UserText.oneLine(message);
  }
}
