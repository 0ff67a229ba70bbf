package io.github.kintoneconnect.source.scan;

import io.github.kintoneconnect.source.deletes.IdSet;
import java.time.Instant;
import java.util.List;

/**
 * What a request returned.
 *
 * @param total the number of all matches, if the request counted them
 * @param earliest on the server's clock, the query ran no sooner than this
 * @param latest and no later than this
 * @param repeated how many more records it returned, which an earlier page of the scan had
 */
public record ScanPage(
    List<RecordVersion> versions, long total, Instant earliest, Instant latest, int repeated) {
  public ScanPage(List<RecordVersion> versions, long total, Instant earliest, Instant latest) {
    this(versions, total, earliest, latest, 0);
  }

  public ScanPage afterRepeating(int records) {
    return new ScanPage(versions, total, earliest, latest, records);
  }

  public IdSet ids() {
    return IdSet.of(versions.stream().map(RecordVersion::id).toList());
  }
}
