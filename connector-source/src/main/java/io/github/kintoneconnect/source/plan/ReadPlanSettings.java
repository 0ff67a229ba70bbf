package io.github.kintoneconnect.source.plan;

import io.github.kintoneconnect.source.deletes.MassDeletionGuard;
import io.github.kintoneconnect.source.scan.ScanSettings;
import java.time.Duration;

/**
 * The settings that steer the reading of one app.
 *
 * @param deletesInterval zero for no deletion checks
 * @param snapshotInterval zero for no periodic snapshot
 * @param snapshots whether a first start and a changed selection read the whole app
 * @param selection a fingerprint of the filter and field list
 */
public record ReadPlanSettings(
    ScanSettings scans,
    Duration pollInterval,
    Duration deletesInterval,
    Duration snapshotInterval,
    MassDeletionGuard guard,
    boolean snapshots,
    String selection) {
  private static final Duration DAY = Duration.ofDays(1);

  /** What a day without changes costs in an app of this size, if no budget slows it. */
  public long idleRequestsPerDay(long records) {
    long deletionChecks = deletesInterval.isZero() ? 0 : DAY.dividedBy(deletesInterval);
    long rereads =
        snapshotInterval.isZero()
            ? 0
            : (long)
                Math.ceil((double) DAY.toMillis() / snapshotInterval.toMillis() * pages(records));
    return DAY.dividedBy(pollInterval)
        + deletionChecks * (records > scans.maxPageSize() ? 2 : 1)
        + rereads;
  }

  /**
   * What a first start costs. Without a snapshot it is the newest id, a scan, and any listing of
   * ids.
   */
  public long startRequests(long records) {
    if (snapshots) {
      return pages(records);
    }
    return 2
        + (deletesInterval.isZero()
            ? 0
            : (records + scans.maxPageSize() - 1) / scans.maxPageSize());
  }

  /** The pages of a scan, which ends at the first that is not full. */
  long pages(long records) {
    return records / scans.pageSize() + 1;
  }
}
