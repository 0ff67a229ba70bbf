package io.github.kintoneconnect.client.error;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A failed call. The message says what was tried, what came back and what to do; it holds no
 * secret.
 */
public final class KintoneException extends RuntimeException {
  private final FailureKind kind;
  private final FailureReason reason;
  private final @Nullable ApiError error;

  public KintoneException(
      String what,
      FailureKind kind,
      FailureReason reason,
      @Nullable ApiError error,
      @Nullable Throwable cause) {
    super(what + ". " + reason.advice(), cause);
    this.kind = kind;
    this.reason = reason;
    this.error = error;
  }

  public FailureKind kind() {
    return kind;
  }

  public FailureReason reason() {
    return reason;
  }

  /** Kintone's own report. Network failures and the answers of proxies have none. */
  public Optional<ApiError> error() {
    return Optional.ofNullable(error);
  }
}
