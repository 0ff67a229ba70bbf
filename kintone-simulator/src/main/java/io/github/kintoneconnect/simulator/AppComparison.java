package io.github.kintoneconnect.simulator;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Compares the writable content of two apps, pairing records by a key field. */
record AppComparison(SimulatedApp left, SimulatedApp right, String keyField, Set<String> ignored) {
  Stream<String> differences() {
    Map<String, List<SimulatedRecord>> ours = byKey(left);
    Map<String, List<SimulatedRecord>> theirs = byKey(right);
    return Stream.concat(ours.keySet().stream(), theirs.keySet().stream())
        .distinct()
        .flatMap(
            key ->
                compare(ours.getOrDefault(key, List.of()), theirs.getOrDefault(key, List.of()))
                    .map(line -> keyField + " \"" + key + "\": " + line));
  }

  private Map<String, List<SimulatedRecord>> byKey(SimulatedApp app) {
    return app.records().stream()
        .collect(
            Collectors.groupingBy(
                record -> record.text(keyField), LinkedHashMap::new, Collectors.toList()));
  }

  private Stream<String> compare(List<SimulatedRecord> ours, List<SimulatedRecord> theirs) {
    if (ours.isEmpty() || theirs.isEmpty()) {
      return Stream.of("missing from " + (ours.isEmpty() ? left : right));
    }
    if (ours.size() > 1 || theirs.size() > 1) {
      return Stream.of("repeated in " + (ours.size() > 1 ? left : right));
    }
    Map<String, Object> a = ours.get(0).writableValues();
    Map<String, Object> b = theirs.get(0).writableValues();
    return Stream.concat(a.keySet().stream(), b.keySet().stream())
        .distinct()
        .filter(code -> !ignored.contains(code) && !Objects.equals(a.get(code), b.get(code)))
        .map(
            code ->
                code
                    + " is "
                    + show(a.get(code))
                    + " in "
                    + left
                    + " but "
                    + show(b.get(code))
                    + " in "
                    + right);
  }

  private static String show(@Nullable Object value) {
    return value instanceof String text
        ? '"' + text + '"'
        : Objects.toString(value, "not a writable field");
  }
}
