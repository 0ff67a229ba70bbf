package io.github.kintoneconnect.cli;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.github.kintoneconnect.common.validation.ConfigWarning;
import java.io.PrintWriter;
import java.util.List;

/** Config warnings as text and as JSON. */
final class WarningOutput {
  private WarningOutput() {}

  static void print(List<ConfigWarning> warnings, PrintWriter stream) {
    warnings.forEach(warning -> stream.println("Warning: " + warning.message()));
  }

  /** Adds the list {@code warnings}, whose entries look like those of {@code errors}. */
  static ObjectNode addTo(ObjectNode result, List<ConfigWarning> warnings) {
    ArrayNode list = result.putArray("warnings");
    warnings.forEach(
        warning ->
            list.addObject().put("setting", warning.setting()).put("message", warning.message()));
    return result;
  }
}
