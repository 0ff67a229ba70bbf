package io.github.kintoneconnect.client.connection;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Base64;

/** A user name with its password. */
public record UserLogin(String name, Secret password) {
  /** Base64 of UTF-8 {@code name:password}, as password, Basic and proxy headers carry it. */
  public String encoded() {
    return Base64.getEncoder().encodeToString((name + ":" + password.value()).getBytes(UTF_8));
  }
}
