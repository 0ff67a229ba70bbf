package io.github.kintoneconnect.source.scan;

/**
 * A {@code snapshot} command that has not ended.
 *
 * @param query the condition that its records must match, or empty for all
 * @param afterId the last id that it has dealt with
 */
public record RequestedSnapshot(String query, long afterId) {}
