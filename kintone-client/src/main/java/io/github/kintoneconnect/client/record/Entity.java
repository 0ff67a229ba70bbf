package io.github.kintoneconnect.client.record;

/** A user, group or organisation. A write sends only the code. */
public record Entity(String code, String name) {}
