package io.github.kintoneconnect.source.plan;

import io.github.kintoneconnect.source.deletes.EmittedIds;
import io.github.kintoneconnect.source.deletes.IdRange;
import io.github.kintoneconnect.source.deletes.IdRangeSearch;
import io.github.kintoneconnect.source.deletes.IdSet;
import io.github.kintoneconnect.source.deletes.MassDeletionGuard;
import io.github.kintoneconnect.source.scan.ChangeBatch;
import io.github.kintoneconnect.source.scan.MessageOperation;
import io.github.kintoneconnect.source.scan.ReadPosition;
import io.github.kintoneconnect.source.scan.RecordVersion;
import io.github.kintoneconnect.source.scan.ScanPage;
import java.util.List;
import java.util.function.Function;

/**
 * One comparison of the app's ids with the topic's. It emits the records that appeared without a
 * save, and then the deletions, which wait for the end so that the guard sees all of them.
 */
final class DeletionCheck {
  private final ReadPlanSettings rules;
  private final long top;
  private IdRangeSearch bisection;
  private IdSet strangers = IdSet.EMPTY;
  private IdSet unfetched = IdSet.EMPTY;
  private IdSet held = IdSet.EMPTY;
  private int probes;
  private boolean rechecked;
  private boolean done;

  DeletionCheck(ReadPlanSettings rules, ReadPosition position, long patrolFrom) {
    EmittedIds inventory = position.inventory();
    this.top =
        Math.max(
            position.known().settled(),
            Math.max(inventory.live().highest(), inventory.missing().highest()));
    this.rules = rules;
    this.bisection = new IdRangeSearch(top, patrolFrom, rules.sweeps().maxPageSize());
  }

  ReadRequest next(ReadPosition position) {
    if (needsRecheck(position.inventory())) {
      rechecked = true;
      bisection = new IdRangeSearch(top, bisection.patrolFrom(), rules.sweeps().maxPageSize());
    }
    boolean adopts = rules.snapshots() && !position.inventory().complete();
    return bisection
        .next(position.inventory().live())
        .<ReadRequest>map(range -> new ReadRequest.Count(range, adopts))
        .orElseGet(
            () ->
                unfetched.isEmpty()
                    ? new ReadRequest.Conclude()
                    : new ReadRequest.Fetch(unfetched.lowest(rules.sweeps().pageSize())));
  }

  /**
   * A permission that is lost between two probes shows only in the later ones, which can be too
   * small a share for the guard. So the app is counted again before many deletions go through.
   */
  private boolean needsRecheck(EmittedIds inventory) {
    if (rechecked
        || probes < 2
        || !unfetched.isEmpty()
        || bisection.next(inventory.live()).isPresent()) {
      return false;
    }
    IdSet gone = inventory.missing().minus(strangers);
    return MassDeletionGuard.areMany(gone) && !rules.guard().holdsBack(gone, inventory);
  }

  ChangeBatch counted(ReadPosition position, IdRange probe, ScanPage page) {
    probes++;
    IdSet present = page.ids();
    EmittedIds inventory =
        position.inventory().listed(bisection.answer(probe, page.total(), present), present);
    IdSet unknown = present.minus(inventory.live());
    strangers = strangers.plus(unknown);
    // Sweeps find those above the known id by themselves.
    IdSet beyondSweeps = unknown.within(new IdRange(0, position.known().settled()));
    IdSet passedOver = inventory.complete() ? IdSet.EMPTY : beyondSweeps.minus(inventory.missing());
    unfetched = unfetched.plus(beyondSweeps.minus(passedOver));
    return ChangeBatch.silently(position.with(inventory.found(passedOver)));
  }

  ChangeBatch fetched(ReadPosition position, List<Long> asked, ScanPage page) {
    unfetched = unfetched.minus(IdSet.of(asked));
    EmittedIds inventory = position.inventory();
    // A recently updated record is left to the next sweep, which would otherwise repeat it.
    List<Long> ids =
        page.stamps().stream()
            .filter(
                stamp ->
                    stamp.updated().isBefore(position.since())
                        && !inventory.live().contains(stamp.id()))
            .map(RecordVersion::id)
            .toList();
    return inOrder(MessageOperation.CHANGE, ids, some -> position.with(inventory.found(some)));
  }

  ChangeBatch conclude(ReadPosition position) {
    ReadPosition listed = position.with(position.inventory().withComplete(true));
    EmittedIds inventory = listed.inventory();
    MassDeletionGuard guard = rules.guard();
    IdSet gone = inventory.missing().minus(strangers);
    if (guard.holdsBack(gone, inventory)) {
      held = gone;
      done = true;
      return ChangeBatch.silently(listed.with(inventory.with(guard.holding(inventory))));
    }
    List<Long> ids = gone.lowest(rules.sweeps().maxPageSize());
    done = ids.size() == gone.size();
    return inOrder(
        MessageOperation.DELETE,
        ids,
        some -> listed.with(inventory.with(guard.after(some, inventory))).deleted(some));
  }

  boolean begun() {
    return probes > 0;
  }

  boolean done() {
    return done;
  }

  IdSet held() {
    return held;
  }

  long patrolFrom() {
    return bisection.patrolFrom();
  }

  private static ChangeBatch inOrder(
      MessageOperation op, List<Long> ids, Function<IdSet, ReadPosition> after) {
    return new ChangeBatch(
        op,
        ids,
        messages -> after.apply(IdSet.of(ids.subList(0, messages))),
        after.apply(IdSet.of(ids)));
  }
}
