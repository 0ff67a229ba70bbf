package io.github.kintoneconnect.client;

import java.time.Duration;

/**
 * What one HTTP call cost, whether or not it succeeded.
 *
 * @param countedRequests what it took from the app's daily limit: one for each request of a
 *     bulkRequest, and none for a file or a call that never left
 * @param concurrencyRunning the domain's running requests, or 0 if the answer did not say
 * @param concurrencyLimit how many the domain may run, or 0 if the answer did not say
 */
public record CallStatistics(
    int countedRequests, Duration duration, int concurrencyRunning, int concurrencyLimit) {}
