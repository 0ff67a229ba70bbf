package io.github.kintoneconnect.simulator;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Who is making a call: a user, the holder of API tokens, or a test that no permission restricts.
 */
record AuthenticatedCaller(String login, List<ApiToken> tokens, boolean unrestricted) {
  static final String ADMINISTRATOR = "Administrator";

  static AuthenticatedCaller user(String login) {
    return new AuthenticatedCaller(login, List.of(), false);
  }

  static AuthenticatedCaller test(String login) {
    return new AuthenticatedCaller(login, List.of(), true);
  }

  boolean may(AppState app, Permission permission) {
    if (!tokens.isEmpty()) {
      return tokens.stream().anyMatch(token -> token.app == app.id && token.allows(permission));
    }
    Set<Permission> granted = app.permissionsByLogin.get(login);
    return unrestricted || granted == null || granted.contains(permission);
  }

  /** Refuses the call unless the caller has at least one of the permissions. */
  void requireAny(AppState app, Permission... permissions) {
    if (Stream.of(permissions).noneMatch(permission -> may(app, permission))) {
      throw (tokens.isEmpty() ? ErrorCode.CB_NO02 : ErrorCode.GAIA_NO01).refusal();
    }
  }
}
