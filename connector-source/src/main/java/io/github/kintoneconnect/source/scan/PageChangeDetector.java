package io.github.kintoneconnect.source.scan;

import io.github.kintoneconnect.source.deletes.EmittedIds;
import io.github.kintoneconnect.source.deletes.IdRange;
import io.github.kintoneconnect.source.deletes.IdSet;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Decides which records of a sweep's page to emit, and where that leaves the position. */
public final class PageChangeDetector {
  private final ScanSettings rules;
  private final RecordScan sweep;
  private final Instant horizon;
  private final Instant nextSince;
  private final ReadPosition start;
  private final List<RecordVersion> taken = new ArrayList<>();
  private final List<Long> emitted = new ArrayList<>();
  private final ChangeBatch advance;
  private int room;
  private int deferred;

  private enum Verdict {
    EMIT,
    NOTE,
    IGNORE
  }

  public PageChangeDetector(
      ScanSettings rules, ReadPosition position, RecordScan sweep, ScanPage page) {
    this.rules = rules;
    this.sweep = sweep;
    this.horizon =
        Objects.requireNonNullElse(
            sweep.horizon(), latest(Instant.EPOCH, page.earliest().minus(rules.settleLag())));
    this.nextSince = latest(position.since(), horizon.truncatedTo(ChronoUnit.MINUTES));
    // No search for deletions runs during a sweep, so a snapshot's inventory is whole by the time
    // one does.
    boolean listsAll = sweep.snapshot() && sweep.horizon() == null;
    this.start =
        position.with(
            position
                .inventory()
                .withComplete(
                    rules.keepsAllIds() && (listsAll || position.inventory().complete())));
    this.room = rules.seenCapacity() - position.seen().stamps().size();
    page.stamps().forEach(this::consider);
    this.advance =
        new ChangeBatch(
            sweep.snapshot() ? MessageOperation.SNAPSHOT : MessageOperation.CHANGE,
            emitted,
            messages -> upTo(messages == 0 ? sweep.afterId() : emitted.get(messages - 1)),
            end(page));
  }

  public ChangeBatch advance() {
    return advance;
  }

  /**
   * Records left to a later sweep, which finds them settled, because {@link EmittedRevisions} is
   * full.
   */
  public int deferred() {
    return deferred;
  }

  private void consider(RecordVersion stamp) {
    RecordVersion earlier = start.seen().earlier(stamp);
    Verdict verdict = judge(stamp, earlier);
    if (verdict == Verdict.IGNORE) {
      return;
    }
    if (earlier == null && isUnsettled(stamp)) {
      if (room <= 0) {
        deferred++;
        return;
      }
      room--;
    }
    taken.add(stamp);
    if (verdict == Verdict.EMIT) {
      emitted.add(stamp.id());
    }
  }

  private Verdict judge(RecordVersion stamp, @Nullable RecordVersion earlier) {
    if (earlier != null && stamp.revision() < earlier.revision()) {
      return Verdict.IGNORE;
    }
    if (sweep.snapshot()) {
      return Verdict.EMIT;
    }
    if (earlier != null && stamp.revision() == earlier.revision()) {
      return start.inventory().missing().contains(stamp.id()) ? Verdict.NOTE : Verdict.IGNORE;
    }
    if (stamp.updated().isBefore(start.since()) && start.inventory().live().contains(stamp.id())) {
      // Only its high id brought it into the page.
      return Verdict.IGNORE;
    }
    Instant skipUpTo = sweep.skipUpTo();
    boolean past =
        skipUpTo != null
            && !stamp.updated().isAfter(skipUpTo)
            && stamp.id() <= start.known().settled();
    return past ? Verdict.NOTE : Verdict.EMIT;
  }

  private boolean isUnsettled(RecordVersion stamp) {
    return !stamp.updated().isBefore(nextSince);
  }

  private ReadPosition upTo(long id) {
    List<RecordVersion> covered = taken.stream().filter(stamp -> stamp.id() <= id).toList();
    return start
        .with(sweep.at(horizon, id))
        .with(
            start
                .seen()
                .with(
                    covered.stream()
                        .filter(stamp -> isUnsettled(stamp) || start.seen().earlier(stamp) != null)
                        .toList()))
        .with(start.inventory().found(IdSet.of(covered.stream().map(RecordVersion::id).toList())));
  }

  private ReadPosition end(ScanPage page) {
    List<RecordVersion> stamps = page.stamps();
    boolean last = stamps.size() < rules.pageSize();
    long lastId = stamps.isEmpty() ? sweep.afterId() : stamps.get(stamps.size() - 1).id();
    ReadPosition read = upTo(lastId);
    EmittedIds inventory = read.inventory();
    if (sweep.snapshot()) {
      inventory =
          inventory.listed(new IdRange(sweep.afterId(), last ? IdSet.MAX_ID : lastId), page.ids());
    }
    NewRecordWatermark known = start.known();
    long belowOverlap = sweep.snapshot() ? inventory.live().belowTop(rules.overlap()) : 0;
    if (!last) {
      long metAgainAbove = sweep.snapshot() ? Math.max(0, belowOverlap - 1) : known.settled();
      return read.with(rules.keepsAllIds() ? inventory : inventory.keepingAbove(metAgainAbove));
    }
    known = known.sweptTo(horizon).atLeast(belowOverlap).sighted(lastId, page.latest());
    return new ReadPosition(
        nextSince,
        known,
        null,
        read.seen().without(stamp -> !isUnsettled(stamp)),
        rules.keepsAllIds() ? inventory : inventory.keepingAbove(known.settled()),
        start.selection(),
        sweep.snapshot() ? page.earliest() : start.snapshotAt());
  }

  private static Instant latest(Instant a, Instant b) {
    return a.isAfter(b) ? a : b;
  }
}
