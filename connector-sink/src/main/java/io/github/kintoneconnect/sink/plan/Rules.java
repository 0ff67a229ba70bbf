package io.github.kintoneconnect.sink.plan;

import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.config.WriteMode;

/**
 * The settings that shape a plan.
 *
 * @param stopsAtRejection whether the task ends at a rejected event, so that none after it may be
 *     written
 */
public record Rules(
    WriteMode mode, boolean skipsUnchanged, boolean stopsAtRejection, int batchSize, Guard guard) {
  public static Rules of(SinkConfig config, boolean stopsAtRejection) {
    return new Rules(
        config.mode(),
        config.skipsUnchanged(),
        stopsAtRejection,
        config.batchSize(),
        config
            .sync()
            .<Guard>map(sync -> new SyncGuard(sync, config.deletes()))
            .orElseGet(RevisionGuard::new));
  }
}
