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
 * The wait after a sweep. What has not settled is read again by the next one, so a sweep that will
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
    for (RecordVersion stamp : page.stamps()) {
      if (stamp.updated().isAfter(newest)) {
        newest = stamp.updated();
      }
    }
  }

  long deferred() {
    return deferred;
  }

  Duration length(ReadPlanSettings rules, ReadPosition end, Instant serverTime) {
    long again =
        Math.max(
            end.seen().stamps().size() + deferred,
            end.inventory().live().count(IdRange.above(end.known().settled())));
    Instant lastWrite =
        Stream.concat(
                Stream.of(newest.plus(1, ChronoUnit.MINUTES)),
                end.known().sightings().stream().map(NewRecordWatermark.Sighting::at))
            .max(Comparator.naturalOrder())
            .orElseThrow();
    Duration untilSettled =
        Duration.between(serverTime, lastWrite).plus(rules.sweeps().settleLag()).plus(MARGIN);
    Duration paced =
        Collections.min(
            List.of(rules.pollInterval().multipliedBy(rules.pages(again)), untilSettled));
    return Collections.max(List.of(paced, rules.pollInterval()));
  }
}
