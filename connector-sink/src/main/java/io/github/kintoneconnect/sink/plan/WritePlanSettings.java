package io.github.kintoneconnect.sink.plan;

import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.config.WriteMode;

/**
 * The settings that shape a plan.
 *
 * @param stopsAtRejection whether the task ends at a rejected event, so that none after it may be
 *     written
 */
public record WritePlanSettings(
    WriteMode mode,
    boolean skipsUnchanged,
    boolean stopsAtRejection,
    int batchSize,
    WriteCondition guard) {
  public static WritePlanSettings of(SinkConfig config, boolean stopsAtRejection) {
    return new WritePlanSettings(
        config.mode(),
        config.skipsUnchanged(),
        stopsAtRejection,
        config.batchSize(),
        config
            .sync()
            .<WriteCondition>map(sync -> new TwoWaySyncCondition(sync, config.deletes()))
            .orElseGet(ExpectedRevisionCondition::new));
  }
}
