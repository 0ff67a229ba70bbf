package io.github.kintoneconnect.simulator;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Who is making a call: a user, the holder of API tokens, or a test that no permission restricts.
 */
record Caller(String login, List<ApiToken> tokens, boolean unrestricted) {
  static final String ADMINISTRATOR = "Administrator";

  static Caller user(String login) {
    return new Caller(login, List.of(), false);
  }

  static Caller test(String login) {
    return new Caller(login, List.of(), true);
  }

  boolean may(App app, Permission permission) {
    if (!tokens.isEmpty()) {
      return tokens.stream().anyMatch(token -> token.app == app.id && token.allows(permission));
    }
    Set<Permission> granted = app.permissionsByLogin.get(login);
    return unrestricted || granted == null || granted.contains(permission);
  }

  /** Refuses the call unless the caller has at least one of the permissions. */
  void requireAny(App app, Permission... permissions) {
    if (Stream.of(permissions).noneMatch(permission -> may(app, permission))) {
      throw (tokens.isEmpty() ? ErrorCode.CB_NO02 : ErrorCode.GAIA_NO01).refusal();
    }
  }
}
