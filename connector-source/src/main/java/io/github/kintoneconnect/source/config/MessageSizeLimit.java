package io.github.kintoneconnect.source.config;

/** How large a message may be, and what happens to a record that is larger. */
public record MessageSizeLimit(OversizedRecordMode mode, int maxBytes) {
  /** The values of {@code oversized.record.mode}. */
  public enum OversizedRecordMode {
    FAIL,
    TRIM
  }

  public boolean trims() {
    return mode == OversizedRecordMode.TRIM;
  }
}
