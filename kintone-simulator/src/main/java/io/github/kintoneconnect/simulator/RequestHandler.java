package io.github.kintoneconnect.simulator;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.kintoneconnect.simulator.http.RawRequest;
import io.github.kintoneconnect.simulator.http.RawResponse;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/** What every request passes through: parsing, counting, faults, latency and the common headers. */
final class RequestHandler {
  private static final int MAX_URL_BYTES = 8192;
  private static final int MAX_CONCURRENT = 100;
  private static final DateTimeFormatter HTTP_DATE =
      DateTimeFormatter.ofPattern("EEE, dd MMM yyyy HH:mm:ss 'GMT'", Locale.US)
          .withZone(ZoneOffset.UTC);

  final Faults faults = new Faults();
  volatile Latency latency = Latency.none();
  volatile boolean gzip = true;
  volatile boolean japanese;

  private final DomainState domain;
  private final ApiRouter router;
  private final String pathPrefix;
  private final AtomicInteger running = new AtomicInteger();
  private final AtomicLong lastErrorId = new AtomicLong();
  private final Deque<ApiCall> log = new ArrayDeque<>();
  private int logCapacity;

  RequestHandler(DomainState domain, String pathPrefix) {
    this.domain = domain;
    this.router = new ApiRouter(domain);
    this.pathPrefix = pathPrefix;
  }

  RawResponse handle(RawRequest request) {
    int concurrent = running.incrementAndGet();
    try {
      RawResponse response =
          ("https://" + request.header("Host") + request.target()).length() > MAX_URL_BYTES
              ? RawResponse.html(414)
              : answerOrRefuse(
                  request,
                  () -> serve(new CallContext(domain, request, parse(request)), concurrent));
      if (gzip && request.header("Accept-Encoding").contains("gzip")) {
        response.compress();
      }
      return response
          .headerIfAbsent("Date", HTTP_DATE.format(domain.clock.instant()))
          .header("X-ConcurrencyLimit-Limit", Integer.toString(MAX_CONCURRENT))
          .headerIfAbsent(
              "X-ConcurrencyLimit-Running", Integer.toString(Math.min(concurrent, MAX_CONCURRENT)));
    } finally {
      running.decrementAndGet();
    }
  }

  synchronized void keepLog(int capacity) {
    logCapacity = capacity;
    log.clear();
  }

  synchronized List<ApiCall> log() {
    return List.copyOf(log);
  }

  private synchronized void log(ApiCall call) {
    log.add(call);
    if (log.size() > logCapacity) {
      log.removeFirst();
    }
  }

  private RawResponse serve(CallContext context, int concurrent) {
    ApiCall call = context.call;
    List<Long> appIds = call.appIds();
    List<AppState> apps =
        appIds.stream().distinct().map(domain.apps::get).filter(Objects::nonNull).toList();
    apps.forEach(
        app ->
            app.usageCounter.arrived(
                Collections.frequency(appIds, app.id), call.isWrite(), domain.clock.instant()));
    log(call);
    try {
      RawResponse response = applyFaults(faults.matching(call), context, concurrent);
      call.answered(response.status());
      return response;
    } finally {
      if (call.isWrite()) {
        apps.forEach(app -> app.usageCounter.writeAnswered());
      }
    }
  }

  /** Each fault wraps the rest, and sees a refusal as the response that it becomes. */
  private RawResponse applyFaults(Iterator<Fault> chain, CallContext context, int concurrent) {
    if (chain.hasNext()) {
      return answerOrRefuse(
          context.request,
          () -> chain.next().around(context, () -> applyFaults(chain, context, concurrent)));
    }
    long start = System.nanoTime();
    RawResponse response =
        answerOrRefuse(
            context.request,
            () -> {
              if (concurrent > MAX_CONCURRENT) {
                throw ErrorCode.GAIA_TO04.refusal();
              }
              return router.route(context);
            });
    latency.apply(context.serverTime, start, domain.clock);
    return response;
  }

  private RawResponse answerOrRefuse(RawRequest request, Supplier<RawResponse> work) {
    try {
      return work.get();
    } catch (RefusalException e) {
      String language = request.header("Accept-Language");
      String errorId = String.format(Locale.ROOT, "sim%017d", lastErrorId.incrementAndGet());
      return PlainJson.response(
              e.status(),
              e.body(
                  errorId, language.startsWith("ja") || (japanese && !language.startsWith("en"))))
          .header("X-Cybozu-Error", e.code());
    }
  }

  private ApiCall parse(RawRequest request) {
    String[] target = request.target().split("\\?", 2);
    String path =
        target[0].startsWith(pathPrefix + "/") ? target[0].substring(pathPrefix.length()) : "/";
    String override = request.header("X-HTTP-Method-Override");
    String method =
        request.method().equals("POST") && !override.isEmpty() ? override : request.method();
    return new ApiCall(
        method,
        path,
        parameters(request, path, target.length > 1 ? target[1] : ""),
        request.headers());
  }

  private static Map<?, ?> parameters(RawRequest request, String path, String queryString) {
    String contentType = request.header("Content-Type").toLowerCase(Locale.ROOT);
    boolean json = contentType.startsWith("application/json");
    boolean hasBody = request.body().length > 0;
    if (path.equals(ApiRouter.TOKEN_PATH)) {
      return CallParameters.decode(new String(request.body(), UTF_8));
    }
    if (contentType.startsWith("multipart/")) {
      return Map.of();
    }
    if (json != hasBody) {
      throw ErrorCode.CB_IL02.refusal("a body and Content-Type: application/json go together");
    }
    return hasBody ? PlainJson.parse(request.body()) : CallParameters.decode(queryString);
  }
}
