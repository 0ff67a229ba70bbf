package io.github.kintoneconnect.client.write;

/** Which record an update is for. */
public sealed interface Target {
  /** By record id. */
  record Id(long id) implements Target {}

  /** By the value of a unique text or number field. */
  record Key(String field, String value) implements Target {}
}
