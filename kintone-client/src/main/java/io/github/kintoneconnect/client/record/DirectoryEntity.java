package io.github.kintoneconnect.client.record;

/** A user, group or organisation. A write sends only the code. */
public record DirectoryEntity(String code, String name) {}
