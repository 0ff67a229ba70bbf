package io.github.kintoneconnect.sink.write;

import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.sink.config.SinkSettings;
import io.github.kintoneconnect.sink.convert.RecordChange;
import io.github.kintoneconnect.sink.plan.EventOutcome;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.kafka.connect.errors.ConnectException;

/**
 * Keeps a wrong setting from draining a topic into the dead-letter queue. Mismatches always count.
 * Other misfits count only until their subject has worked once, which clears the settings: they
 * cannot change while a task runs.
 */
final class MismatchLimit {
  /** Subjects besides field codes and {@link RecordChange#DELETIONS}. */
  private static final String EVENTS = "$events";

  private static final String MISMATCHES = "$mismatches";

  private final int limit;
  private final Map<String, Integer> runs = new HashMap<>();
  private final Set<String> cleared = new HashSet<>();

  MismatchLimit(int limit) {
    this.limit = limit;
  }

  /**
   * How many of a plan's events come before a run that reaches the limit.
   *
   * @throws ConnectException if that is none
   */
  int allowed(List<EventOutcome> verdicts, long app) {
    MismatchLimit trial = new MismatchLimit(limit);
    trial.runs.putAll(runs);
    trial.cleared.addAll(cleared);
    Map<String, Integer> starts = new HashMap<>();
    for (int place = 0; place < verdicts.size() && limit > 0; place++) {
      for (String subject : trial.follow(verdicts.get(place))) {
        int run = trial.runs.getOrDefault(subject, 0);
        if (run == 1) {
          starts.put(subject, place);
        }
        if (run >= limit) {
          int start = starts.getOrDefault(subject, 0);
          if (start == 0) {
            throw failure(subject, verdicts.get(place), app);
          }
          return start;
        }
      }
    }
    return verdicts.size();
  }

  void settled(List<EventOutcome> verdicts) {
    verdicts.forEach(this::follow);
  }

  /** Counts a verdict, and returns the subjects whose runs it lengthens. */
  private List<String> follow(EventOutcome verdict) {
    RecordChange change = verdict.change();
    if (change.kind() == RecordChange.Kind.SKIP
        || change.kind() == RecordChange.Kind.SKIP_DELETION) {
      return List.of();
    } else if (change.kind() != RecordChange.Kind.MISMATCH) {
      runs.remove(MISMATCHES);
    }
    change
        .values()
        .forEach(
            (code, value) -> {
              if (!value.isEmpty()) {
                cleared.add(code);
              }
            });
    if (verdict.remark() != EventOutcome.Remark.MISFIT) {
      cleared.add(change.kind() == RecordChange.Kind.DELETE ? RecordChange.DELETIONS : EVENTS);
      // A field that only a few bad events use must not add up to a failure, however long it takes.
      runs.replaceAll(
          (subject, run) -> subject.equals(RecordChange.DELETIONS) ? run : Math.max(0, run - 1));
      return List.of();
    }
    List<String> subjects =
        Stream.of(
                change.kind() == RecordChange.Kind.MISMATCH ? MISMATCHES : "",
                change.misfit(),
                EVENTS)
            .filter(subject -> !subject.isEmpty() && !cleared.contains(subject))
            .toList();
    subjects.forEach(subject -> runs.merge(subject, 1, Integer::sum));
    return subjects;
  }

  private ConnectException failure(String subject, EventOutcome last, long app) {
    String what =
        switch (subject) {
          case EVENTS, MISMATCHES -> "events";
          case RecordChange.DELETIONS -> "deletions";
          default -> "values of " + UserText.quote(subject);
        };
    return new ConnectException(
        limit
            + " "
            + what
            + " in a row do not fit app "
            + app
            + ", so a setting is the likely cause. Check the app id, the update key,"
            + " the converters and field.renames. If the events are at fault, set "
            + SinkSettings.MAX_CONSECUTIVE_MISMATCHES
            + "=0. "
            + last.explain(app));
  }
}
