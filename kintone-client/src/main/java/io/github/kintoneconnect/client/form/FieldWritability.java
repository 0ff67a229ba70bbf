package io.github.kintoneconnect.client.form;

/** Whether a write can set a field. */
public enum FieldWritability {
  WRITABLE,
  /** Creator, modifier and their times. */
  INSERT_ONLY,
  /** Record number, calc, text with a formula, lookup copies, category, status and assignee. */
  READ_ONLY
}
