package io.github.kintoneconnect.webhook;

/** A body that is no webhook. The message quotes nothing of it. */
final class MalformedBodyException extends Exception {
  MalformedBodyException(String problem) {
    super(problem, null, false, false);
  }
}
