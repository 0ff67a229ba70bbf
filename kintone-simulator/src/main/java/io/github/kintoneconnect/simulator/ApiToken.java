package io.github.kintoneconnect.simulator;

import java.util.List;
import java.util.Set;

/** An API token of one app. */
public final class ApiToken {
  final long app;
  private final String value;
  private volatile Set<Permission> permissions;
  private volatile boolean revoked;

  ApiToken(long app, String value, Permission... permissions) {
    this.app = app;
    this.value = value;
    this.permissions = Set.copyOf(List.of(permissions));
  }

  /** The text to send in {@code X-Cybozu-API-Token}. */
  public String value() {
    return value;
  }

  /** Replaces the token's permissions. */
  public void permit(Permission... granted) {
    permissions = Set.copyOf(List.of(granted));
  }

  public void revoke() {
    revoked = true;
  }

  /** Undoes {@link #revoke}. */
  public void restore() {
    revoked = false;
  }

  boolean isRevoked() {
    return revoked;
  }

  boolean allows(Permission permission) {
    return permissions.contains(permission);
  }
}
