package io.github.kintoneconnect.simulator;

import java.time.Duration;

/**
 * What HTTP clients have asked of one app. Edits and reads from Java count for nothing.
 *
 * @param countedRequests requests as the daily limit counts them: each one within a bulkRequest,
 *     refused ones too, and no file calls
 * @param httpCalls HTTP calls that named the app
 * @param writeCalls those of them that add, update or delete; a bulkRequest is one
 * @param overlappingWrites write calls that arrived while another was unanswered
 * @param recordsRead records returned
 * @param recordsProcessed records in write requests that ran, rolled back or not, including the
 *     whole of a failing request
 * @param recordsWritten records added, updated or deleted for good
 * @param rollbacks write calls that failed once they had begun to run
 * @param serverTime what all this would take on a real tenant, unscaled
 */
public record Usage(
    long countedRequests,
    long httpCalls,
    long writeCalls,
    long overlappingWrites,
    long recordsRead,
    long recordsProcessed,
    long recordsWritten,
    long rollbacks,
    Duration serverTime) {}
