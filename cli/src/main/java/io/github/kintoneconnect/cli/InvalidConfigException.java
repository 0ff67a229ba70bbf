package io.github.kintoneconnect.cli;

import io.github.kintoneconnect.common.validation.ConfigWarning;
import java.util.List;

/** The errors that validation found, and the warnings, which may explain them. */
final class InvalidConfigException extends RuntimeException {
  private final List<ConfigProblem> errors;
  private final List<ConfigWarning> warnings;

  InvalidConfigException(List<ConfigProblem> errors, List<ConfigWarning> warnings) {
    this.errors = errors;
    this.warnings = warnings;
  }

  List<ConfigProblem> errors() {
    return errors;
  }

  List<ConfigWarning> warnings() {
    return warnings;
  }
}
