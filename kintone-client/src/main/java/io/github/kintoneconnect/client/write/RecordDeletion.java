package io.github.kintoneconnect.client.write;

import org.jspecify.annotations.Nullable;

/**
 * One record to delete.
 *
 * @param expectedRevision the deletion is refused if the record has another; null for no check
 */
public record RecordDeletion(long id, @Nullable Long expectedRevision) {}
