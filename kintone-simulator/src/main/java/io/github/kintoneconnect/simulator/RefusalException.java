package io.github.kintoneconnect.simulator;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Kintone's refusal of a call. Edits made from Java throw it; HTTP clients get it as an error body.
 */
public final class RefusalException extends RuntimeException {
  private final int status;
  private final String code;
  private final BilingualMessage text;
  private final Map<String, BilingualMessage> errors;
  private int bulkIndex;
  private int bulkSize;

  RefusalException(
      int status, String code, BilingualMessage text, Map<String, BilingualMessage> errors) {
    super(
        code
            + ": "
            + text.english()
            + errors.entrySet().stream()
                .map(error -> " " + error.getKey() + ": " + error.getValue().english())
                .collect(Collectors.joining()));
    this.status = status;
    this.code = code;
    this.text = text;
    this.errors = errors;
  }

  /** Kintone's error code, such as {@code CB_VA01}. */
  public String code() {
    return code;
  }

  int status() {
    return status;
  }

  /** Places the error in one slot of a bulkRequest's results. */
  RefusalException inBulk(int index, int size) {
    bulkIndex = index;
    bulkSize = size;
    return this;
  }

  Map<String, Object> body(String errorId, boolean japanese) {
    Map<String, Object> error = new LinkedHashMap<>();
    error.put("code", code);
    error.put("id", errorId);
    error.put("message", text.in(japanese));
    if (!errors.isEmpty()) {
      Map<String, Object> byPath = new LinkedHashMap<>();
      errors.forEach(
          (path, reason) -> byPath.put(path, Map.of("messages", List.of(reason.in(japanese)))));
      error.put("errors", byPath);
    }
    if (bulkSize == 0) {
      return error;
    }
    return Map.of(
        "results",
        IntStream.range(0, bulkSize).mapToObj(i -> i == bulkIndex ? error : Map.of()).toList());
  }
}
