package io.github.kintoneconnect.simulator;

import io.github.kintoneconnect.simulator.http.RawResponse;
import java.time.Duration;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** Something that goes wrong with a call. Inject it with {@link Faults}. */
public final class Fault {
  private final BiFunction<CallContext, Supplier<RawResponse>, RawResponse> effect;

  private Fault(BiFunction<CallContext, Supplier<RawResponse>, RawResponse> effect) {
    this.effect = effect;
  }

  /** A plain Kintone error. The call does not run. */
  public static Fault error(int status, String code) {
    return instead(
        context -> {
          throw refusal(status, code);
        });
  }

  /**
   * A Kintone error in one slot of a bulkRequest's results (the last, if there are fewer), and a
   * plain one for any other call.
   */
  public static Fault errorInBulk(int index, int status, String code) {
    return instead(
        context -> {
          int size = context.call.subRequests().size();
          throw refusal(status, code).inBulk(Math.min(index, size - 1), size);
        });
  }

  /** {@code GAIA_DA02} with status 400. */
  public static Fault databaseLocked() {
    return instead(
        context -> {
          throw ErrorCode.GAIA_DA02.refusal();
        });
  }

  /** {@code GAIA_UN03} with status 409: someone else saved the record during the edit. */
  public static Fault concurrentEdit() {
    return instead(
        context -> {
          int size = context.call.subRequests().size();
          throw ErrorCode.GAIA_UN03.refusal().inBulk(0, size);
        });
  }

  /** {@code GAIA_TO04} with status 429. */
  public static Fault tooManyRequests() {
    return instead(
        context -> {
          throw ErrorCode.GAIA_TO04.refusal();
        });
  }

  /** An HTML error page, such as a 502, 503 or 504. The call does not run. */
  public static Fault html(int status) {
    return instead(context -> RawResponse.html(status));
  }

  /** The call runs and commits, but a proxy answers with an HTML error page. */
  public static Fault htmlAfterCommit(int status) {
    return afterwards(response -> RawResponse.html(status));
  }

  /** The connection closes and the call does not run. */
  public static Fault dropRequest() {
    return instead(context -> RawResponse.html(503).deliver(RawResponse.Delivery.NOTHING));
  }

  /** The call runs and commits, then the connection closes without a response. */
  public static Fault loseResponse() {
    return afterwards(response -> response.deliver(RawResponse.Delivery.NOTHING));
  }

  /** The call runs and commits, then the connection closes halfway through the body. */
  public static Fault cutOffResponse() {
    return afterwards(response -> response.deliver(RawResponse.Delivery.HALF));
  }

  /** A query succeeds with half of its records and count, and {@code X-Cybozu-Warning}. */
  public static Fault filterAborted() {
    return beforehand(context -> context.abortFilter = true);
  }

  /**
   * A write is stamped and answered now, and becomes visible once the clock has advanced by the
   * delay.
   */
  public static Fault commitAfter(Duration delay) {
    return beforehand(context -> context.commitDelay = delay);
  }

  /** A {@code GAIA_LO04} that the call earns comes with status 520 in place of 400. */
  public static Fault lookupErrorsAs520() {
    return afterwards(
        response ->
            response.header("X-Cybozu-Error").equals(ErrorCode.GAIA_LO04.name())
                ? response.status(520)
                : response);
  }

  /** Reports this many running requests in {@code X-ConcurrencyLimit-Running}. */
  public static Fault concurrencyRunning(int running) {
    return header("X-ConcurrencyLimit-Running", Integer.toString(running));
  }

  /** Sets a response header, such as {@code Retry-After} or {@code Date}. */
  public static Fault header(String name, String value) {
    return afterwards(response -> response.header(name, value));
  }

  /** The call runs, and its response really waits this long. */
  public static Fault slowResponse(Duration delay) {
    return after(call -> Latency.sleep(delay.toNanos()));
  }

  /** The call waits at the gate before it runs. */
  public static Fault holdRequest(Gate gate) {
    return before(call -> gate.pass());
  }

  /** The call runs, and its response waits at the gate. */
  public static Fault holdResponse(Gate gate) {
    return after(call -> gate.pass());
  }

  /** Runs an action before the call. It may use the whole Java API. */
  public static Fault before(Consumer<ApiCall> action) {
    return beforehand(context -> action.accept(context.call));
  }

  /**
   * Runs an action once the response is decided and before it is sent. It may use the whole Java
   * API.
   */
  public static Fault after(Consumer<ApiCall> action) {
    return new Fault(
        (context, next) -> {
          RawResponse response = next.get();
          context.call.answered(response.status());
          action.accept(context.call);
          return response;
        });
  }

  RawResponse around(CallContext context, Supplier<RawResponse> next) {
    return effect.apply(context, next);
  }

  private static Fault instead(Function<CallContext, RawResponse> answer) {
    return new Fault((context, next) -> answer.apply(context));
  }

  private static Fault afterwards(UnaryOperator<RawResponse> change) {
    return new Fault((context, next) -> change.apply(next.get()));
  }

  private static Fault beforehand(Consumer<CallContext> action) {
    return new Fault(
        (context, next) -> {
          action.accept(context);
          return next.get();
        });
  }

  static RefusalException refusal(int status, String code) {
    return new RefusalException(
        status, code, new BilingualMessage("An injected fault.", "注入された障害です。"), Map.of());
  }
}
