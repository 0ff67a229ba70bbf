package io.github.kintoneconnect.source.scan;

import java.time.Duration;

/**
 * What a scan goes by.
 *
 * @param settleLag the longest that a write takes to become visible
 * @param keepsAllIds whether deletions are looked for, which takes the id of every emitted record
 * @param pageSize the records in a page
 * @param maxPageSize the most that Kintone returns, and so the ids in a page of ids alone
 */
public record ScanSettings(
    Duration settleLag, boolean keepsAllIds, int pageSize, int maxPageSize, int revisionCapacity) {
  /**
   * How many of a snapshot's newest records the next scans read again, to find late inserts among
   * them. It leaves room in the one page that a poll costs anyway.
   */
  int overlap() {
    return maxPageSize * 4 / 5;
  }
}
