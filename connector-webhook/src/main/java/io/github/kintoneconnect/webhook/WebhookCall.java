package io.github.kintoneconnect.webhook;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.hc.core5.http.ContentType;
import org.apache.hc.core5.http.EntityDetails;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.HttpHeaders;
import org.apache.hc.core5.http.HttpRequest;
import org.apache.hc.core5.http.HttpResponse;
import org.apache.hc.core5.http.message.BasicHttpResponse;
import org.apache.hc.core5.http.nio.AsyncResponseProducer;
import org.apache.hc.core5.http.nio.AsyncServerExchangeHandler;
import org.apache.hc.core5.http.nio.CapacityChannel;
import org.apache.hc.core5.http.nio.DataStreamChannel;
import org.apache.hc.core5.http.nio.ResponseChannel;
import org.apache.hc.core5.http.nio.support.BasicResponseProducer;
import org.apache.hc.core5.http.protocol.HttpContext;
import org.apache.hc.core5.io.CloseMode;
import org.apache.hc.core5.reactor.IOSession;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One connection, and the one request that it carries. It is read on the server's thread, and
 * answered by whichever thread first learns how it ends.
 */
final class WebhookCall implements AsyncServerExchangeHandler {
  private static final Logger LOG = LoggerFactory.getLogger(WebhookCall.class);

  /**
   * Closing with unread input resets a connection, so the caller gets this long to read its answer.
   */
  private static final Duration TIME_TO_READ_ANSWER = Duration.ofSeconds(2);

  /** What all calls share. */
  record CallServices(
      WebhookPath path,
      WebhookCallQueue queue,
      WebhookMetrics metrics,
      Semaphore bodyAllowance,
      Clock clock) {}

  private record Exchange(ResponseChannel channel, HttpContext context) {}

  private final IOSession session;
  private final CallServices services;
  private final String caller;
  private final BodyBuffer body;
  private final AtomicBoolean ended = new AtomicBoolean();
  private volatile Instant deadline;
  private volatile boolean knowsSecret;
  private volatile @Nullable Exchange exchange;
  private volatile @Nullable AsyncResponseProducer response;

  WebhookCall(IOSession session, CallServices services, Duration readTimeout) {
    this.session = session;
    this.services = services;
    this.caller =
        session.getRemoteAddress() instanceof InetSocketAddress address
            ? address.getHostString()
            : "an unknown address";
    this.body = new BodyBuffer(services.bodyAllowance());
    this.deadline = services.clock().instant().plus(readTimeout);
  }

  @Override
  public void handleRequest(
      HttpRequest request,
      @Nullable EntityDetails entity,
      ResponseChannel channel,
      HttpContext context)
      throws HttpException, IOException {
    exchange = new Exchange(channel, context);
    Optional<CallOutcome> refusal =
        services.path().refusalOf(Objects.requireNonNullElse(request.getPath(), ""));
    knowsSecret = refusal.isEmpty();
    if (refusal.isPresent()) {
      answer(refusal.get());
    } else if (!request.getMethod().equals("POST")) {
      answer(CallOutcome.WRONG_METHOD);
    } else if (entity == null) {
      answer(CallOutcome.BAD_REQUEST, "The request has no body.");
    } else if (entity.getContentLength() > BodyBuffer.MAX_BYTES) {
      answer(CallOutcome.BODY_TOO_LARGE);
    } else if (request.containsHeader(HttpHeaders.EXPECT)) {
      channel.sendInformation(new BasicHttpResponse(100), context);
    }
  }

  @Override
  public void updateCapacity(CapacityChannel channel) throws IOException {
    channel.update(Integer.MAX_VALUE);
  }

  @Override
  public void consume(ByteBuffer bytes) {
    body.append(bytes).ifPresent(this::answer);
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // answer handles its own failures.
  public void streamEnd(@Nullable List<? extends Header> trailers) {
    ByteBuffer whole = body.release();
    if (ended.get()) {
      return;
    }
    // From here the queue keeps the time.
    deadline = Instant.MAX;
    try {
      services.queue().submit(NotificationParser.parse(whole)).thenAccept(this::answer);
    } catch (MalformedBodyException e) {
      answer(CallOutcome.BAD_REQUEST, String.valueOf(e.getMessage()));
    }
  }

  @Override
  public int available() {
    AsyncResponseProducer text = response;
    return text == null ? 0 : text.available();
  }

  @Override
  public void produce(DataStreamChannel channel) throws IOException {
    AsyncResponseProducer text = response;
    if (text != null) {
      text.produce(channel);
    }
  }

  /** Logs only the class, since the library's messages may quote the URL. */
  @Override
  public void failed(Exception cause) {
    LOG.debug("The connection from {} ended with {}", caller, cause.getClass().getSimpleName());
  }

  @Override
  public void releaseResources() {
    body.release();
  }

  /** Counts a request that the library answers by itself. */
  void refusedAsMalformedHttp() {
    end(
        CallOutcome.BAD_REQUEST,
        "The request is not HTTP/1.1, or its headers are too long. HTTPS needs webhook.ssl.keystore.location.");
  }

  /**
   * Whether this is a genuine call that awaits its answer, and so must not make room for another.
   */
  boolean isInProgress() {
    return knowsSecret && !ended.get();
  }

  boolean isBeingRead() {
    return !deadline.equals(Instant.MAX);
  }

  /**
   * Asks the socket: a TLS session counts as closed while a caller can still drag its closing out.
   */
  boolean isOpen() {
    return session.channel().isOpen();
  }

  void enforceDeadline(Instant now) {
    boolean hadEnded = ended.get();
    if (now.isAfter(deadline)) {
      if (exchange != null && !hadEnded) {
        answer(CallOutcome.STALLED);
      } else {
        end(CallOutcome.STALLED, CallOutcome.STALLED.explanation);
        disconnect();
      }
    }
  }

  void disconnect() {
    body.release();
    session.close(CloseMode.IMMEDIATE);
  }

  void answer(CallOutcome outcome) {
    answer(outcome, outcome.explanation);
  }

  private void answer(CallOutcome outcome, String explanation) {
    Exchange open = exchange;
    if (open == null || !end(outcome, explanation)) {
      return;
    }
    HttpResponse head = new BasicHttpResponse(outcome.status);
    head.setHeader(HttpHeaders.CONNECTION, "close");
    if (outcome == CallOutcome.WRONG_METHOD) {
      head.setHeader(HttpHeaders.ALLOW, "POST");
    }
    AsyncResponseProducer text =
        new BasicResponseProducer(head, explanation + "\n", ContentType.TEXT_PLAIN);
    response = text;
    try {
      text.sendResponse(open.channel(), open.context());
    } catch (HttpException | IOException | RuntimeException e) {
      failed(e);
      disconnect();
    }
  }

  /** True only the first time. */
  private boolean end(CallOutcome outcome, String explanation) {
    if (ended.get()) {
      return false;
    }
    // Before the flag, so that an ended call is never seen with its old deadline.
    deadline = services.clock().instant().plus(TIME_TO_READ_ANSWER);
    if (ended.getAndSet(true)) {
      return false;
    }
    body.release();
    services.metrics().callEnded(outcome, caller, explanation);
    return true;
  }
}
