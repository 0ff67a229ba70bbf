package io.github.kintoneconnect.source.sweep;

/** Why a message is emitted. */
public enum Op {
  SNAPSHOT,
  CHANGE,
  DELETE
}
