package io.github.kintoneconnect.client.write;

/** Which record an update is for. */
public sealed interface UpdateTarget {
  /** By record id. */
  record Id(long id) implements UpdateTarget {}

  /** By the value of a unique text or number field. */
  record Key(String field, String value) implements UpdateTarget {}
}
