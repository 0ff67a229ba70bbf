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

/** Decides which records of a scan's page to emit, and where that leaves the position. */
public final class PageChangeDetector {
  private final ScanSettings settings;
  private final RecordScan scan;
  private final Instant horizon;
  private final Instant nextSince;
  private final ReadPosition start;
  private final List<RecordVersion> taken = new ArrayList<>();
  private final List<Long> emitted = new ArrayList<>();
  private final List<SkippedRecord> skipped = new ArrayList<>();
  private final ChangeBatch batch;
  private int room;
  private int deferred;

  private enum Outcome {
    EMIT(true, null),
    FOUND_AGAIN(true, SkippedRecord.Reason.ALREADY_EMITTED),
    BEFORE_START(true, SkippedRecord.Reason.BEFORE_START),
    UNCHANGED(false, SkippedRecord.Reason.ALREADY_EMITTED),
    OUTDATED(false, SkippedRecord.Reason.OLDER_REVISION),
    DEFERRED(false, SkippedRecord.Reason.DEFERRED);

    /** Whether the position records the version as being in the topic. */
    final boolean remembered;

    final SkippedRecord.@Nullable Reason skipReason;

    Outcome(boolean remembered, SkippedRecord.@Nullable Reason skipReason) {
      this.remembered = remembered;
      this.skipReason = skipReason;
    }
  }

  public PageChangeDetector(
      ScanSettings settings, ReadPosition position, RecordScan scan, ScanPage page) {
    this.settings = settings;
    this.scan = scan;
    this.horizon =
        Objects.requireNonNullElse(
            scan.horizon(), latest(Instant.EPOCH, page.earliest().minus(settings.settleLag())));
    this.nextSince = latest(position.since(), horizon.truncatedTo(ChronoUnit.MINUTES));
    // No deletion check runs during a scan, so a snapshot's list of ids is whole by the time
    // one does.
    boolean listsAll = scan.snapshot() && scan.horizon() == null;
    this.start =
        position.with(
            position
                .emittedIds()
                .withComplete(
                    settings.keepsAllIds() && (listsAll || position.emittedIds().complete())));
    this.room = settings.revisionCapacity() - position.revisions().versions().size();
    page.versions().forEach(this::consider);
    this.batch =
        new ChangeBatch(
            scan.snapshot() ? MessageOperation.SNAPSHOT : MessageOperation.CHANGE,
            emitted,
            skipped,
            messages -> upTo(messages == 0 ? scan.afterId() : emitted.get(messages - 1)),
            end(page));
  }

  public ChangeBatch batch() {
    return batch;
  }

  /**
   * Records left to a later scan, which finds them settled, because {@link EmittedRevisions} is
   * full.
   */
  public int deferred() {
    return deferred;
  }

  private void consider(RecordVersion version) {
    RecordVersion earlier = start.revisions().earlier(version);
    Outcome outcome = decide(version, earlier);
    if (outcome.remembered && earlier == null && isUnsettled(version)) {
      if (room > 0) {
        room--;
      } else {
        deferred++;
        outcome = Outcome.DEFERRED;
      }
    }
    if (outcome.remembered) {
      taken.add(version);
    }
    if (outcome.skipReason == null) {
      emitted.add(version.id());
    } else {
      skipped.add(new SkippedRecord(version, outcome.skipReason));
    }
  }

  private Outcome decide(RecordVersion version, @Nullable RecordVersion earlier) {
    if (earlier != null && version.revision() < earlier.revision()) {
      return Outcome.OUTDATED;
    }
    if (scan.snapshot()) {
      return Outcome.EMIT;
    }
    if (earlier != null && version.revision() == earlier.revision()) {
      return start.emittedIds().missing().contains(version.id())
          ? Outcome.FOUND_AGAIN
          : Outcome.UNCHANGED;
    }
    if (version.updated().isBefore(start.since())
        && start.emittedIds().live().contains(version.id())) {
      // Only its high id brought it into the page.
      return Outcome.UNCHANGED;
    }
    Instant skipUpTo = scan.skipUpTo();
    boolean past =
        skipUpTo != null
            && !version.updated().isAfter(skipUpTo)
            && version.id() <= start.watermark().settled();
    return past ? Outcome.BEFORE_START : Outcome.EMIT;
  }

  private boolean isUnsettled(RecordVersion version) {
    return !version.updated().isBefore(nextSince);
  }

  private ReadPosition upTo(long id) {
    List<RecordVersion> covered = taken.stream().filter(version -> version.id() <= id).toList();
    return start
        .with(scan.at(horizon, id))
        .with(
            start
                .revisions()
                .with(
                    covered.stream()
                        .filter(
                            version ->
                                isUnsettled(version) || start.revisions().earlier(version) != null)
                        .toList()))
        .with(start.emittedIds().found(IdSet.of(covered.stream().map(RecordVersion::id).toList())));
  }

  private ReadPosition end(ScanPage page) {
    List<RecordVersion> versions = page.versions();
    boolean last = versions.size() + page.repeated() < settings.pageSize();
    long lastId = versions.isEmpty() ? scan.afterId() : versions.get(versions.size() - 1).id();
    ReadPosition read = upTo(lastId);
    EmittedIds emittedIds = read.emittedIds();
    if (scan.snapshot()) {
      emittedIds =
          emittedIds.listed(new IdRange(scan.afterId(), last ? IdSet.MAX_ID : lastId), page.ids());
    }
    NewRecordWatermark watermark = start.watermark();
    long belowOverlap = scan.snapshot() ? emittedIds.live().belowTop(settings.overlap()) : 0;
    if (!last) {
      long metAgainAbove = scan.snapshot() ? Math.max(0, belowOverlap - 1) : watermark.settled();
      return read.with(
          settings.keepsAllIds() ? emittedIds : emittedIds.keepingAbove(metAgainAbove));
    }
    watermark = watermark.scannedTo(horizon).atLeast(belowOverlap).sighted(lastId, page.latest());
    return new ReadPosition(
        nextSince,
        watermark,
        null,
        read.revisions().without(version -> !isUnsettled(version)),
        settings.keepsAllIds() ? emittedIds : emittedIds.keepingAbove(watermark.settled()),
        start.selection(),
        scan.snapshot() ? page.earliest() : start.snapshotAt(),
        start.signals());
  }

  private static Instant latest(Instant a, Instant b) {
    return a.isAfter(b) ? a : b;
  }
}
