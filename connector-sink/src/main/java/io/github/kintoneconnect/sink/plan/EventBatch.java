package io.github.kintoneconnect.sink.plan;

import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.sink.convert.RecordChange;
import io.github.kintoneconnect.sink.convert.WritableForm;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A run of one route's events on its way into the app. It is finished from the front, a plan at a
 * time. Nothing that a rolled-back plan showed is final until the events before it have committed.
 */
public final class EventBatch {
  /** A write that timed out may still commit, so it is looked for more than once. */
  private static final int CHECKS_FOR_LOST_PLAN = 3;

  private final WritePlanSettings settings;
  private final AdaptiveBatchSize adaptiveSize;
  private final RecordCache cache = new RecordCache();
  private final TreeMap<Integer, EventRefusal> refusals = new TreeMap<>();
  private HeldEvents held = new HeldEvents();
  private final Map<WritePlan, Integer> lostPlans = new LinkedHashMap<>();
  private WritableForm form;
  private List<RecordChange> changes;
  private List<Integer> suspects = List.of();
  private boolean anyMayDependOnAny;
  private int next;

  public EventBatch(
      WritableForm form,
      List<RecordChange> changes,
      WritePlanSettings settings,
      AdaptiveBatchSize adaptiveSize) {
    this.form = form;
    this.changes = changes;
    this.settings = settings;
    this.adaptiveSize = adaptiveSize;
  }

  public WritableForm form() {
    return form;
  }

  public RecordCache cache() {
    return cache;
  }

  /** The events that are not finished yet. */
  public List<RecordChange> pending() {
    return changes.subList(next, changes.size());
  }

  /** Starts over with the pending events as a changed form reads them. */
  public void restartWithForm(WritableForm changed, List<RecordChange> pending) {
    form = changed;
    changes = pending;
    next = 0;
    forgetRefusals();
    cache.records().clear();
    cache.missingLookups().clear();
  }

  /** Starts over with events that have waited, against the records as the batch has left them. */
  public void restartWithWaiting(List<RecordChange> waiting) {
    changes = waiting;
    next = 0;
    held = new HeldEvents();
  }

  /** How many events the next plan may take. Suspects are halved, once all before them is safe. */
  public int eventsForNextPlan() {
    List<Integer> open = suspects.stream().filter(place -> place >= next).toList();
    if (open.isEmpty()) {
      return Math.min(adaptiveSize.events(), pending().size());
    }
    return open.get(0) > next
        ? open.get(0) - next
        : open.get(Math.max(0, open.size() / 2 - 1)) + 1 - next;
  }

  /** Plans up to so many of the pending events. */
  public WritePlan plan(int events, int maxRequests) {
    ReferenceCheck references =
        new ReferenceCheck(form, settings.referenceWait(), cache, held, pending());
    IntFunction<@Nullable EventRefusal> refusalAt = place -> refusals.get(next + place);
    return settings.condition() instanceof RowWriteCondition rows
        ? new RowPlanner(form, settings, cache, pending(), references, rows.emptyRows())
            .plan(events, maxRequests, refusalAt)
        : new WritePlanner(
                form, settings, cache, pending().subList(0, events), maxRequests, references)
            .plan(refusalAt);
  }

  /**
   * Whether a pending event must stay behind a waiting one, so that nothing need be read for it.
   */
  public boolean isHeld(RecordChange change) {
    return held.holds(change);
  }

  /** Finishes a plan's events. The records that it wrote must be read again for their new ids. */
  public void committed(WritePlan plan) {
    next += plan.outcomes().size();
    adaptiveSize.accepted(
        plan.outcomes().stream()
            .filter(
                outcome ->
                    outcome.action() != EventOutcome.Action.REJECT
                        && outcome.action() != EventOutcome.Action.WAIT)
            .count());
    for (EventOutcome outcome : plan.outcomes()) {
      held.follow(outcome);
      ReferenceCheck.removeWritten(cache.missingLookups(), form, outcome);
    }
    cache.records().keySet().removeAll(plan.after().keySet());
    lostPlans.clear();
  }

  /** Finishes a plan's events as if it had been sent. */
  public void assumeCommitted(WritePlan plan) {
    committed(plan);
    plan.after()
        .forEach(
            (key, record) ->
                cache
                    .records()
                    .put(
                        key,
                        record.isAbsent()
                            ? CurrentRecord.ABSENT
                            : new CurrentRecord(
                                record.presence(),
                                record.id() == 0 ? Long.MAX_VALUE : record.id(),
                                record.revision() + 1,
                                record.values(),
                                false)));
  }

  /** Learns what it can from a rollback that some record caused. */
  public void refused(WritePlan plan, KintoneException failure) {
    RollbackCause cause = RollbackCause.of(plan, failure);
    anyMayDependOnAny |= plan.inStrictOrder();
    for (int place : cause.refused().keySet()) {
      // Later events were refused in a history that held this one.
      String key = pending().get(place).key();
      refusals
          .tailMap(next + place, false)
          .keySet()
          .removeIf(
              later ->
                  anyMayDependOnAny || (!key.isEmpty() && changes.get(later).key().equals(key)));
    }
    boolean lacksLookupValue = failure.reason() == FailureReason.LOOKUP;
    cause
        .refused()
        .forEach(
            (place, reason) ->
                refusals.put(next + place, new EventRefusal(reason, lacksLookupValue)));
    suspects = cause.suspects().stream().map(place -> next + place).toList();
    if (!cause.refused().isEmpty()) {
      adaptiveSize.refused(cause.located());
    }
  }

  /** Has the next plans take ever fewer of the events that may have caused a rollback. */
  public void searchForCause(WritePlan plan, KintoneException failure) {
    RollbackCause cause = RollbackCause.of(plan, failure);
    suspects =
        Stream.concat(cause.suspects().stream(), cause.refused().keySet().stream())
            .sorted()
            .map(place -> next + place)
            .toList();
  }

  /** Has the next plans take ever fewer of this one's events, and rejects none of them. */
  public void narrow(WritePlan plan) {
    suspects = IntStream.range(next, next + plan.outcomes().size()).boxed().toList();
  }

  /** Drops what rollbacks have shown, since more is now known of the events before. */
  public void forgetRefusals() {
    refusals.clear();
    suspects = List.of();
  }

  /** Notes a plan whose answer never came. */
  public void lost(WritePlan plan) {
    lostPlans.put(plan, 0);
  }

  /** How many of the pending events' records must be read to look for the lost plans. */
  public int eventsInLostPlans() {
    return lostPlans.keySet().stream().mapToInt(plan -> plan.outcomes().size()).max().orElse(0);
  }

  /**
   * The last lost plan that a fresh read shows to have committed. Planning its events again, over
   * their own effects, could accept one that was bad in its turn or reject one that was good.
   */
  public Optional<WritePlan> findLostPlan() {
    Optional<WritePlan> found =
        lostPlans.keySet().stream()
            .filter(plan -> plan.isVisibleIn(cache))
            .reduce((earlier, later) -> later);
    lostPlans.replaceAll((plan, checks) -> checks + 1);
    lostPlans.values().removeIf(checks -> checks >= CHECKS_FOR_LOST_PLAN);
    return found;
  }
}
