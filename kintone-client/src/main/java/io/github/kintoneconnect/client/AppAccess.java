package io.github.kintoneconnect.client;

import io.github.kintoneconnect.client.connection.Credentials;
import org.jspecify.annotations.Nullable;

/**
 * An app, and the credentials for it.
 *
 * @param guestSpace null unless the app is in a guest space
 */
public record AppAccess(long app, @Nullable Long guestSpace, Credentials credentials) {
  /** The path of an API, such as {@code records}, without the base URL's prefix. */
  String path(String api) {
    return (guestSpace == null ? "/k/v1/" : "/k/guest/" + guestSpace + "/v1/") + api + ".json";
  }
}
