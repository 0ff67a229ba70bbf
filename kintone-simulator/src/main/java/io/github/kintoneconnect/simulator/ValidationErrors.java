package io.github.kintoneconnect.simulator;

import java.util.LinkedHashMap;
import java.util.Map;

/** Collects all that is wrong with one call, by path, for a {@code CB_VA01}. */
final class ValidationErrors {
  private final Map<String, BilingualMessage> byPath = new LinkedHashMap<>();

  /** Keeps the first reason for a path, so that a refused value is not also called missing. */
  void add(String path, BilingualMessage reason) {
    byPath.putIfAbsent(path, reason);
  }

  int count() {
    return byPath.size();
  }

  void throwIfAny() {
    if (!byPath.isEmpty()) {
      throw refusal();
    }
  }

  RefusalException refusal() {
    return new RefusalException(
        ErrorCode.CB_VA01.status, ErrorCode.CB_VA01.name(), ErrorCode.CB_VA01.message(), byPath);
  }
}
