package io.github.kintoneconnect.simulator;

import io.github.kintoneconnect.simulator.http.RawRequest;
import java.time.Duration;
import java.util.List;

/** One call in progress, with what faults have decided about it and what it has cost. */
final class CallContext {
  final DomainState domain;
  final RawRequest request;
  final ApiCall call;
  Duration commitDelay = Duration.ZERO;
  boolean abortFilter;
  Duration serverTime = Duration.ZERO;

  CallContext(DomainState domain, RawRequest request, ApiCall call) {
    this.domain = domain;
    this.request = request;
    this.call = call;
  }

  /** The app that a call or sub-request names, if its path is right for it. */
  AppState app(ApiCall of) {
    long id = of.params.id(of.api().equals("app.json") ? "id" : "app");
    AppState app = domain.find(id);
    if (app == null) {
      throw ErrorCode.GAIA_AP01.refusal(id);
    }
    requirePath(app, of);
    requirePath(app, call);
    return app;
  }

  static void requirePath(AppState app, ApiCall of) {
    if (app.guestSpace != of.guestSpace) {
      throw (of.guestSpace == 0 ? ErrorCode.GAIA_IL23 : ErrorCode.CB_NO02).refusal();
    }
  }

  /** The caller's display language, which follows the request unless the account has one. */
  String displayLanguage(AuthenticatedCaller caller) {
    return domain
        .accounts
        .languageOf(caller.login())
        .orElse(request.header("Accept-Language").split("[-,;]", -1)[0]);
  }

  /** The language that the {@code lang} parameter asks for. */
  String requestedLanguage(AuthenticatedCaller caller) {
    String language = call.params.text("lang");
    if (!List.of("", "default", "user", "ja", "en", "zh").contains(language)) {
      throw BilingualMessage.NOT_AN_OPTION.with(language).at("lang");
    }
    return language.equals("user") ? displayLanguage(caller) : language;
  }

  void addServerTime(AppState app, RecordOperation work, int records) {
    Duration time = work.timeFor(records);
    serverTime = serverTime.plus(time);
    app.usageCounter.processed(work, records, time);
  }
}
