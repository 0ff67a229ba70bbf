package io.github.kintoneconnect.client;

import io.github.kintoneconnect.client.error.FailureClassifier;
import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Sends a wrong password only once. Every call with a password is a login, and by default Kintone
 * locks an account after ten failed ones. So calls go one at a time until one has succeeded, and
 * none is sent after a login was refused.
 */
final class PasswordLoginGuard {
  private volatile boolean accepted;
  private volatile @Nullable KintoneException refusal;

  <T> T send(String action, Supplier<T> call) {
    if (!accepted) {
      synchronized (this) {
        if (!accepted) {
          T result = sendUnlessRefused(action, call);
          accepted = true;
          return result;
        }
      }
    }
    return sendUnlessRefused(action, call);
  }

  private <T> T sendUnlessRefused(String action, Supplier<T> call) {
    KintoneException earlier = refusal;
    if (earlier != null) {
      throw FailureClassifier.stopped(
          action,
          "Kintone has already refused this user name and password"
              + earlier.error().map(error -> " with " + error.describe()).orElse("")
              + ". They are not sent again before a restart, because failed logins lock the account",
          earlier.reason());
    }
    try {
      return call.get();
    } catch (KintoneException e) {
      if (e.reason() == FailureReason.CREDENTIALS || e.reason() == FailureReason.TWO_FACTOR) {
        refusal = e;
      }
      throw e;
    }
  }
}
