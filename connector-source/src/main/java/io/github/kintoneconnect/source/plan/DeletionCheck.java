package io.github.kintoneconnect.source.plan;

import io.github.kintoneconnect.source.deletes.EmittedIds;
import io.github.kintoneconnect.source.deletes.IdRange;
import io.github.kintoneconnect.source.deletes.IdRangeSearch;
import io.github.kintoneconnect.source.deletes.IdSet;
import io.github.kintoneconnect.source.deletes.MassDeletionGuard;
import io.github.kintoneconnect.source.deletes.MissingRecords;
import io.github.kintoneconnect.source.scan.ChangeBatch;
import io.github.kintoneconnect.source.scan.MessageOperation;
import io.github.kintoneconnect.source.scan.ReadPosition;
import io.github.kintoneconnect.source.scan.RecordVersion;
import io.github.kintoneconnect.source.scan.ScanPage;
import io.github.kintoneconnect.source.scan.SignalProgress;
import io.github.kintoneconnect.source.scan.SkippedRecord;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One comparison of the app's ids with the topic's. It emits the records that appeared without a
 * save, and then the deletions, which wait for the end so that the guard sees all of them.
 */
final class DeletionCheck {
  private final ReadPlanSettings settings;
  private final DeletionHoldPolicy holdPolicy;
  private final long top;
  private IdRangeSearch search;
  private IdSet unexpectedIds = IdSet.EMPTY;
  private IdSet unfetched = IdSet.EMPTY;
  private DeletionHoldPolicy.@Nullable Outcome outcome;
  private long missingBeforeRecheck;
  private int probes;
  private boolean rechecked;
  private boolean done;

  DeletionCheck(
      ReadPlanSettings settings,
      DeletionHoldPolicy holdPolicy,
      ReadPosition position,
      long windowTop) {
    this.holdPolicy = holdPolicy;
    EmittedIds emittedIds = position.emittedIds();
    this.top =
        Math.max(
            position.watermark().settled(),
            Math.max(emittedIds.live().highest(), emittedIds.missing().highest()));
    this.settings = settings;
    this.search = new IdRangeSearch(top, windowTop, settings.scans().maxPageSize());
  }

  ReadRequest next(ReadPosition position) {
    if (needsRecheck(position.emittedIds())) {
      rechecked = true;
      missingBeforeRecheck = position.emittedIds().missing().size();
      search = new IdRangeSearch(top, search.windowTop(), settings.scans().maxPageSize());
    }
    boolean learnsKeys = settings.snapshots() && !position.emittedIds().complete();
    return search
        .next(position.emittedIds().live())
        .<ReadRequest>map(range -> new ReadRequest.CountIds(range, learnsKeys))
        .orElseGet(
            () ->
                unfetched.isEmpty()
                    ? new ReadRequest.EmitDeletions()
                    : new ReadRequest.RecordsById(unfetched.lowest(settings.scans().pageSize())));
  }

  /**
   * A permission that is lost between two probes shows only in the later ones, which can be too
   * small a share for the guard. So the app is counted again before many deletions go through.
   */
  private boolean needsRecheck(EmittedIds emittedIds) {
    if (rechecked
        || probes < 2
        || !unfetched.isEmpty()
        || search.next(emittedIds.live()).isPresent()) {
      return false;
    }
    MissingRecords missing = missing(emittedIds);
    return MassDeletionGuard.areMany(missing.toDelete())
        && !settings.guard().needsConfirmation(missing, emittedIds);
  }

  private MissingRecords missing(EmittedIds emittedIds) {
    return holdPolicy.count(emittedIds.missing().minus(unexpectedIds), emittedIds);
  }

  ChangeBatch counted(ReadPosition position, IdRange probe, ScanPage page) {
    probes++;
    IdSet present = page.ids();
    EmittedIds emittedIds =
        position.emittedIds().listed(search.answer(probe, page.total(), present), present);
    IdSet unknown = present.minus(emittedIds.live());
    unexpectedIds = unexpectedIds.plus(unknown);
    // Scans find those above the watermark by themselves.
    IdSet beyondScans = unknown.within(new IdRange(0, position.watermark().settled()));
    IdSet skippedIds =
        emittedIds.complete() ? IdSet.EMPTY : beyondScans.minus(emittedIds.missing());
    unfetched = unfetched.plus(beyondScans.minus(skippedIds));
    return ChangeBatch.withoutMessages(position.with(emittedIds.found(skippedIds)));
  }

  ChangeBatch fetched(ReadPosition position, List<Long> asked, ScanPage page) {
    unfetched = unfetched.minus(IdSet.of(asked));
    EmittedIds emittedIds = position.emittedIds();
    List<Long> ids = new ArrayList<>();
    List<SkippedRecord> skipped = new ArrayList<>();
    for (RecordVersion version : page.versions()) {
      if (emittedIds.live().contains(version.id())) {
        skipped.add(new SkippedRecord(version, SkippedRecord.Reason.ALREADY_EMITTED));
      } else if (version.updated().isBefore(position.since())) {
        ids.add(version.id());
      } else {
        skipped.add(new SkippedRecord(version, SkippedRecord.Reason.LEFT_TO_NEXT_SCAN));
      }
    }
    return inOrder(
        MessageOperation.CHANGE, ids, skipped, some -> position.with(emittedIds.found(some)));
  }

  ChangeBatch emitDeletions(ReadPosition position) {
    ReadPosition listed =
        position
            .with(position.emittedIds().withComplete(true))
            .with(position.signals().confirming(List.of()));
    EmittedIds emittedIds = listed.emittedIds();
    MissingRecords missing = missing(emittedIds);
    boolean confirmed = position.signals().confirmsAnyOf(missing.ids());
    MassDeletionGuard guard = confirmed ? settings.guard().lifted() : settings.guard();
    // The deletions go out in parts, and a snapshot between two of them can find more missing.
    if (outcome == null || guard.needsConfirmation(missing, emittedIds)) {
      boolean stillVanishing = rechecked && emittedIds.missing().size() > missingBeforeRecheck;
      outcome =
          new DeletionHoldPolicy.Outcome(
              holdPolicy.decide(guard, missing, emittedIds, stillVanishing), missing);
    }
    if (outcome.decision() != DeletionHoldPolicy.Decision.EMIT) {
      done = true;
      return ChangeBatch.withoutMessages(
          listed.with(emittedIds.with(guard.holding(missing, emittedIds))));
    }
    IdSet gone = missing.ids();
    List<Long> ids = gone.lowest(settings.scans().maxPageSize());
    done = ids.size() == gone.size();
    // Whichever record a command named, it must hold until the last deletion is stored.
    long last = missing.toDelete().highest();
    SignalProgress unfinished =
        listed.signals().confirming(confirmed && last > 0 ? List.of(last) : List.of());
    return inOrder(
        MessageOperation.DELETE,
        ids,
        List.of(),
        some ->
            listed
                .with(emittedIds.with(guard.after(some, emittedIds)))
                .deleted(some)
                .with(some.contains(last) ? listed.signals() : unfinished));
  }

  boolean begun() {
    return probes > 0;
  }

  boolean done() {
    return done;
  }

  DeletionHoldPolicy.Outcome outcome() {
    return Objects.requireNonNull(outcome);
  }

  long windowTop() {
    return search.windowTop();
  }

  private static ChangeBatch inOrder(
      MessageOperation op,
      List<Long> ids,
      List<SkippedRecord> skipped,
      Function<IdSet, ReadPosition> after) {
    return new ChangeBatch(
        op,
        ids,
        skipped,
        messages -> after.apply(IdSet.of(ids.subList(0, messages))),
        after.apply(IdSet.of(ids)));
  }
}
