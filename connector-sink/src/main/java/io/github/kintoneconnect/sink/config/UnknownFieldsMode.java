package io.github.kintoneconnect.sink.config;

/** What to do about a name that the form lacks. Kintone itself would ignore it without a word. */
public enum UnknownFieldsMode {
  WARN,
  REJECT,
  IGNORE
}
