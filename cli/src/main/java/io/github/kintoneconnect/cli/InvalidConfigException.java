package io.github.kintoneconnect.cli;

import java.util.List;

/** Everything that validation found. */
final class InvalidConfigException extends RuntimeException {
  private final List<ConfigProblem> mistakes;

  InvalidConfigException(List<ConfigProblem> mistakes) {
    this.mistakes = mistakes;
  }

  List<ConfigProblem> mistakes() {
    return mistakes;
  }
}
