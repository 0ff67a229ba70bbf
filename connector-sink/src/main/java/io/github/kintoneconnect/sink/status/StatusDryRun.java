package io.github.kintoneconnect.sink.status;

import io.github.kintoneconnect.client.form.FieldWritability;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.convert.EventConverter;
import io.github.kintoneconnect.sink.convert.RecordChange;
import io.github.kintoneconnect.sink.convert.WritableForm;
import io.github.kintoneconnect.sink.plan.EventOutcome;
import io.github.kintoneconnect.sink.plan.ExpectedRevisionCondition;
import io.github.kintoneconnect.sink.write.DryRunResult;
import io.github.kintoneconnect.sink.write.FormCache;
import io.github.kintoneconnect.sink.write.RecordsByKey;
import io.github.kintoneconnect.sink.write.TargetApp;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/** Plays the process actions of events with the writer's planner, and takes none. */
public final class StatusDryRun {
  private final TargetApp target;
  private final WritableForm form;
  private final WorkflowFields fields;
  private final boolean stopsAtRejection;
  private final KnownRecords known = new KnownRecords();

  /** By key, the values that a record is known to have after the events so far. */
  private final Map<String, Map<String, FieldValue>> values = new HashMap<>();

  private StatusDryRun(
      TargetApp target, WritableForm form, Workflow workflow, boolean stopsAtRejection) {
    this.target = target;
    this.form = form;
    this.fields = new WorkflowFields(workflow, form.form());
    this.stopsAtRejection = stopsAtRejection;
  }

  /** What becomes of events whose fields have these outcomes. Every event counts as a new one. */
  public static List<DryRunResult> of(
      List<EventOutcome> written, TargetApp target, SinkConfig config) {
    Clock clock = Clock.systemUTC();
    EventConverter converter =
        new FormCache(target, config, new ExpectedRevisionCondition(), clock).read();
    StatusDryRun run =
        new StatusDryRun(
            target,
            converter.form(),
            new WorkflowCache(target, clock).get(),
            !config.toleratesErrors());
    run.read(
        written.stream()
            .map(EventOutcome::change)
            .filter(RecordChange::touchesRecord)
            .map(RecordChange::key)
            .distinct()
            .toList());
    WantedStatusReader wanted = new WantedStatusReader(target.route(), config);
    List<StatusMove> moves =
        written.stream()
            .map(outcome -> new StatusMove(outcome, wanted.read(outcome, converter), false))
            .toList();
    Map<String, Deque<StatusMove>> laterByKey = StatusPlanner.byKey(moves);
    List<DryRunResult> results = new ArrayList<>();
    for (int i = 0; i < moves.size(); i++) {
      Deque<StatusMove> later = Objects.requireNonNull(laterByKey.get(moves.get(i).key()));
      later.removeFirst();
      run.applyFields(written.get(i));
      results.add(
          run.play(moves.get(i), later.stream().takeWhile(move -> !move.deletesRecord()).toList()));
    }
    return results;
  }

  private void read(List<String> keys) {
    List<String> codes = new ArrayList<>(StatusReader.statusFields(form.form()));
    codes.addAll(fields.decidingFields());
    RecordsByKey.read(target, form, keys, codes)
        .forEach(
            (key, record) -> {
              known.put(key, Optional.of(StatusReader.statusOf(record, form)));
              values.put(key, new HashMap<>(record.values()));
            });
  }

  private void applyFields(EventOutcome outcome) {
    String key = outcome.change().key();
    if (outcome.action() == EventOutcome.Action.DELETE) {
      values.remove(key);
      return;
    } else if (outcome.action() == EventOutcome.Action.SKIP
        || outcome.action() == EventOutcome.Action.REJECT) {
      return;
    } else if (!values.containsKey(key)) {
      WorkflowStatus first = fields.workflow().statuses().get(0);
      known.put(key, Optional.of(new RecordStatus(0, 1, first.name(), first.candidates())));
      values.put(key, defaults());
    }
    Map<String, FieldValue> record = Objects.requireNonNull(values.get(key));
    // Only Kintone knows what a formula or a lookup's copy becomes.
    record
        .keySet()
        .removeIf(
            code ->
                form.form()
                    .field(code)
                    .filter(field -> field.access() == FieldWritability.WRITABLE)
                    .isEmpty());
    record.putAll(outcome.change().values());
  }

  private Map<String, FieldValue> defaults() {
    Map<String, FieldValue> defaults = new HashMap<>();
    for (String code : fields.decidingFields()) {
      Optional.ofNullable(form.defaultOf(code)).ifPresent(value -> defaults.put(code, value));
    }
    return defaults;
  }

  private DryRunResult play(StatusMove move, Collection<StatusMove> later) {
    Set<String> warnings = new LinkedHashSet<>();
    Optional<RecordStatus> stored = known.get(move.key());
    known.forget(move.key());
    known.put(move.key(), stored);
    while (move.isOpen()) {
      StatusPlan plan =
          new StatusPlanner(fields, known, target.route(), true, stopsAtRejection)
              .planAlone(move, later);
      plan.conditionsToCheck.forEach(
          (condition, ids) -> {
            ConditionResult result = test(condition, move.key());
            ids.forEach(id -> known.putResult(id, condition, result));
            if (result == ConditionResult.UNKNOWN) {
              warnings.add(cannotTest(condition));
            }
          });
      for (PlannedAction planned : plan.actions) {
        if (planned.hasUncheckedCondition()) {
          warnings.add(cannotTest(planned.action().condition()));
        }
        take(planned, warnings);
      }
    }
    if (!move.outcome().warning().isEmpty()) {
      warnings.add(move.outcome().warning());
    }
    return new DryRunResult(
        move.outcome(),
        Map.of(),
        move.taken().stream().map(WorkflowAction::name).toList(),
        List.copyOf(warnings));
  }

  private ConditionResult test(String condition, String key) {
    Map<String, FieldValue> record = new HashMap<>(values.getOrDefault(key, Map.of()));
    record.keySet().removeAll(StatusReader.statusFields(form.form()));
    return ConditionEvaluator.test(condition, form.form(), record);
  }

  private void take(PlannedAction planned, Set<String> warnings) {
    StatusMove move = planned.move();
    WorkflowAction action = planned.action();
    RecordStatus before = planned.record();
    String chosen = move.assigneeFor(action);
    Optional<String> caller = StatusPlanner.callerOf(target.route());
    boolean othersMustAct =
        action.from().allAssigneesAct()
            && !action.openToNonAssignees()
            && before.assignees().size() > 1
            && caller.isPresent();
    List<String> assignees = chosen == null ? action.to().candidates() : List.of(chosen);
    if ((caller.isEmpty() && !before.assignees().isEmpty())
        || action.openToNonAssignees()
        || (action.to().hasCandidates() && action.to().candidates().isEmpty())) {
      warnings.add(
          "Only Kintone can tell who may take the action "
              + action.quoted()
              + ", or be assigned by it, so the sink may fare otherwise.");
    }
    move.took(action);
    known.forget(move.key());
    known.put(
        move.key(),
        Optional.of(
            othersMustAct
                ? new RecordStatus(
                    before.id(),
                    before.revision(),
                    before.status(),
                    before.assignees().stream()
                        .filter(login -> !login.equals(caller.orElseThrow()))
                        .toList())
                : new RecordStatus(before.id(), before.revision(), action.to().name(), assignees)));
  }

  private static String cannotTest(String condition) {
    return "Only Kintone can test the condition "
        + UserText.oneLine(condition)
        + ". The dry run takes it as met, so the sink may fare otherwise.";
  }
}
