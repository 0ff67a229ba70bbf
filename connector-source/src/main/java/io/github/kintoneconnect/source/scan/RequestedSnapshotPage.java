package io.github.kintoneconnect.source.scan;

import io.github.kintoneconnect.source.deletes.EmittedIds;
import io.github.kintoneconnect.source.deletes.IdSet;
import java.util.ArrayList;
import java.util.List;

/**
 * Decides what a page of a {@link RequestedSnapshot} emits. It is read between two scans, and
 * leaves their place as it is, so changes keep flowing and none is skipped.
 */
public final class RequestedSnapshotPage {
  private final ScanSettings settings;
  private final ReadPosition start;
  private final List<RecordVersion> emitted = new ArrayList<>();

  private RequestedSnapshotPage(ScanSettings settings, ReadPosition start) {
    this.settings = settings;
    this.start = start;
  }

  /** The batch for a page, which ends the snapshot if it is the last. */
  public static ChangeBatch batch(
      ScanSettings settings, ReadPosition start, List<RecordVersion> versions, boolean last) {
    RequestedSnapshotPage page = new RequestedSnapshotPage(settings, start);
    List<SkippedRecord> skipped = new ArrayList<>();
    for (RecordVersion version : versions) {
      if (version.revision() < start.revisions().of(version.id())) {
        skipped.add(new SkippedRecord(version, SkippedRecord.Reason.OLDER_REVISION));
      } else {
        page.emitted.add(version);
      }
    }
    SignalProgress progress =
        last
            ? start.signals().snapshotEnded()
            : start.signals().snapshotAt(versions.get(versions.size() - 1).id());
    return new ChangeBatch(
        MessageOperation.SNAPSHOT,
        page.emitted.stream().map(RecordVersion::id).toList(),
        skipped,
        page::after,
        page.after(page.emitted.size()).with(progress));
  }

  private ReadPosition after(int messages) {
    if (messages == 0) {
      return start;
    }
    List<RecordVersion> covered = emitted.subList(0, messages);
    EmittedIds ids =
        start.emittedIds().found(IdSet.of(covered.stream().map(RecordVersion::id).toList()));
    return start
        .with(start.revisions().with(toRemember(covered)))
        .with(settings.keepsAllIds() ? ids : ids.keepingAbove(start.watermark().settled()))
        .with(start.signals().snapshotAt(covered.get(messages - 1).id()));
  }

  /** Those that the next scan will meet. One that finds no room is merely emitted again by it. */
  private List<RecordVersion> toRemember(List<RecordVersion> covered) {
    int room = settings.revisionCapacity() - start.revisions().versions().size();
    List<RecordVersion> remembered = new ArrayList<>();
    for (RecordVersion version : covered) {
      if (start.revisions().earlier(version) != null) {
        remembered.add(version);
      } else if (!version.updated().isBefore(start.since()) && room > 0) {
        room--;
        remembered.add(version);
      }
    }
    return remembered;
  }
}
