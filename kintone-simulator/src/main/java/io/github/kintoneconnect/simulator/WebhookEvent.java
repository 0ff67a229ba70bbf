package io.github.kintoneconnect.simulator;

/** The {@code type} of a webhook. */
public enum WebhookEvent {
  ADD_RECORD,
  UPDATE_RECORD,
  DELETE_RECORD,
  UPDATE_STATUS,
  ADD_RECORD_COMMENT
}
