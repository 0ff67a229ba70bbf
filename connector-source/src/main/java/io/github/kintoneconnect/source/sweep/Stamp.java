package io.github.kintoneconnect.source.sweep;

import java.time.Instant;

/**
 * One version of a record.
 *
 * @param updated its updated time, a whole minute
 */
public record Stamp(long id, long revision, Instant updated) {}
