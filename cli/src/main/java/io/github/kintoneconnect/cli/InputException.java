package io.github.kintoneconnect.cli;

/** A file or an argument that cannot be used. The message names the fix. */
final class InputException extends RuntimeException {
  InputException(String message) {
    super(message);
  }
}
