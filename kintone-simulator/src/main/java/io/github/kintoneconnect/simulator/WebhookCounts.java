package io.github.kintoneconnect.simulator;

/**
 * What became of a domain's notifications.
 *
 * @param fired one for each event and webhook that wants it
 * @param overRateLimit dropped as beyond the limit for a minute
 * @param tooLarge dropped as over 1 MB
 * @param lost dropped by {@link WebhookDelivery#lose}
 * @param repeated sent twice by {@link WebhookDelivery#repeat}
 * @param accepted taken by a listener, or answered with a 2xx status
 * @param failed answered with another status, or not at all
 */
public record WebhookCounts(
    long fired,
    long overRateLimit,
    long tooLarge,
    long lost,
    long repeated,
    long accepted,
    long failed) {}
