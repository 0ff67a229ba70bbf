package io.github.kintoneconnect.client.error;

import io.github.kintoneconnect.client.text.UserText;
import java.io.IOException;
import java.security.cert.CertificateException;
import java.util.List;
import java.util.regex.Pattern;
import javax.net.ssl.SSLHandshakeException;
import javax.net.ssl.SSLPeerUnverifiedException;
import org.jspecify.annotations.Nullable;

/**
 * Sorts every failure. Kintone's code decides where there is one, since messages are localised and
 * statuses mislead: a locked database is a 400, and a bad lookup can be a 520. A refusal with an
 * unknown code counts as set-up, because stopping loses nothing and blaming records might.
 */
public final class FailureClassifier {
  /** A gateway's JSON can have a code too, but not one like {@code GAIA_AP01}. */
  private static final Pattern KINTONE_CODE = Pattern.compile("[A-Z]+_[A-Z]+[0-9]+");

  private FailureClassifier() {}

  /** The server answered with an error status. */
  public static KintoneException refused(
      String action, boolean write, int status, @Nullable ApiError error) {
    FailureReason reason = error == null ? byStatus(status) : byCode(error, status);
    if (!write && (reason == FailureReason.INVALID_RECORD || reason == FailureReason.TOO_LARGE)) {
      // A read sends no records: an unknown user, say, was named by its query.
      reason = FailureReason.QUERY;
    }
    if (write && error != null && error.code().equals("CB_NO02")) {
      // Kintone gives this code whether it is the app or one record that may not be edited.
      reason = FailureReason.RECORD_OR_APP_PERMISSION;
    }
    String answer =
        "HTTP " + status + (error == null ? " with no Kintone error" : ", " + error.describe());
    return failure(action, answer, reason, write, error, null);
  }

  /**
   * No complete answer arrived.
   *
   * @param mayHaveWritten whether a write had begun to leave this process
   */
  public static KintoneException unanswered(
      String action, boolean mayHaveWritten, IOException cause) {
    FailureReason reason = byCause(cause);
    return failure(action, UserText.oneLine(cause.toString()), reason, mayHaveWritten, null, cause);
  }

  /** The call was stopped before it reached Kintone's API, for a reason that is already known. */
  public static KintoneException stopped(String action, String detail, FailureReason reason) {
    return failure(action, detail, reason, false, null, null);
  }

  /** Whether a call with an OAuth access token could succeed with a new one. */
  public static boolean mayBeDeadAccessToken(KintoneException failure) {
    return failure.reason() == FailureReason.CREDENTIALS
        || failure.reason() == FailureReason.OAUTH
        || failure.reason() == FailureReason.BASIC_AUTH
        || failure.error().map(ApiError::code).orElse("").equals("CB_OA01");
  }

  /**
   * Whether Kintone refused a call with a code that says nothing of the cause. It then counts as a
   * set-up fault, unless the caller sent something that Kintone refuses with an unpublished code.
   */
  public static boolean hasUnknownCause(KintoneException failure) {
    return failure
        .error()
        .filter(
            error ->
                failure.reason() == FailureReason.REQUEST
                    || (failure.reason() == FailureReason.PERMISSION
                        && byCode(error, 400) == FailureReason.REQUEST))
        .isPresent();
  }

  private static KintoneException failure(
      String action,
      String detail,
      FailureReason reason,
      boolean mayHaveWritten,
      @Nullable ApiError error,
      @Nullable Throwable cause) {
    FailureKind kind =
        switch (reason) {
          case INVALID_RECORD,
              LOOKUP,
              NO_SUCH_RECORD,
              NO_SUCH_FILE,
              STALE_REVISION,
              ACTION_REFUSED,
              NOT_ASSIGNEE,
              ASSIGNEE_NOT_ACCEPTED,
              TOO_LARGE ->
              FailureKind.RECORD;
          case BUSY, PROXY_DOWN, MAINTENANCE, BULK_REQUEST_REFUSED -> FailureKind.RETRIABLE;
          case OUTAGE -> mayHaveWritten ? FailureKind.OUTCOME_UNKNOWN : FailureKind.RETRIABLE;
          case CREDENTIALS,
              OAUTH,
              OAUTH_CLIENT,
              TWO_FACTOR,
              BASIC_AUTH,
              PERMISSION,
              RECORD_OR_APP_PERMISSION,
              FIELD_PERMISSION,
              LOOKUP_NOT_UNIQUE,
              COMMENTS_OFF,
              PROCESS_OFF,
              NO_SUCH_APP,
              GUEST_SPACE,
              QUERY,
              ADDRESS,
              UNTRUSTED_SERVER,
              HANDSHAKE_REFUSED,
              PROXY,
              REQUEST ->
              FailureKind.SETUP;
        };
    return new KintoneException("Could not " + action + ": " + detail, kind, reason, error, cause);
  }

  private static FailureReason byCode(ApiError error, int status) {
    return switch (error.code()) {
      case "CB_VA01" -> byInputErrors(error.inputErrors());
      case "GAIA_IQ28", "GAIA_IL26", "GAIA_IL27", "GAIA_IL28" -> FailureReason.INVALID_RECORD;
      case "GAIA_LO04" -> FailureReason.LOOKUP;
      case "GAIA_RE01", "GAIA_RE20" -> FailureReason.NO_SUCH_RECORD;
      case "GAIA_BL01" -> FailureReason.NO_SUCH_FILE;
      case "GAIA_CO02" -> FailureReason.STALE_REVISION;
      case "GAIA_IL03", "GAIA_SA01", "GAIA_SA02" -> FailureReason.ACTION_REFUSED;
      case "GAIA_NT01" -> FailureReason.NOT_ASSIGNEE;
      case "GAIA_SA04" -> FailureReason.ASSIGNEE_NOT_ACCEPTED;
      case "GAIA_RE12" -> FailureReason.COMMENTS_OFF;
      case "GAIA_ST02" -> FailureReason.PROCESS_OFF;
      case "GAIA_DA02", "GAIA_RE18", "GAIA_LT01", "GAIA_TO04", "GAIA_UN03" -> FailureReason.BUSY;
      case "GAIA_NO02" -> FailureReason.MAINTENANCE;
      case "GAIA_LO03" -> FailureReason.LOOKUP_NOT_UNIQUE;
      case "GAIA_FU01" -> FailureReason.FIELD_PERMISSION;
      case "CB_AU01", "CB_WA01", "GAIA_IA02" -> FailureReason.CREDENTIALS;
      case "invalid_client" -> FailureReason.OAUTH_CLIENT;
      case "invalid_grant",
          "invalid_token",
          "invalid_request",
          "invalid_scope",
          "unauthorized_client",
          "unsupported_grant_type" ->
          FailureReason.OAUTH;
      case "CB_TW02" -> FailureReason.TWO_FACTOR;
      case "CB_NO02", "CB_OA01", "GAIA_NO01", "GAIA_AP15", "insufficient_scope" ->
          FailureReason.PERMISSION;
      case "GAIA_AP01" -> FailureReason.NO_SUCH_APP;
      case "GAIA_IL23" -> FailureReason.GUEST_SPACE;
      case "GAIA_IL42", "GAIA_IR02" -> FailureReason.QUERY;
      default -> byUnknownCode(error, status);
    };
  }

  private static FailureReason byUnknownCode(ApiError error, int status) {
    String code = error.code();
    if (error.id().isEmpty() && !KINTONE_CODE.matcher(code).matches()) {
      return byStatus(status);
    }
    if (code.startsWith("GAIA_IQ") || code.startsWith("GAIA_QU")) {
      return FailureReason.QUERY;
    }
    return switch (status) {
      case 401 -> FailureReason.CREDENTIALS;
      case 403 -> FailureReason.PERMISSION;
      case 429 -> FailureReason.BUSY;
      // Kintone uses 520 for refusals as well as 400.
      default -> status >= 500 && status != 520 ? FailureReason.OUTAGE : FailureReason.REQUEST;
    };
  }

  private static FailureReason byInputErrors(List<InputError> errors) {
    if (errors.stream().anyMatch(error -> error.path().equals("query"))) {
      return FailureReason.QUERY;
    }
    // The choice of key field comes from the settings, although Kintone reports it on a record.
    boolean onlyRecords =
        errors.stream()
            .allMatch(
                error ->
                    error.recordIndex().isPresent() && !error.path().endsWith("updateKey.field"));
    return onlyRecords && !errors.isEmpty() ? FailureReason.INVALID_RECORD : FailureReason.REQUEST;
  }

  private static FailureReason byStatus(int status) {
    return switch (status) {
      case 401 -> FailureReason.BASIC_AUTH;
      case 407 -> FailureReason.PROXY;
      case 408 -> FailureReason.OUTAGE;
      case 413 -> FailureReason.TOO_LARGE;
      case 429 -> FailureReason.BUSY;
      default -> status >= 500 ? FailureReason.OUTAGE : FailureReason.ADDRESS;
    };
  }

  /** A handshake that merely broke off is an outage; one that either side refused is not. */
  private static FailureReason byCause(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      String message = String.valueOf(cause.getMessage());
      if (cause instanceof CertificateException || cause instanceof SSLPeerUnverifiedException) {
        return FailureReason.UNTRUSTED_SERVER;
      }
      if (cause instanceof SSLHandshakeException
          && message.contains("fatal alert")
          && !message.contains("internal_error")) {
        return FailureReason.HANDSHAKE_REFUSED;
      }
    }
    return FailureReason.OUTAGE;
  }
}
