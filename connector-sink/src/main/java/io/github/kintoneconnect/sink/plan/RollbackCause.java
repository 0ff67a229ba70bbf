package io.github.kintoneconnect.sink.plan;

import io.github.kintoneconnect.client.error.ApiError;
import io.github.kintoneconnect.client.error.InputError;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.text.UserText;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Which events caused a rollback. Places count from the start of the plan.
 *
 * @param refused events that were sent alone, with Kintone's reason
 * @param suspects events of which at least one is bad, in order
 * @param located whether Kintone named the records
 */
record RollbackCause(Map<Integer, String> refused, List<Integer> suspects, boolean located) {
  static RollbackCause of(WritePlan plan, KintoneException failure) {
    List<List<RecordWrite>> requests = plan.requests();
    ApiError error = failure.error().orElse(null);
    int index = requests.size() == 1 ? 0 : error == null ? -1 : error.requestIndex().orElse(-1);
    boolean requestKnown = index >= 0 && index < requests.size();
    List<RecordWrite> entries =
        requestKnown ? requests.get(index) : requests.stream().flatMap(List::stream).toList();
    Map<Integer, List<InputError>> named = new TreeMap<>();
    if (requestKnown && error != null) {
      for (InputError input : error.inputErrors()) {
        int record = input.recordIndex().orElse(entries.size());
        if (record < entries.size()) {
          named.computeIfAbsent(record, unused -> new ArrayList<>()).add(input);
        }
      }
    }
    if (named.isEmpty()) {
      List<Integer> events =
          entries.stream().flatMap(entry -> entry.events.stream()).sorted().toList();
      return events.size() == 1
          ? new RollbackCause(Map.of(events.get(0), reason(failure, List.of())), List.of(), false)
          : new RollbackCause(Map.of(), events, false);
    }
    Map<Integer, String> refused = new HashMap<>();
    List<Integer> suspects = new ArrayList<>();
    named.forEach(
        (record, inputs) -> {
          List<Integer> events = entries.get(record).events;
          if (events.size() > 1) {
            suspects.addAll(events);
          } else if (!plan.inStrictOrder()
              || (suspects.isEmpty() && allSentSince(refused.keySet(), events.get(0), plan))) {
            refused.put(events.get(0), reason(failure, inputs));
          }
        });
    Collections.sort(suspects);
    return new RollbackCause(refused, suspects, true);
  }

  /**
   * In strict order a refusal counts only if what went before it would go again unchanged. An event
   * that was held back on account of a refused one, or merged with one, may yet clear the way.
   */
  private static boolean allSentSince(Set<Integer> refused, int place, WritePlan plan) {
    return plan
        .outcomes()
        .subList(refused.stream().min(Integer::compare).orElse(place), place)
        .stream()
        .noneMatch(outcome -> outcome.change().touchesRecord() && !outcome.reason().isEmpty());
  }

  /** Only this record's part of the error: the rest is about other events. */
  private static String reason(KintoneException failure, List<InputError> inputs) {
    String fields =
        inputs.stream()
            .map(
                input ->
                    "Field "
                        + UserText.quote(input.field())
                        + ": "
                        + UserText.oneLine(String.join(" ", input.messages()))
                        + " ")
            .collect(Collectors.joining());
    return failure
        .error()
        .map(
            error ->
                fields
                    + "Kintone answered "
                    + new ApiError(
                            error.code(),
                            error.id(),
                            error.message(),
                            List.of(),
                            OptionalInt.empty())
                        .describe()
                    + ". "
                    + failure.reason().advice())
        .orElseGet(() -> String.valueOf(failure.getMessage()));
  }
}
