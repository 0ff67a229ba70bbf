package io.github.kintoneconnect.simulator;

import io.github.kintoneconnect.simulator.http.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLServerSocket;
import org.jspecify.annotations.Nullable;

/**
 * A running Kintone domain: its HTTP server, apps, accounts, clock and faults. Safe for use by many
 * threads.
 */
public final class KintoneSimulator implements AutoCloseable {
  private final DomainState domain;
  private final RequestHandler handler;
  private final HttpServer server;
  private final String baseUrl;

  private KintoneSimulator(Builder builder, ServerSocket listener) {
    domain = new DomainState(builder.clock);
    handler = new RequestHandler(domain, builder.pathPrefix);
    server = new HttpServer(listener, handler::handle);
    baseUrl =
        (builder.tls == null ? "http" : "https")
            + "://"
            + builder.host()
            + ":"
            + server.port()
            + builder.pathPrefix;
    domain.baseUrl = baseUrl;
  }

  /** Starts on a free loopback port, with a clock that follows real time. */
  public static KintoneSimulator start() {
    return builder().start();
  }

  /** Starts on a free loopback port, with a clock that stands at this time until it is moved. */
  public static KintoneSimulator startAt(Instant time) {
    return builder().clock(SimulatorClock.manual(time)).start();
  }

  public static Builder builder() {
    return new Builder();
  }

  /** Such as {@code http://localhost:41234}, with any path prefix and no trailing slash. */
  public String baseUrl() {
    return baseUrl;
  }

  public int port() {
    return server.port();
  }

  public SimulatorClock clock() {
    return domain.clock;
  }

  public Accounts accounts() {
    return domain.accounts;
  }

  public Faults faults() {
    return handler.faults;
  }

  /** The losses and counts of the webhooks that {@link SimulatedApp#addWebhook} sets up. */
  public WebhookDelivery webhooks() {
    return domain.webhooks;
  }

  public UndocumentedBehaviour undocumented() {
    return domain.undocumented;
  }

  public SimulatedApp createApp(AppSpec spec) {
    return new SimulatedApp(domain, domain.create(spec));
  }

  /** Creates an app with English system codes and default settings. */
  public SimulatedApp createApp(String name, Field... fields) {
    return createApp(AppSpec.named(name).fields(fields));
  }

  public KintoneSimulator latency(Latency latency) {
    handler.latency = latency;
    return this;
  }

  /** Whether to compress responses for clients that ask. On at first. */
  public KintoneSimulator gzip(boolean on) {
    handler.gzip = on;
    return this;
  }

  /**
   * Whether errors are in Japanese unless {@code Accept-Language} asks for English. Off at first.
   */
  public KintoneSimulator japaneseMessages(boolean on) {
    handler.japanese = on;
    return this;
  }

  /** The zone of date functions, dates in queries and defaults of "now". UTC at first. */
  public KintoneSimulator timeZone(ZoneId zone) {
    domain.zone = zone;
    return this;
  }

  /** Whether an upload's key is used up by a write that rolls back. Off at first. */
  public KintoneSimulator rollbackSpendsUploads(boolean on) {
    domain.files.rollbackSpendsUploads = on;
    return this;
  }

  /**
   * Empties the request log, and from now on keeps this many of the latest calls. None at first.
   */
  public KintoneSimulator logRequests(int capacity) {
    handler.keepLog(capacity);
    return this;
  }

  /** The logged calls, in order of arrival. */
  public List<ApiCall> requests() {
    return handler.log();
  }

  /** Closes all open connections, as an idle timeout would. */
  public void dropConnections() {
    server.dropConnections();
  }

  @Override
  public void close() {
    server.close();
    domain.webhooks.close();
  }

  /** The settings that are fixed once a simulator has started. */
  public static final class Builder {
    private static final int BACKLOG = 256;

    private SimulatorClock clock = SimulatorClock.realTime();
    private InetAddress address = InetAddress.getLoopbackAddress();
    private int port;
    private String pathPrefix = "";
    private @Nullable SSLContext tls;
    private boolean clientCertificates;

    private Builder() {}

    public Builder clock(SimulatorClock simulatorClock) {
      clock = simulatorClock;
      return this;
    }

    /** The port to listen on, or 0 for a free one. */
    public Builder port(int number) {
      port = number;
      return this;
    }

    public Builder bindAddress(InetAddress bindAddress) {
      address = bindAddress;
      return this;
    }

    /** Serves the API only under a prefix such as {@code /kintone}, as a reverse proxy might. */
    public Builder pathPrefix(String prefix) {
      if (!prefix.matches("(/[^/?]+)*")) {
        throw new IllegalArgumentException("A path prefix looks like /kintone, not " + prefix);
      }
      pathPrefix = prefix;
      return this;
    }

    /** Serves HTTPS with the context's key. */
    public Builder https(SSLContext context) {
      tls = context;
      return this;
    }

    /** Accepts only clients with a certificate that the HTTPS context trusts. */
    public Builder requireClientCertificate() {
      clientCertificates = true;
      return this;
    }

    public KintoneSimulator start() {
      if (clientCertificates && tls == null) {
        throw new IllegalStateException("Client certificates need https(context)");
      }
      try {
        ServerSocket listener =
            tls == null
                ? new ServerSocket(port, BACKLOG, address)
                : tls.getServerSocketFactory().createServerSocket(port, BACKLOG, address);
        if (listener instanceof SSLServerSocket secure) {
          secure.setNeedClientAuth(clientCertificates);
        }
        return new KintoneSimulator(this, listener);
      } catch (IOException e) {
        throw new UncheckedIOException(
            "Cannot listen on "
                + address.getHostAddress()
                + " port "
                + port
                + " ("
                + e.getMessage()
                + "): choose another, or port 0 for a free one",
            e);
      }
    }

    /** Cybozu's own clients allow plain HTTP only to the name {@code localhost}. */
    private String host() {
      if (address.isAnyLocalAddress() || address.equals(InetAddress.getLoopbackAddress())) {
        return "localhost";
      }
      String literal = address.getHostAddress();
      return literal.contains(":") ? "[" + literal + "]" : literal;
    }
  }
}
