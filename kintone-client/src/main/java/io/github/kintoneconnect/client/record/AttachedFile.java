package io.github.kintoneconnect.client.record;

/** A file in a record. A write sends only the key. */
public record AttachedFile(String fileKey, String name, String contentType, long size) {}
