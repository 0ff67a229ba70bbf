package io.github.kintoneconnect.client.error;

import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * A failed call. The message says what was tried, what came back and what to do; it holds no
 * secret.
 */
public final class KintoneException extends RuntimeException {
  private final String what;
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
    this.what = what;
    this.kind = kind;
    this.reason = reason;
    this.error = error;
  }

  /** The failure of a plain call, as a bulkRequest of that one request would report it. */
  public KintoneException inOnlyRequest() {
    if (error == null) {
      return this;
    }
    ApiError located =
        new ApiError(
            error.code(), error.id(), error.message(), error.inputErrors(), OptionalInt.of(0));
    return new KintoneException(what, kind, reason, located, getCause());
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
