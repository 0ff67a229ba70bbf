package io.github.kintoneconnect.cli;

import java.util.List;

/** Everything that validation found. */
final class InvalidConfigException extends RuntimeException {
  private final List<Mistake> mistakes;

  InvalidConfigException(List<Mistake> mistakes) {
    this.mistakes = mistakes;
  }

  List<Mistake> mistakes() {
    return mistakes;
  }
}
