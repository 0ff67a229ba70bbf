package io.github.kintoneconnect.webhook;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import javax.net.ssl.SSLContext;
import org.apache.hc.core5.http.config.CharCodingConfig;
import org.apache.hc.core5.http.config.Http1Config;
import org.apache.hc.core5.http.impl.nio.ServerHttp1IOEventHandler;
import org.apache.hc.core5.http.impl.nio.ServerHttp1StreamDuplexerFactory;
import org.apache.hc.core5.http.protocol.HttpProcessor;
import org.apache.hc.core5.http.protocol.HttpProcessorBuilder;
import org.apache.hc.core5.http.protocol.ResponseContent;
import org.apache.hc.core5.http.protocol.ResponseDate;
import org.apache.hc.core5.io.CloseMode;
import org.apache.hc.core5.reactor.DefaultListeningIOReactor;
import org.apache.hc.core5.reactor.IOEventHandler;
import org.apache.hc.core5.reactor.IOReactorConfig;
import org.apache.hc.core5.reactor.IOReactorStatus;
import org.apache.hc.core5.reactor.ProtocolIOSession;
import org.apache.hc.core5.util.TimeValue;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The port. One thread serves all connections without blocking, and another enforces their
 * deadlines. The library has no logging of its own, so no log level can show a URL.
 */
final class WebhookServer implements AutoCloseable {
  /** Beyond those that the queue can hold. */
  static final int SPARE_CONNECTIONS = 128;

  private static final Logger LOG = LoggerFactory.getLogger(WebhookServer.class);
  private static final long TICK_MS = 100;
  private static final TimeValue SHUTDOWN_WAIT = TimeValue.ofSeconds(1);
  private static final Http1Config LIMITS =
      Http1Config.custom().setMaxLineLength(8192).setMaxHeaderCount(64).build();
  private static final HttpProcessor RESPONSE_HEADERS =
      HttpProcessorBuilder.create().addAll(new ResponseDate(), new ResponseContent()).build();

  private final WebhookCall.CallServices services;
  private final @Nullable SSLContext tls;
  private final Duration readTimeout;
  private final int maxConnections;

  /** Oldest first. */
  private final Queue<WebhookCall> calls = new ConcurrentLinkedQueue<>();

  private final AtomicLong evicted = new AtomicLong();
  private final DefaultListeningIOReactor reactor;
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(
          work -> {
            Thread thread = new Thread(work, "kintone-webhook-deadlines");
            thread.setDaemon(true);
            return thread;
          });

  private WebhookServer(WebhookConfig config, WebhookCallQueue queue, Clock clock) {
    WebhookPath path = config.path();
    tls = config.tls().orElse(null);
    readTimeout = config.readTimeout();
    maxConnections = config.queueSize() + SPARE_CONNECTIONS;
    services =
        new WebhookCall.CallServices(
            path,
            queue,
            new WebhookMetrics(config.connectorName(), clock),
            new Semaphore(WebhookCallQueue.MAX_BYTES),
            clock);
    reactor =
        new DefaultListeningIOReactor(
            (session, attachment) -> accept(session),
            IOReactorConfig.custom()
                .setIoThreadCount(1)
                .setSelectInterval(TimeValue.ofMilliseconds(TICK_MS))
                .setSoReuseAddress(true)
                .setTcpNoDelay(true)
                .setBacklogSize(maxConnections)
                .build(),
            null);
  }

  /**
   * Starts to listen.
   *
   * @throws IOException if the address is not this machine's, or the port is taken
   */
  static WebhookServer listen(WebhookConfig config, WebhookCallQueue queue, Clock clock)
      throws IOException, InterruptedException {
    var address = new InetSocketAddress(InetAddress.getByName(config.bindAddress()), config.port());
    WebhookServer server = new WebhookServer(config, queue, clock);
    boolean listening = false;
    try {
      server.start(address);
      listening = true;
      return server;
    } catch (ExecutionException e) {
      throw new IOException(Objects.requireNonNullElse(e.getCause(), e).getMessage(), e);
    } finally {
      if (!listening) {
        server.release();
      }
    }
  }

  boolean isListening() {
    return reactor.getStatus() == IOReactorStatus.ACTIVE && !reactor.getEndpoints().isEmpty();
  }

  /** Answers 503 to the calls that are under way, and frees the port. */
  @Override
  public void close() {
    services.queue().close();
    calls.forEach(call -> call.answer(CallOutcome.STOPPING));
    try {
      // The answers are written by the server's thread, which then closes each connection.
      long deadline = System.nanoTime() + SHUTDOWN_WAIT.toNanoseconds();
      while (calls.stream().anyMatch(WebhookCall::isOpen) && deadline - System.nanoTime() > 0) {
        TimeUnit.MILLISECONDS.sleep(10);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    release();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // tick lets no exception out.
  private void start(InetSocketAddress address) throws ExecutionException, InterruptedException {
    reactor.start();
    reactor.listen(address).get();
    timer.scheduleWithFixedDelay(this::tick, TICK_MS, TICK_MS, TimeUnit.MILLISECONDS);
    WebhookMetrics metrics = services.metrics();
    metrics.gauge("queued-calls", "Calls that wait for Kafka", services.queue()::size);
    metrics.gauge(
        "buffered-bytes",
        "Bytes of the bodies that are being read or wait for Kafka",
        () ->
            services.queue().bytes()
                + WebhookCallQueue.MAX_BYTES
                - services.bodyAllowance().availablePermits());
    metrics.gauge(
        "connections",
        "Open connections",
        () -> calls.stream().filter(WebhookCall::isOpen).count());
    metrics.gauge(
        "connections-evicted-total",
        "Connections closed because there were too many",
        evicted::get);
    metrics.publish();
  }

  private void release() {
    services.metrics().close();
    timer.shutdownNow();
    calls.forEach(WebhookCall::disconnect);
    reactor.initiateShutdown();
    try {
      reactor.awaitShutdown(SHUTDOWN_WAIT);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    reactor.close(CloseMode.IMMEDIATE);
  }

  private IOEventHandler accept(ProtocolIOSession session) {
    WebhookCall call = new WebhookCall(session, services, readTimeout);
    if (tls != null) {
      session.startTls(tls, null, null, null, null, null);
    }
    var connections =
        new ServerHttp1StreamDuplexerFactory(
            RESPONSE_HEADERS,
            (request, context) -> call,
            LIMITS,
            CharCodingConfig.DEFAULT,
            (request, response, context) -> false,
            () -> new SingleRequestParser(LIMITS, call::refusedAsMalformedHttp),
            null,
            null,
            call::failed);
    makeRoom();
    calls.add(call);
    return new ServerHttp1IOEventHandler(
        connections.create(tls == null ? "http" : "https", session));
  }

  /**
   * Drops the oldest connection that has not shown the secret, so that idle ones cannot keep
   * Kintone out.
   */
  private void makeRoom() {
    calls.removeIf(call -> !call.isOpen());
    if (calls.size() >= maxConnections) {
      WebhookCall oldest =
          calls.stream()
              .filter(call -> !call.isInProgress())
              .findFirst()
              .or(() -> calls.stream().filter(WebhookCall::isBeingRead).findFirst())
              .orElse(null);
      if (oldest != null) {
        calls.remove(oldest);
        oldest.disconnect();
        evicted.incrementAndGet();
      }
    }
  }

  private void tick() {
    try {
      services.queue().answerOverdue();
      calls.removeIf(call -> !call.isOpen());
      Instant now = services.clock().instant();
      calls.forEach(call -> call.enforceDeadline(now));
    } catch (RuntimeException e) {
      // An exception would cancel all later ticks.
      LOG.warn("Could not close a connection: {}", e.getClass().getName());
    }
  }
}
