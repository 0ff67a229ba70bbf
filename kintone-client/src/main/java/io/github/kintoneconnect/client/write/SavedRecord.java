package io.github.kintoneconnect.client.write;

/** A record as a write left it. */
public record SavedRecord(long id, long revision, boolean inserted) {}
