package io.github.kintoneconnect.common.config;

import io.github.kintoneconnect.client.connection.Secret;
import io.github.kintoneconnect.client.connection.UserLogin;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.config.types.Password;

/** Reads text settings, per-app and per-topic ones included. Blank means unset. */
public final class SettingValues {
  private final Map<String, Object> values;

  public SettingValues(AbstractConfig config) {
    values = new HashMap<>(config.originals());
    values.putAll(config.values());
  }

  public Optional<String> text(String name) {
    return Optional.ofNullable(values.get(name))
        .map(value -> value instanceof Password password ? password.value() : value.toString())
        .map(String::strip)
        .filter(text -> !text.isEmpty());
  }

  public boolean has(String name) {
    return text(name).isPresent();
  }

  Optional<Secret> secret(String name) {
    return text(name).map(Secret::new);
  }

  /** A name and a password, which are set together or not at all. */
  Optional<UserLogin> login(String name, String password) {
    requireTogether(List.of(name, password));
    return text(name).flatMap(user -> secret(password).map(secret -> new UserLogin(user, secret)));
  }

  void requireTogether(List<String> names) {
    for (String name : names) {
      names.forEach(other -> require(other, name));
    }
  }

  void require(String needed, String by) {
    if (has(by) && !has(needed)) {
      throw new SettingException(
          needed, "This is needed because " + by + " is set. Set both, or neither.");
    }
  }
}
