package io.github.kintoneconnect.source.plan;

import io.github.kintoneconnect.source.scan.RecordVersion;
import io.github.kintoneconnect.source.scan.ScanPage;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The server's time, since the worker's may be hours off. Where a proxy removes the {@code Date}
 * header, the newest updated time that has been read is a time that the server has passed.
 */
public final class ServerClock {
  private static final Duration DATE_PRECISION = Duration.ofSeconds(1);

  /** The least by which the server is ahead of the worker, or null while nothing tells. */
  private @Nullable Duration lead;

  /**
   * Dates the answer to a call that lasted from {@code sent} to {@code received} on the worker's
   * clock.
   */
  public ScanPage date(
      List<RecordVersion> versions,
      long total,
      Optional<Instant> serverTime,
      Instant sent,
      Instant received) {
    if (serverTime.isPresent()) {
      lead = Duration.between(sent, serverTime.get());
    } else {
      for (RecordVersion version : versions) {
        // Neither an updated time in the future nor a fast worker clock can mislead on its own.
        Duration shown =
            version.updated().isBefore(received)
                ? Duration.between(received, version.updated())
                : Duration.ZERO;
        if (lead == null || shown.compareTo(lead) > 0) {
          lead = shown;
        }
      }
    }
    return lead == null
        ? new ScanPage(versions, total, Instant.EPOCH, Instant.EPOCH)
        : new ScanPage(versions, total, sent.plus(lead), received.plus(lead).plus(DATE_PRECISION));
  }
}
