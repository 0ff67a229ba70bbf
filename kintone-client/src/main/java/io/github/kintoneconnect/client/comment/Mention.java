package io.github.kintoneconnect.client.comment;

/**
 * Whom a comment notifies.
 *
 * @param type {@code USER}, {@code GROUP} or {@code ORGANIZATION}
 */
public record Mention(String code, String type) {}
