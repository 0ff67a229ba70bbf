package io.github.kintoneconnect.simulator;

import java.time.Duration;
import java.time.temporal.ChronoUnit;

/** What the server does to a record, with the time that this took on a real tenant. */
enum RecordOperation {
  READ(400),
  ADD(17_000),
  UPDATE(24_000),
  DELETE(5_000);

  private final long microsEach;

  RecordOperation(long microsEach) {
    this.microsEach = microsEach;
  }

  Duration timeFor(int records) {
    return Duration.of(microsEach * records, ChronoUnit.MICROS);
  }
}
