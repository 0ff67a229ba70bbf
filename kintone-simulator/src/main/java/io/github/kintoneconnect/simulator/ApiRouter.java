package io.github.kintoneconnect.simulator;

import io.github.kintoneconnect.simulator.http.RawResponse;
import java.util.Map;
import java.util.function.Function;

/** Authenticates a call and hands it to its API. */
final class ApiRouter {
  static final String TOKEN_PATH = "/oauth2/token";

  private final DomainState domain;
  private final ReadApi reads;
  private final AppListApi appList;

  ApiRouter(DomainState domain) {
    this.domain = domain;
    this.reads = new ReadApi(domain);
    this.appList = new AppListApi(domain);
  }

  RawResponse route(CallContext context) {
    ApiCall call = context.call;
    if (call.api().equals(TOKEN_PATH) && call.method().equals("POST")) {
      return domain
          .accounts
          .oauthClient(context.request)
          .map(client -> client.refresh(call.params))
          .orElseGet(() -> PlainJson.response(401, Map.of("error", "invalid_client")));
    }
    if (!domain.accounts.passesBasicAuth(context.request)) {
      return RawResponse.html(401).header("WWW-Authenticate", "Basic realm=\"kintone\"");
    }
    if (call.api().startsWith("/")) {
      return RawResponse.html(404);
    }
    AuthenticatedCaller caller = domain.accounts.authenticate(context.request, call);
    return domain.locked(() -> dispatch(context, caller));
  }

  private RawResponse dispatch(CallContext context, AuthenticatedCaller caller) {
    return switch (context.call.method() + " " + context.call.api()) {
      case "GET record.json" -> reads.record(context, caller);
      case "GET records.json" -> reads.records(context, caller);
      case "POST records/cursor.json" -> reads.openCursor(context, caller);
      case "GET records/cursor.json" -> reads.nextPage(context, caller);
      case "DELETE records/cursor.json" -> reads.closeCursor(context, caller);
      case "POST record.json",
          "PUT record.json",
          "POST records.json",
          "PUT records.json",
          "DELETE records.json",
          "PUT record/status.json",
          "PUT records/status.json",
          "PUT record/assignees.json",
          "POST bulkRequest.json" ->
          WriteApi.handle(context, caller);
      case "GET record/comments.json" -> CommentApi.list(context, caller);
      case "POST record/comment.json" -> CommentApi.add(context, caller);
      case "DELETE record/comment.json" -> CommentApi.delete(context, caller);
      case "GET apps.json" -> appList.page(context.call, caller);
      case "GET app/status.json" ->
          describe(context, caller, form -> form.process(context.requestedLanguage(caller)));
      case "GET app.json" -> describe(context, caller, FormResponses::app);
      case "GET app/settings.json" -> describe(context, caller, FormResponses::settings);
      case "GET app/form/fields.json" -> describe(context, caller, FormResponses::fields);
      case "GET app/form/layout.json" -> describe(context, caller, FormResponses::layout);
      case "POST file.json" -> FileApi.upload(context);
      case "GET file.json" -> FileApi.download(context, caller);
      default -> RawResponse.html(404);
    };
  }

  private RawResponse describe(
      CallContext context, AuthenticatedCaller caller, Function<FormResponses, Object> view) {
    AppState app = context.app(context.call);
    caller.requireAny(app, Permission.VIEW, Permission.ADD);
    app.refuseFormCallInMaintenance();
    return PlainJson.response(200, view.apply(new FormResponses(domain, caller, app)));
  }
}
