package io.github.kintoneconnect.client.connection;

/** Text that must not be printed. */
public record Secret(String value) {
  @Override
  public String toString() {
    return "[hidden]";
  }
}
