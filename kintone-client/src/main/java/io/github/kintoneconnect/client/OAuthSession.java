package io.github.kintoneconnect.client;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.client.connection.BaseUrl;
import io.github.kintoneconnect.client.connection.Credentials;
import io.github.kintoneconnect.client.connection.Secret;
import io.github.kintoneconnect.client.connection.UserLogin;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import okhttp3.FormBody;
import okhttp3.Request;
import org.jspecify.annotations.Nullable;

/**
 * The access token of one OAuth grant. A refresh may replace the refresh token, so everything in
 * this process that was configured with the same grant shares a session: validation, every task,
 * and a task after its restart.
 */
final class OAuthSession {
  private static final Duration DEFAULT_LIFETIME = Duration.ofHours(1);
  private static final Duration MAX_MARGIN = Duration.ofMinutes(5);
  private static final Pattern HEADER_SAFE = Pattern.compile("[!-~]+");
  private static final Map<Grant, OAuthSession> SESSIONS = new ConcurrentHashMap<>();

  private record Grant(BaseUrl baseUrl, Credentials.OAuth credentials) {}

  private final UserLogin client;
  private Secret refreshToken;
  private @Nullable Secret accessToken;
  private Instant renewAt = Instant.MIN;

  private OAuthSession(Credentials.OAuth credentials) {
    this.client = credentials.client();
    this.refreshToken = credentials.refreshToken();
  }

  static OAuthSession of(BaseUrl baseUrl, Credentials.OAuth credentials) {
    return SESSIONS.computeIfAbsent(
        new Grant(baseUrl, credentials), grant -> new OAuthSession(credentials));
  }

  /** A token that is not about to expire, and is not the one that Kintone has just refused. */
  synchronized Secret accessToken(HttpTransport transport, Instant now, @Nullable Secret refused) {
    Secret current = accessToken;
    return current != null && now.isBefore(renewAt) && !current.equals(refused)
        ? current
        : refresh(transport, now);
  }

  private Secret refresh(HttpTransport transport, Instant now) {
    Request request =
        new Request.Builder()
            .url(transport.url("/oauth2/token"))
            .post(
                new FormBody.Builder()
                    .add("grant_type", "refresh_token")
                    .add("refresh_token", refreshToken.value())
                    .build())
            .build();
    return transport.exchange(
        new KintoneCall("refresh the OAuth access token", KintoneCall.Kind.READ, 0, request),
        new AuthHeaders().basic(client).hiding(refreshToken),
        report -> {},
        (response, serverTime) -> accept(JsonBodies.treeOrMissing(response.body().string()), now));
  }

  private Secret accept(JsonNode answer, Instant now) throws IOException {
    Secret token = new Secret(JsonBodies.requiredText(answer, "access_token"));
    if (!HEADER_SAFE.matcher(token.value()).matches()) {
      throw new IOException("the access token cannot be sent in a header");
    }
    if (answer.hasNonNull("refresh_token")) {
      refreshToken = new Secret(JsonBodies.requiredText(answer, "refresh_token"));
    }
    Duration lifetime =
        Duration.ofSeconds(answer.path("expires_in").asInt((int) DEFAULT_LIFETIME.toSeconds()));
    renewAt =
        now.plus(lifetime).minus(Collections.min(List.of(lifetime.dividedBy(10), MAX_MARGIN)));
    accessToken = token;
    return token;
  }
}
