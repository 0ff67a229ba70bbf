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

/**
 * Keeps a wrong setting from draining a topic into the dead-letter queue. Mismatches always count.
 * Other rejections count only until their subject has worked once, since the settings cannot change
 * while a task runs.
 */
public final class MismatchLimit {
  /** Subjects besides field codes and {@link RecordChange#DELETIONS}. */
  private static final String EVENTS = "$events";

  private static final String MISMATCHES = "$mismatches";

  private final int limit;
  private final Map<String, Integer> runs = new HashMap<>();
  private final Set<String> knownToWork = new HashSet<>();

  private MismatchLimit(int limit) {
    this.limit = limit;
  }

  /** A task that fails at its first rejection needs no limit. */
  public static MismatchLimit of(WriterContext context) {
    return new MismatchLimit(
        context.settings().stopsAtRejection() ? 0 : context.config().maxConsecutiveMismatches());
  }

  /**
   * How many of a plan's events come before a run that reaches the limit.
   *
   * @throws AppSetupException if that is none
   */
  public int allowed(List<EventOutcome> outcomes, long app) {
    MismatchLimit copy = new MismatchLimit(limit);
    copy.runs.putAll(runs);
    copy.knownToWork.addAll(knownToWork);
    Map<String, Integer> starts = new HashMap<>();
    for (int place = 0; place < outcomes.size() && limit > 0; place++) {
      for (String subject : copy.follow(outcomes.get(place))) {
        int run = copy.runs.getOrDefault(subject, 0);
        if (run == 1) {
          starts.put(subject, place);
        }
        if (run >= limit) {
          int start = starts.getOrDefault(subject, 0);
          if (start == 0) {
            throw failure(subject, outcomes.get(place), app);
          }
          return start;
        }
      }
    }
    return outcomes.size();
  }

  public void countFinished(List<EventOutcome> outcomes) {
    outcomes.forEach(this::follow);
  }

  /** Counts an outcome, and returns the subjects whose runs it lengthens. */
  private List<String> follow(EventOutcome outcome) {
    RecordChange change = outcome.change();
    if (change.kind() == RecordChange.Kind.SKIP
        || change.kind() == RecordChange.Kind.SKIP_DELETION
        || outcome.action() == EventOutcome.Action.WAIT) {
      return List.of();
    } else if (change.kind() != RecordChange.Kind.MISMATCH) {
      runs.remove(MISMATCHES);
    }
    (change.row() == null ? change.values() : change.row().cells())
        .forEach(
            (code, value) -> {
              if (!value.isEmpty()) {
                knownToWork.add(code);
              }
            });
    if (outcome.remark() != EventOutcome.Remark.POSSIBLE_WRONG_SETTING) {
      knownToWork.add(change.deletes() ? RecordChange.DELETIONS : EVENTS);
      // A field that only a few bad events use must not add up to a failure, however long it takes.
      runs.replaceAll(
          (subject, run) -> subject.equals(RecordChange.DELETIONS) ? run : Math.max(0, run - 1));
      return List.of();
    }
    List<String> subjects =
        Stream.of(
                change.kind() == RecordChange.Kind.MISMATCH ? MISMATCHES : "",
                change.rejectedPart(),
                EVENTS)
            .filter(subject -> !subject.isEmpty() && !knownToWork.contains(subject))
            .toList();
    subjects.forEach(subject -> runs.merge(subject, 1, Integer::sum));
    return subjects;
  }

  private AppSetupException failure(String subject, EventOutcome last, long app) {
    String what =
        switch (subject) {
          case EVENTS, MISMATCHES -> "events";
          case RecordChange.DELETIONS -> "deletions";
          default -> "values of " + UserText.quote(subject);
        };
    return new AppSetupException(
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
