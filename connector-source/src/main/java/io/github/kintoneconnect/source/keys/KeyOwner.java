package io.github.kintoneconnect.source.keys;

/**
 * A record and the key under which the topic holds it.
 *
 * @param partner its counterpart's id in a two-way sync, or 0
 */
public record KeyOwner(long id, String key, long partner) {}
