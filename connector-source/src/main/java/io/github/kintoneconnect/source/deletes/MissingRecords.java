package io.github.kintoneconnect.source.deletes;

/**
 * The records that a deletion check has not found in the app.
 *
 * @param ids all of them
 * @param toDelete those whose deletion would be a message. With business keys, that leaves out a
 *     record whose key another one has taken over
 * @param appSize what their share is measured against: the app's records, or its business keys
 */
public record MissingRecords(IdSet ids, IdSet toDelete, long appSize) {}
