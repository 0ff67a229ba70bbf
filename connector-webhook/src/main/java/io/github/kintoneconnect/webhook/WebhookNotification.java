package io.github.kintoneconnect.webhook;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What a webhook's body says. A part that it lacks, or has in an unknown form, is null.
 *
 * @param eventTime when the record was saved (to the minute), deleted or commented on
 * @param body the whole JSON text
 */
record WebhookNotification(
    String type,
    @Nullable String id,
    @Nullable Long app,
    @Nullable Long recordId,
    @Nullable Long revision,
    @Nullable Long commentId,
    @Nullable Instant eventTime,
    String body) {}
