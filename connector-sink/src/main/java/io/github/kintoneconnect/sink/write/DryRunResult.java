package io.github.kintoneconnect.sink.write;

import io.github.kintoneconnect.sink.plan.EventOutcome;
import java.util.List;
import java.util.Map;

/**
 * What a dry run finds for one event.
 *
 * @param comment the text and mentions that it would post, or empty
 * @param processActions the names of the actions that it would take, in order
 */
public record DryRunResult(
    EventOutcome outcome,
    Map<String, Object> comment,
    List<String> processActions,
    List<String> warnings) {

  public DryRunResult(EventOutcome outcome) {
    this(outcome, Map.of(), List.of(), List.of());
  }

  public static List<DryRunResult> allOf(List<EventOutcome> outcomes) {
    return outcomes.stream().map(DryRunResult::new).toList();
  }
}
