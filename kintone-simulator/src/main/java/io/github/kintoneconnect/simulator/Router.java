package io.github.kintoneconnect.simulator;

import io.github.kintoneconnect.simulator.http.Response;
import java.util.Map;
import java.util.function.Function;

/** Authenticates a call and hands it to its API. */
final class Router {
  static final String TOKEN_PATH = "/oauth2/token";

  private final Domain domain;
  private final ReadApi reads;

  Router(Domain domain) {
    this.domain = domain;
    this.reads = new ReadApi(domain);
  }

  Response route(Exchange exchange) {
    ApiCall call = exchange.call;
    if (call.api().equals(TOKEN_PATH) && call.method().equals("POST")) {
      return domain
          .accounts
          .oauthClient(exchange.request)
          .map(client -> client.refresh(call.params))
          .orElseGet(() -> Json.response(401, Map.of("error", "invalid_client")));
    }
    if (!domain.accounts.passesBasicAuth(exchange.request)) {
      return Response.html(401).header("WWW-Authenticate", "Basic realm=\"kintone\"");
    }
    if (call.api().startsWith("/")) {
      return Response.html(404);
    }
    Caller caller = domain.accounts.authenticate(exchange.request, call);
    return domain.locked(() -> dispatch(exchange, caller));
  }

  private Response dispatch(Exchange exchange, Caller caller) {
    return switch (exchange.call.method() + " " + exchange.call.api()) {
      case "GET record.json" -> reads.record(exchange, caller);
      case "GET records.json" -> reads.records(exchange, caller);
      case "POST records/cursor.json" -> reads.openCursor(exchange, caller);
      case "GET records/cursor.json" -> reads.nextPage(exchange, caller);
      case "DELETE records/cursor.json" -> reads.closeCursor(exchange, caller);
      case "POST record.json",
          "PUT record.json",
          "POST records.json",
          "PUT records.json",
          "DELETE records.json",
          "POST bulkRequest.json" ->
          WriteApi.handle(exchange, caller);
      case "GET app.json" -> describe(exchange, caller, FormJson::app);
      case "GET app/settings.json" -> describe(exchange, caller, FormJson::settings);
      case "GET app/form/fields.json" -> describe(exchange, caller, FormJson::fields);
      case "GET app/form/layout.json" -> describe(exchange, caller, FormJson::layout);
      case "POST file.json" -> FileApi.upload(exchange);
      case "GET file.json" -> FileApi.download(exchange, caller);
      default -> {
        if (exchange.call.api().equals("apps.json") && !caller.tokens().isEmpty()) {
          throw ErrorCode.GAIA_NO01.refusal();
        }
        yield Response.html(404);
      }
    };
  }

  private Response describe(Exchange exchange, Caller caller, Function<FormJson, Object> view) {
    App app = exchange.app(exchange.call);
    caller.requireAny(app, Permission.VIEW, Permission.ADD);
    app.refuseFormCallInMaintenance();
    return Json.response(200, view.apply(new FormJson(domain, caller, app)));
  }
}
