package io.github.kintoneconnect.source.scan;

/** Why a message is emitted. */
public enum MessageOperation {
  SNAPSHOT,
  CHANGE,
  DELETE
}
