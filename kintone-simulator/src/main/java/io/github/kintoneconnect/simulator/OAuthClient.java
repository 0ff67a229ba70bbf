package io.github.kintoneconnect.simulator;

import io.github.kintoneconnect.simulator.http.RawResponse;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** An OAuth 2 client with one user's grant. Its access tokens expire by the simulator's clock. */
public final class OAuthClient {
  final String credentials;
  final String login;
  private final Clock clock;
  private final Map<String, Instant> expiryByAccessToken = new HashMap<>();
  private String refreshToken = Accounts.randomSecret();
  private Duration lifetime = Duration.ofHours(1);
  private boolean rotating;
  private int refreshes;
  private volatile @Nullable Supplier<RefusalException> bulkRefusal;

  OAuthClient(String credentials, String login, Clock clock) {
    this.credentials = credentials;
    this.login = login;
    this.clock = clock;
  }

  /** The refresh token that is valid now. */
  public synchronized String refreshToken() {
    return refreshToken;
  }

  /** How many refreshes have succeeded. */
  public synchronized int refreshes() {
    return refreshes;
  }

  /** Sets the lifetime of new access tokens, which is otherwise an hour. */
  public synchronized OAuthClient lifetime(Duration duration) {
    lifetime = duration;
    return this;
  }

  /** Makes each refresh replace the refresh token. */
  public synchronized OAuthClient rotateRefreshTokens() {
    rotating = true;
    return this;
  }

  public synchronized String issueAccessToken() {
    String token = Accounts.randomSecret();
    expiryByAccessToken.put(token, clock.instant().plus(lifetime));
    return token;
  }

  /** Ends all access tokens before their time. */
  public synchronized void expireAccessTokens() {
    expiryByAccessToken.clear();
  }

  /** Withdraws the grant: no token issued so far works any longer. */
  public synchronized void revoke() {
    expireAccessTokens();
    refreshToken = Accounts.randomSecret();
  }

  synchronized boolean accepts(String accessToken) {
    return clock.instant().isBefore(expiryByAccessToken.getOrDefault(accessToken, Instant.MIN));
  }

  synchronized RawResponse refresh(CallParameters form) {
    if (!form.text("grant_type").equals("refresh_token")) {
      return PlainJson.response(400, Map.of("error", "unsupported_grant_type"));
    }
    if (!form.text("refresh_token").equals(refreshToken)) {
      return PlainJson.response(400, Map.of("error", "invalid_grant"));
    }
    refreshes++;
    Map<String, Object> answer =
        new TreeMap<>(
            Map.of(
                "access_token",
                issueAccessToken(),
                "token_type",
                "bearer",
                "expires_in",
                lifetime.toSeconds(),
                "scope",
                "k:app_record:read k:app_record:write k:app_settings:read k:file:read k:file:write"));
    if (rotating) {
      refreshToken = Accounts.randomSecret();
      answer.put("refresh_token", refreshToken);
    }
    return PlainJson.response(200, answer);
  }

  /**
   * Refuses this client's bulkRequests as a whole, with this error. Cybozu's documentation does not
   * list OAuth for that API, and what a tenant answers is unknown.
   */
  public OAuthClient refuseBulkRequests(int status, String code) {
    bulkRefusal = () -> Fault.refusal(status, code);
    return this;
  }

  public OAuthClient allowBulkRequests() {
    bulkRefusal = null;
    return this;
  }

  AuthenticatedCaller callerOf(ApiCall call) {
    Supplier<RefusalException> refusal = bulkRefusal;
    if (refusal != null && call.isBulk()) {
      throw refusal.get();
    }
    return AuthenticatedCaller.user(login);
  }
}
