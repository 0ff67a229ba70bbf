package io.github.kintoneconnect.client;

import io.github.kintoneconnect.client.connection.Secret;
import io.github.kintoneconnect.client.connection.UserLogin;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import okhttp3.Request;

/** The credential headers of one request. It also knows what to keep out of an error message. */
final class AuthHeaders {
  /** Shorter text is no real credential, and hiding it would garble the error's own words. */
  private static final int MIN_HIDDEN_LENGTH = 8;

  private final Map<String, String> headers = new HashMap<>();
  private final List<String> secrets = new ArrayList<>();

  AuthHeaders tokens(List<Secret> tokens) {
    List<String> values = tokens.stream().map(Secret::value).toList();
    headers.put("X-Cybozu-API-Token", String.join(",", values));
    secrets.addAll(values);
    return this;
  }

  AuthHeaders password(UserLogin login) {
    return login("X-Cybozu-Authorization", "", login);
  }

  AuthHeaders basic(UserLogin login) {
    return login("Authorization", "Basic ", login);
  }

  AuthHeaders bearer(Secret accessToken) {
    headers.put("Authorization", "Bearer " + accessToken.value());
    return hiding(accessToken);
  }

  AuthHeaders hiding(Secret secret) {
    secrets.add(secret.value());
    return this;
  }

  private AuthHeaders login(String header, String scheme, UserLogin login) {
    headers.put(header, scheme + login.encoded());
    secrets.add(login.encoded());
    return hiding(login.password());
  }

  void addTo(Request.Builder request) {
    headers.forEach(request::header);
  }

  /** Gateways sometimes echo a request's headers in their error. */
  String redact(String text) {
    String redacted = text;
    for (String secret : secrets) {
      if (secret.length() >= MIN_HIDDEN_LENGTH) {
        redacted = redacted.replace(secret, "[hidden]");
      }
    }
    return redacted;
  }
}
