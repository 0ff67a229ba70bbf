package io.github.kintoneconnect.client;

import okhttp3.Request;

/**
 * A request before its credentials are added.
 *
 * @param action completes "Could not ..."
 */
record KintoneCall(String action, Kind kind, int countedRequests, Request request) {
  enum Kind {
    READ,
    /** Changes records, so the HTTP library must never send it a second time. */
    WRITE,
    /** Changes no record, and may take as long as data keeps flowing. */
    FILE
  }
}
