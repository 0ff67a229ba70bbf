package io.github.kintoneconnect.client;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.client.connection.Credentials;
import io.github.kintoneconnect.client.connection.Secret;
import io.github.kintoneconnect.client.connection.TenantConnection;
import io.github.kintoneconnect.client.connection.UserLogin;
import io.github.kintoneconnect.client.error.ApiError;
import io.github.kintoneconnect.client.error.FailureClassifier;
import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.text.UserText;
import java.io.IOException;
import java.net.ConnectException;
import java.net.NoRouteToHostException;
import java.net.UnknownHostException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import okhttp3.Call;
import okhttp3.HttpUrl;
import okhttp3.OkHttpClient;
import okhttp3.Request;
import okhttp3.RequestBody;
import okhttp3.Response;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Authenticates and sends calls, and turns all that goes wrong into a classified exception. */
final class HttpTransport {
  private static final Logger LOG = LoggerFactory.getLogger(HttpTransport.class);

  /** A refusal lists every bad field of 100 records, so it can be long, but not this long. */
  private static final long MAX_ERROR_BYTES = 16 << 20;

  private final TenantConnection connection;
  private final String userAgent;
  private final Clock clock;
  private final OkHttpClient http;
  private final Map<UserLogin, PasswordLoginGuard> loginGuards = new ConcurrentHashMap<>();
  private volatile boolean closed;

  interface AnswerReader<T> {
    T read(Response response, Optional<Instant> serverTime) throws IOException;
  }

  HttpTransport(TenantConnection connection, String userAgent, Clock clock) {
    this.connection = connection;
    this.userAgent = userAgent;
    this.clock = clock;
    this.http = HttpClients.create(connection);
  }

  HttpUrl url(String path) {
    return HttpUrl.get(connection.baseUrl().resolve(path));
  }

  <T> T send(
      KintoneCall call,
      Credentials credentials,
      Consumer<CallStatistics> listener,
      AnswerReader<T> reader) {
    if (credentials instanceof Credentials.OAuth oauth) {
      return sendWithOAuth(call, OAuthSession.of(connection.baseUrl(), oauth), listener, reader);
    }
    AuthHeaders headers = new AuthHeaders();
    UserLogin basicAuth = connection.basicAuth();
    if (basicAuth != null) {
      headers.basic(basicAuth);
    }
    if (credentials instanceof Credentials.UserPassword user) {
      headers.password(user.login());
      return loginGuards
          .computeIfAbsent(user.login(), login -> new PasswordLoginGuard())
          .send(call.action(), () -> exchange(call, headers, listener, reader));
    }
    headers.tokens(((Credentials.ApiTokens) credentials).tokens());
    return exchange(call, headers, listener, reader);
  }

  /**
   * A token can die early. A call refused for that did nothing, so it goes once more with a new
   * one.
   */
  private <T> T sendWithOAuth(
      KintoneCall call,
      OAuthSession session,
      Consumer<CallStatistics> listener,
      AnswerReader<T> reader) {
    Secret token = session.accessToken(this, clock.instant(), null);
    try {
      return exchange(call, new AuthHeaders().bearer(token), listener, reader);
    } catch (KintoneException e) {
      if (!FailureClassifier.mayBeDeadAccessToken(e)) {
        throw e;
      }
      Secret renewed = session.accessToken(this, clock.instant(), token);
      return exchange(call, new AuthHeaders().bearer(renewed), listener, reader);
    }
  }

  <T> T exchange(
      KintoneCall call,
      AuthHeaders auth,
      Consumer<CallStatistics> listener,
      AnswerReader<T> reader) {
    Request.Builder request = call.request().newBuilder().header("User-Agent", userAgent);
    auth.addTo(request);
    HttpClients.Progress progress = new HttpClients.Progress();
    request.tag(HttpClients.Progress.class, progress);
    RequestBody body = call.request().body();
    SingleUseBody write =
        call.kind() == KintoneCall.Kind.WRITE && body != null ? new SingleUseBody(body) : null;
    if (write != null) {
      request.method(call.request().method(), write);
    }
    Instant start = clock.instant();
    int counted = call.countedRequests();
    int running = 0;
    int limit = 0;
    int status = 0;
    try (Response response = newCall(request.build(), call.kind()).execute()) {
      status = response.code();
      running = intHeader(response, "X-ConcurrencyLimit-Running");
      limit = intHeader(response, "X-ConcurrencyLimit-Limit");
      if (!response.isSuccessful()) {
        throw refusal(call, auth, response);
      }
      return reader.read(
          response,
          Optional.ofNullable(response.headers().getInstant("Date"))
              .map(date -> date.minus(since(start))));
    } catch (HttpClients.ProxyRefusal e) {
      counted = 0;
      throw FailureClassifier.stopped(
          call.action(), String.valueOf(e.getMessage()), FailureReason.PROXY);
    } catch (IOException e) {
      if (write != null ? !write.started() : !progress.connected()) {
        counted = 0;
      }
      // With a proxy, that is the only host that this process looks up and connects to.
      if (connection.proxy() != null && !progress.connected() && isUnreachable(e)) {
        throw FailureClassifier.stopped(
            call.action(), UserText.oneLine(e.toString()), FailureReason.PROXY_DOWN);
      }
      throw FailureClassifier.unanswered(
          call.action(), write != null && write.started(), withoutBodyText(e, auth));
    } finally {
      Duration duration = since(start);
      if (LOG.isDebugEnabled()) {
        LOG.debug(
            "Call to {}: {} {} got {} in {} ms, and counts as {} of the day's requests.",
            call.action(),
            call.request().method(),
            call.request().url().encodedPath(),
            status == 0 ? "no answer" : "HTTP " + status,
            duration.toMillis(),
            counted);
      }
      listener.accept(new CallStatistics(counted, duration, running, limit));
    }
  }

  private Call newCall(Request request, KintoneCall.Kind kind) {
    Call call = http.newCall(request);
    if (kind != KintoneCall.Kind.FILE) {
      call.timeout().timeout(connection.timeout().toMillis(), TimeUnit.MILLISECONDS);
    }
    if (closed) {
      call.cancel();
    }
    return call;
  }

  private static KintoneException refusal(KintoneCall call, AuthHeaders auth, Response response)
      throws IOException {
    if (response.isRedirect()) {
      HttpUrl target = response.request().url().resolve(response.header("Location", ""));
      return FailureClassifier.stopped(
          call.action(),
          "HTTP "
              + response.code()
              + " redirects to "
              + (target == null ? "an unusable address" : target.host())
              + ", and credentials never follow a redirect",
          FailureReason.ADDRESS);
    }
    JsonNode body =
        JsonBodies.treeOrMissing(auth.redact(response.peekBody(MAX_ERROR_BYTES).string()));
    return FailureClassifier.refused(
        call.action(),
        call.kind() == KintoneCall.Kind.WRITE,
        response.code(),
        ApiError.in(body).orElse(null));
  }

  /** A parser's message quotes the answer, which is not ours to print unchecked. */
  private static IOException withoutBodyText(IOException failure, AuthHeaders auth) {
    return failure instanceof JsonProcessingException json
        ? new IOException(
            "the answer is cut off or not Kintone's: "
                + UserText.quote(auth.redact(json.getOriginalMessage())))
        : failure;
  }

  private static boolean isUnreachable(IOException failure) {
    return failure instanceof ConnectException
        || failure instanceof UnknownHostException
        || failure instanceof NoRouteToHostException;
  }

  private Duration since(Instant start) {
    Duration elapsed = Duration.between(start, clock.instant());
    return elapsed.isNegative() ? Duration.ZERO : elapsed;
  }

  private static int intHeader(Response response, String name) {
    try {
      return Integer.parseInt(response.header(name, "0"));
    } catch (NumberFormatException unreadable) {
      return 0;
    }
  }

  void close() {
    closed = true;
    http.dispatcher().cancelAll();
    http.connectionPool().evictAll();
  }
}
