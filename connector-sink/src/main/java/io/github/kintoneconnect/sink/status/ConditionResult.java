package io.github.kintoneconnect.sink.status;

/** How a record stands to an action's condition. */
enum ConditionResult {
  NOT_ASKED,
  MET,
  UNMET,
  /** Only taking the action can tell. */
  UNKNOWN;

  static ConditionResult of(boolean met) {
    return met ? MET : UNMET;
  }
}
