package io.github.kintoneconnect.client.process;

import org.jspecify.annotations.Nullable;

/**
 * One action to take on one record.
 *
 * @param assignee the login name of the next assignee
 */
public record StatusChange(
    long id, String action, @Nullable String assignee, @Nullable Long expectedRevision) {
  public static final int MAX_PER_CALL = 100;
}
