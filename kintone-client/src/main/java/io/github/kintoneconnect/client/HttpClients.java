package io.github.kintoneconnect.client;

import io.github.kintoneconnect.client.connection.HttpProxy;
import io.github.kintoneconnect.client.connection.TenantConnection;
import io.github.kintoneconnect.client.connection.UserLogin;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import okhttp3.Authenticator;
import okhttp3.ConnectionPool;
import okhttp3.Interceptor;
import okhttp3.OkHttpClient;
import okhttp3.Response;
import org.jspecify.annotations.Nullable;

/** Sets OkHttp up for a connection. */
final class HttpClients {
  private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(10);
  private static final int IDLE_CONNECTIONS = 5;
  private static final long IDLE_SECONDS = 50;

  private HttpClients() {}

  /** The proxy wants credentials, or other ones. */
  static final class ProxyRefusal extends IOException {
    ProxyRefusal() {
      super("the proxy answered HTTP 407");
    }
  }

  /** The tag of a request that tells whether it got a connection, past any proxy and handshake. */
  static final class Progress {
    private volatile boolean connected;

    boolean connected() {
      return connected;
    }
  }

  static OkHttpClient create(TenantConnection connection) {
    OkHttpClient.Builder builder =
        new OkHttpClient.Builder()
            // OkHttp would carry Kintone's own credential headers to the new host.
            .followRedirects(false)
            .followSslRedirects(false)
            .addNetworkInterceptor(HttpClients::sendWithoutDelay)
            .addNetworkInterceptor(HttpClients::noteConnection)
            .connectTimeout(CONNECT_TIMEOUT)
            .readTimeout(connection.timeout())
            .writeTimeout(connection.timeout())
            // Shorter than the minute after which load balancers commonly drop a connection, as a
            // write on a dropped one has an unknown outcome.
            .connectionPool(new ConnectionPool(IDLE_CONNECTIONS, IDLE_SECONDS, TimeUnit.SECONDS));
    connection.tls().configure(builder::sslSocketFactory);
    HttpProxy proxy = connection.proxy();
    if (proxy != null) {
      builder
          .proxy(
              new Proxy(
                  Proxy.Type.HTTP, InetSocketAddress.createUnresolved(proxy.host(), proxy.port())))
          .proxyAuthenticator(proxyAuthenticator(proxy.login()));
    } else if (!connection.baseUrl().isHttps()) {
      builder.proxy(Proxy.NO_PROXY);
    } else {
      // The JVM's proxy may ask for a login too, which no wait cures.
      builder.proxyAuthenticator(proxyAuthenticator(null));
    }
    return builder.build();
  }

  private static Response noteConnection(Interceptor.Chain chain) throws IOException {
    Objects.requireNonNull(chain.request().tag(Progress.class)).connected = true;
    return chain.proceed(chain.request());
  }

  /** Nagle's algorithm would hold the end of each long body until a delayed acknowledgement. */
  private static Response sendWithoutDelay(Interceptor.Chain chain) throws IOException {
    Objects.requireNonNull(chain.connection()).socket().setTcpNoDelay(true);
    return chain.proceed(chain.request());
  }

  /** OkHttp asks once before it opens a tunnel, and again if the proxy refuses. */
  private static Authenticator proxyAuthenticator(@Nullable UserLogin login) {
    return (route, response) -> {
      boolean beforeTunnel =
          response.challenges().stream()
              .anyMatch(challenge -> challenge.scheme().equalsIgnoreCase("OkHttp-Preemptive"));
      if (!beforeTunnel) {
        throw new ProxyRefusal();
      }
      return login == null
          ? null
          : response
              .request()
              .newBuilder()
              .header("Proxy-Authorization", "Basic " + login.encoded())
              .build();
    };
  }
}
