package io.github.kintoneconnect.source.sweep;

import io.github.kintoneconnect.source.deletes.IdSet;
import java.time.Instant;
import java.util.List;

/**
 * What a request returned.
 *
 * @param total the number of all matches, if the request counted them
 * @param earliest on the server's clock, the query ran no sooner than this
 * @param latest and no later than this
 */
public record Page(List<Stamp> stamps, long total, Instant earliest, Instant latest) {
  public IdSet ids() {
    return IdSet.of(stamps.stream().map(Stamp::id).toList());
  }
}
