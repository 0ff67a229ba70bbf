package io.github.kintoneconnect.sink.plan;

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
    int recordsPerRequest,
    WriteCondition condition,
    ReferenceWait referenceWait) {}
