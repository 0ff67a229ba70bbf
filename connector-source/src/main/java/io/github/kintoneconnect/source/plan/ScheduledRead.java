package io.github.kintoneconnect.source.plan;

import java.time.Instant;

/**
 * A request and its time.
 *
 * @param backlog whether it continues work that waiting would make no cheaper
 */
public record ScheduledRead(Instant due, ReadRequest request, boolean backlog) {}
