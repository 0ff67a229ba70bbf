package io.github.kintoneconnect.sink.config;

import org.jspecify.annotations.Nullable;

/**
 * The event fields that drive process management.
 *
 * @param field holds the status that the record should have
 * @param assigneeField holds the next assignee
 */
public record StatusTarget(String field, @Nullable String assigneeField) {}
