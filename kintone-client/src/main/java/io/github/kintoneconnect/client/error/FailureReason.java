package io.github.kintoneconnect.client.error;

/** Why a call failed, with what an operator can do about it. */
public enum FailureReason {
  INVALID_RECORD("Correct the value."),
  LOOKUP(
      "Add the value to the looked-up app or correct it, and check that the credentials can read that app."),
  NO_SUCH_RECORD("The record does not exist."),
  NO_SUCH_FILE("The file no longer exists, or its key was already used."),
  STALE_REVISION("The record was changed after the expected revision."),
  ACTION_REFUSED(
      "Check the action, its condition and its assignees in the app's process management."),
  NOT_ASSIGNEE(
      "Only the record's assignees may take this action. An API token acts as Administrator."),
  ASSIGNEE_NOT_ACCEPTED("The next status does not let the caller choose an assignee."),
  TOO_LARGE("The request is larger than the server or a proxy accepts."),
  BUSY("Kintone is busy and saved nothing."),
  MAINTENANCE(
      "The app is probably in maintenance mode, which ends when its administrator turns it off. Kintone may give the same code for a missing permission, so if the app is not in maintenance, check the credentials' permissions."),
  BULK_REQUEST_REFUSED("Nothing was saved. The records are sent again in calls of up to 100."),
  OUTAGE(
      "Kintone may be in maintenance or out of reach; if this lasts, check the base URL and the network."),
  PROXY_DOWN("The proxy is out of reach; if this lasts, check the proxy's host and port."),
  CREDENTIALS(
      "Check the credentials. Failed logins can lock an account, so correct a password before you try again. An API token belongs to one app, and works only after that app's settings have been updated."),
  OAUTH(
      "Check the OAuth client id and secret, and authorise the client again for a new refresh token."),
  OAUTH_CLIENT("Check the OAuth client id and secret, and that the client is enabled."),
  TWO_FACTOR(
      "An account with two-factor authentication cannot use its password here. Use an API token or OAuth."),
  BASIC_AUTH(
      "The domain or a proxy in front of it asks for Basic authentication. Check the Basic user name and password."),
  PERMISSION(
      "Give the token, user or OAuth client the permission for this app, its records and their fields."),
  RECORD_OR_APP_PERMISSION(
      "Give the user permission to add, edit or delete the record, in the app's permission settings for both the app and its records."),
  FIELD_PERMISSION(
      "Give the user permission to edit the field, in the app's permission settings for fields, or leave the field out of the events."),
  LOOKUP_NOT_UNIQUE(
      "The API can fill a lookup only if its key field in the looked-up app has \"Prohibit duplicate values\" turned on. Turn that on there, or leave the lookup field out of the events."),
  COMMENTS_OFF("Turn on comments in the app's advanced settings, and update the app."),
  PROCESS_OFF("Turn on process management in the app's settings, and update the app."),
  NO_SUCH_APP("Check the app id: it is the number after /k/ in the app's address."),
  GUEST_SPACE(
      "The app is in a guest space. Set the space's id: it is the number after /k/guest/ in the app's address."),
  QUERY("Check the query against the app's form."),
  ADDRESS("Check the base URL, and that the domain's IP address restrictions let this host in."),
  UNTRUSTED_SERVER("Check the base URL and the trust store."),
  HANDSHAKE_REFUSED("Check the base URL and the client certificate."),
  PROXY("Check the proxy's user name and password."),
  REQUEST("Check the settings against the app. Cybozu support can look up the error id.");

  private final String advice;

  FailureReason(String advice) {
    this.advice = advice;
  }

  public String advice() {
    return advice;
  }
}
