package io.github.kintoneconnect.source.scan;

import java.time.Instant;

/**
 * One version of a record.
 *
 * @param updated its updated time, a whole minute
 */
public record RecordVersion(long id, long revision, Instant updated) {}
