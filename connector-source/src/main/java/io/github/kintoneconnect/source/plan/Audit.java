package io.github.kintoneconnect.source.plan;

import io.github.kintoneconnect.source.deletes.Bisection;
import io.github.kintoneconnect.source.deletes.DeletionGuard;
import io.github.kintoneconnect.source.deletes.IdRange;
import io.github.kintoneconnect.source.deletes.IdSet;
import io.github.kintoneconnect.source.deletes.Inventory;
import io.github.kintoneconnect.source.sweep.Advance;
import io.github.kintoneconnect.source.sweep.Op;
import io.github.kintoneconnect.source.sweep.Page;
import io.github.kintoneconnect.source.sweep.Position;
import io.github.kintoneconnect.source.sweep.Stamp;
import java.util.List;
import java.util.function.Function;

/**
 * One comparison of the app's ids with the topic's. It emits the records that appeared without a
 * save, and then the deletions, which wait for the end so that the guard sees all of them.
 */
final class Audit {
  private final Rules rules;
  private final long top;
  private Bisection bisection;
  private IdSet strangers = IdSet.EMPTY;
  private IdSet unfetched = IdSet.EMPTY;
  private IdSet held = IdSet.EMPTY;
  private int probes;
  private boolean rechecked;
  private boolean done;

  Audit(Rules rules, Position position, long patrolFrom) {
    Inventory inventory = position.inventory();
    this.top =
        Math.max(
            position.known().settled(),
            Math.max(inventory.live().highest(), inventory.missing().highest()));
    this.rules = rules;
    this.bisection = new Bisection(top, patrolFrom, rules.sweeps().maxPageSize());
  }

  Request next(Position position) {
    if (needsRecheck(position.inventory())) {
      rechecked = true;
      bisection = new Bisection(top, bisection.patrolFrom(), rules.sweeps().maxPageSize());
    }
    boolean adopts = rules.snapshots() && !position.inventory().complete();
    return bisection
        .next(position.inventory().live())
        .<Request>map(range -> new Request.Count(range, adopts))
        .orElseGet(
            () ->
                unfetched.isEmpty()
                    ? new Request.Conclude()
                    : new Request.Fetch(unfetched.lowest(rules.sweeps().pageSize())));
  }

  /**
   * A permission that is lost between two probes shows only in the later ones, which can be too
   * small a share for the guard. So the app is counted again before many deletions go through.
   */
  private boolean needsRecheck(Inventory inventory) {
    if (rechecked
        || probes < 2
        || !unfetched.isEmpty()
        || bisection.next(inventory.live()).isPresent()) {
      return false;
    }
    IdSet gone = inventory.missing().minus(strangers);
    return DeletionGuard.areMany(gone) && !rules.guard().holdsBack(gone, inventory);
  }

  Advance counted(Position position, IdRange probe, Page page) {
    probes++;
    IdSet present = page.ids();
    Inventory inventory =
        position.inventory().listed(bisection.answer(probe, page.total(), present), present);
    IdSet unknown = present.minus(inventory.live());
    strangers = strangers.plus(unknown);
    // Sweeps find those above the known id by themselves.
    IdSet beyondSweeps = unknown.within(new IdRange(0, position.known().settled()));
    IdSet passedOver = inventory.complete() ? IdSet.EMPTY : beyondSweeps.minus(inventory.missing());
    unfetched = unfetched.plus(beyondSweeps.minus(passedOver));
    return Advance.silently(position.with(inventory.found(passedOver)));
  }

  Advance fetched(Position position, List<Long> asked, Page page) {
    unfetched = unfetched.minus(IdSet.of(asked));
    Inventory inventory = position.inventory();
    // A recently updated record is left to the next sweep, which would otherwise repeat it.
    List<Long> ids =
        page.stamps().stream()
            .filter(
                stamp ->
                    stamp.updated().isBefore(position.since())
                        && !inventory.live().contains(stamp.id()))
            .map(Stamp::id)
            .toList();
    return inOrder(Op.CHANGE, ids, some -> position.with(inventory.found(some)));
  }

  Advance conclude(Position position) {
    Position listed = position.with(position.inventory().withComplete(true));
    Inventory inventory = listed.inventory();
    DeletionGuard guard = rules.guard();
    IdSet gone = inventory.missing().minus(strangers);
    if (guard.holdsBack(gone, inventory)) {
      held = gone;
      done = true;
      return Advance.silently(listed.with(inventory.with(guard.holding(inventory))));
    }
    List<Long> ids = gone.lowest(rules.sweeps().maxPageSize());
    done = ids.size() == gone.size();
    return inOrder(
        Op.DELETE,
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

  private static Advance inOrder(Op op, List<Long> ids, Function<IdSet, Position> after) {
    return new Advance(
        op,
        ids,
        messages -> after.apply(IdSet.of(ids.subList(0, messages))),
        after.apply(IdSet.of(ids)));
  }
}
