package io.github.kintoneconnect.source.plan;

import io.github.kintoneconnect.source.deletes.EmittedIds;
import io.github.kintoneconnect.source.deletes.IdSet;
import io.github.kintoneconnect.source.scan.ReadPosition;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Turns hints into looks at the app. A look is a scan, and then one request that asks whether the
 * records that may be gone still exist. Whatever comes during a look, or just after, shares the
 * next one. A hint only moves the {@link ReadPlanner}'s own work forward, so it can emit nothing
 * that a poll would not.
 */
public final class HintFollower {
  /** The least time between two looks, for each page that a scan takes. */
  private static final Duration PAUSE = Duration.ofMillis(500);

  /** A webhook can arrive before its write is visible, so a hint that shows nothing is retried. */
  private static final List<Duration> RETRIES =
      List.of(Duration.ofSeconds(1), Duration.ofSeconds(15));

  private static final int MAX_OPEN_HINTS = 5_000;

  /** For more records than this, a whole deletion check is no dearer. */
  private static final int MAX_IDS_ASKED = 100;

  private final ReadPlanSettings settings;
  private final ReadPlanner planner;
  private final Map<Long, OpenHint> open = new HashMap<>();
  private Instant lookBegan = Instant.MIN;
  private Instant notBefore = Instant.MIN;
  private boolean looking;
  private long scansToAwait;

  /** A hint that the app has not borne out: that a record is gone, or has at least a revision. */
  private record OpenHint(boolean deleted, long revision, Instant received, Instant due) {}

  public HintFollower(ReadPlanSettings settings, ReadPlanner planner) {
    this.settings = settings;
    this.planner = planner;
  }

  /** When the next step is due. It is empty while there is nothing to do but wait for the scan. */
  public Optional<Instant> due(boolean hasNewHints, Instant now) {
    if (looking) {
      return planner.scansEnded() >= scansToAwait ? Optional.of(now) : Optional.empty();
    }
    Optional<Instant> wanted =
        hasNewHints
            ? Optional.of(now)
            : open.values().stream().map(OpenHint::due).min(Comparator.naturalOrder());
    return wanted.map(time -> time.isBefore(notBefore) ? notBefore : time);
  }

  public boolean isLooking() {
    return looking;
  }

  public void beginLook(RecordHints hints, ReadPosition at, Instant now) {
    open.entrySet().removeIf(hint -> isBorneOut(hint.getKey(), hint.getValue(), at));
    hints
        .saved()
        .forEach(
            (id, revision) ->
                add(id, false, revision > 0 ? revision : at.revisions().of(id) + 1, now));
    if (settings.scans().keepsAllIds()) {
      hints.deleted().forEach(id -> add(id, true, 0, now));
    }
    // A key that has passed to a new record must be seen there before the old one is missed.
    boolean scan =
        hints.scan()
            || (settings.guard().waitsForImports() && !hints.deleted().isEmpty())
            || open.values().stream().anyMatch(hint -> !hint.deleted() && !hint.due().isAfter(now));
    scansToAwait = planner.scansEnded() + (scan ? 1 : 0);
    if (scan) {
      planner.scanNow(now);
    }
    if (hints.deletionCheck()) {
      planner.checkDeletionsNow(now);
    }
    lookBegan = now;
    looking = true;
  }

  private void add(long id, boolean deleted, long revision, Instant now) {
    if (open.size() < MAX_OPEN_HINTS || deleted) {
      // Calls come in any order, and a deleted record is not saved again.
      open.merge(
          id,
          new OpenHint(deleted, revision, now, now),
          (old, added) ->
              new OpenHint(old.deleted() || deleted, Math.max(old.revision(), revision), now, now));
    }
  }

  /**
   * The records to ask for, once the scan has ended. A save that it did not show may have taken its
   * record out of the filter, or out of view.
   */
  public List<Long> idsToVerify(ReadPosition at, Instant now) {
    List<Long> ids = new ArrayList<>();
    open.forEach(
        (id, hint) -> {
          if (settings.scans().keepsAllIds()
              && !hint.due().isAfter(lookBegan)
              && at.emittedIds().live().contains(id)
              && !isBorneOut(id, hint, at)) {
            ids.add(id);
          }
        });
    if (ids.size() > MAX_IDS_ASKED) {
      checkDeletionsUnlessHeld(at.emittedIds(), now);
      return List.of();
    }
    return ids.stream().sorted().toList();
  }

  /**
   * Ends the look. The records that were not found are only noted as missing. A deletion check
   * emits them, after it has counted the app, so a lost permission is still told from deletions.
   */
  public ReadPosition endLook(ReadPosition at, IdSet notFound, Instant now) {
    ReadPosition after = at.with(at.emittedIds().lost(notFound));
    if (!notFound.isEmpty()) {
      checkDeletionsUnlessHeld(at.emittedIds(), now);
    }
    open.entrySet()
        .removeIf(
            hint ->
                notFound.contains(hint.getKey())
                    || isBorneOut(hint.getKey(), hint.getValue(), after)
                    || nextTry(hint.getValue()).isEmpty());
    open.replaceAll(
        (id, hint) ->
            new OpenHint(
                hint.deleted(), hint.revision(), hint.received(), nextTry(hint).orElseThrow()));
    long pages = settings.pages(at.revisions().versions().size() + planner.deferred());
    notBefore = now.plus(PAUSE.multipliedBy(pages));
    looking = false;
    return after;
  }

  /** Extra checks would release nothing, and would cut the wait for an import short. */
  private void checkDeletionsUnlessHeld(EmittedIds emittedIds, Instant now) {
    if (emittedIds.heldDeletions().appSize() == 0) {
      planner.checkDeletionsNow(now);
    }
  }

  private Optional<Instant> nextTry(OpenHint hint) {
    return RETRIES.stream().map(hint.received()::plus).filter(lookBegan::isBefore).findFirst();
  }

  private static boolean isBorneOut(long id, OpenHint hint, ReadPosition at) {
    return hint.deleted()
        ? !at.emittedIds().live().contains(id)
        : at.revisions().of(id) >= hint.revision();
  }
}
