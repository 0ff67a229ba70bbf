package io.github.kintoneconnect.common.config;

/** What validation does when Kintone does not answer. A wrong setting fails in either mode. */
public enum ValidationMode {
  /** The config is refused. */
  ONLINE,
  /** The config passes, with a warning in the log. */
  LENIENT
}
