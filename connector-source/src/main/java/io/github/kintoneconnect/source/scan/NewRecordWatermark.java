package io.github.kintoneconnect.source.scan;

import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;

/**
 * Where the search for new records starts. An insert can carry an old updated time, so only its id
 * gives it away, and it can commit after one with a higher id. A high id therefore counts only once
 * a scan has started a settle lag after it was sighted.
 *
 * @param settled no record up to this id is still to appear
 * @param sightings higher ids, oldest and lowest first
 */
public record NewRecordWatermark(long settled, List<Sighting> sightings) {
  public static final int MAX_SIGHTINGS = 8;

  /** An id, and a time on the server's clock by which it had been given out. */
  public record Sighting(long id, Instant at) {}

  public static NewRecordWatermark upTo(long id) {
    return new NewRecordWatermark(id, List.of());
  }

  NewRecordWatermark sighted(long id, Instant at) {
    if (id <= sightings.stream().mapToLong(Sighting::id).max().orElse(settled)) {
      return this;
    }
    return new NewRecordWatermark(
        settled,
        Stream.concat(sightings.stream().limit(MAX_SIGHTINGS - 1), Stream.of(new Sighting(id, at)))
            .toList());
  }

  /** After a scan that saw every write begun up to the horizon. */
  NewRecordWatermark scannedTo(Instant horizon) {
    return atLeast(
        sightings.stream()
            .filter(sighting -> !sighting.at().isAfter(horizon))
            .mapToLong(Sighting::id)
            .max()
            .orElse(0));
  }

  NewRecordWatermark atLeast(long id) {
    return id <= settled
        ? this
        : new NewRecordWatermark(
            id, sightings.stream().filter(sighting -> sighting.id() > id).toList());
  }
}
