package io.github.kintoneconnect.sink.convert;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What converting one event turns up besides its values. */
final class ConversionFindings {
  private static final int MAX_NAMES = 20;

  final List<String> warnings = new ArrayList<>();
  final List<String> unavailable = new ArrayList<>();
  final Map<String, FileUpload> uploads = new HashMap<>();
  boolean leavesFilesOut;

  /** Some of the names that match no field, each with the fields that it was sought among. */
  final Map<String, FieldNameMatcher> unknown = new LinkedHashMap<>();

  void warn(String warning) {
    if (!warnings.contains(warning)) {
      warnings.add(warning);
    }
  }

  void unknown(String name, FieldNameMatcher among) {
    if (unknown.size() < MAX_NAMES) {
      unknown.put(name, among);
    }
  }
}
