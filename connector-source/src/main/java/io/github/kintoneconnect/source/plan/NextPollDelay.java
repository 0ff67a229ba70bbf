package io.github.kintoneconnect.source.plan;

import io.github.kintoneconnect.source.deletes.IdRange;
import io.github.kintoneconnect.source.scan.NewRecordWatermark;
import io.github.kintoneconnect.source.scan.ReadPosition;
import io.github.kintoneconnect.source.scan.RecordVersion;
import io.github.kintoneconnect.source.scan.ScanPage;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * The wait after a scan. What has not settled is read again by the next one, so a scan that will
 * take k pages waits k poll intervals, and costs no more than idling. It never waits past the
 * moment when those records have settled and can be read for the last time.
 */
final class NextPollDelay {
  /** The server's clock is read in whole seconds. */
  private static final Duration MARGIN = Duration.ofSeconds(1);

  private long deferred;
  private Instant newest = Instant.EPOCH;

  void note(ScanPage page, int deferredRecords) {
    deferred += deferredRecords;
    for (RecordVersion version : page.versions()) {
      if (version.updated().isAfter(newest)) {
        newest = version.updated();
      }
    }
  }

  long deferred() {
    return deferred;
  }

  Duration length(ReadPlanSettings settings, ReadPosition end, Instant serverTime) {
    long again =
        Math.max(
            end.revisions().versions().size() + deferred,
            end.emittedIds().live().count(IdRange.above(end.watermark().settled())));
    Instant lastWrite =
        Stream.concat(
                Stream.of(newest.plus(1, ChronoUnit.MINUTES)),
                end.watermark().sightings().stream().map(NewRecordWatermark.Sighting::at))
            .max(Comparator.naturalOrder())
            .orElseThrow();
    Duration untilSettled =
        Duration.between(serverTime, lastWrite).plus(settings.scans().settleLag()).plus(MARGIN);
    Duration paced =
        Collections.min(
            List.of(settings.pollInterval().multipliedBy(settings.pages(again)), untilSettled));
    return Collections.max(List.of(paced, settings.pollInterval()));
  }
}
