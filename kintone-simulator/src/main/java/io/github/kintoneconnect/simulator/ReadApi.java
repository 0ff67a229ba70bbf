package io.github.kintoneconnect.simulator;

import io.github.kintoneconnect.simulator.http.RawResponse;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;

/** Reads of records: by id, by query and by cursor. It runs under the domain's lock. */
final class ReadApi {
  private static final int MAX_CURSORS = 10;
  private static final Duration CURSOR_LIFETIME = Duration.ofMinutes(10);

  private record Cursor(
      AppState app, RecordResponses json, List<StoredRecord> remaining, int size, Instant expiry) {}

  private final DomainState domain;
  private final Map<String, Cursor> cursors = new HashMap<>();

  ReadApi(DomainState domain) {
    this.domain = domain;
  }

  RawResponse record(CallContext context, AuthenticatedCaller caller) {
    AppState app = viewable(context, caller);
    StoredRecord row = app.shown(context.call.params.id("id"));
    context.addServerTime(app, RecordOperation.READ, 1);
    return new RecordResponses(domain, app, Set.of()).single(row);
  }

  RawResponse records(CallContext context, AuthenticatedCaller caller) {
    AppState app = viewable(context, caller);
    CallParameters params = context.call.params;
    RecordResponses json = json(context, app);
    var search = new QueryExecution(domain, caller, app, params.text("query"));
    List<StoredRecord> rows = search.page();
    int divisor = context.abortFilter ? 2 : 1;
    rows = rows.subList(0, rows.size() / divisor);
    context.addServerTime(app, RecordOperation.READ, rows.size());
    RawResponse response =
        json.page(
            rows,
            "totalCount",
            params.flag("totalCount") ? Long.toString(search.count() / divisor) : null);
    return warnIf(search.aborted || context.abortFilter, response);
  }

  RawResponse openCursor(CallContext context, AuthenticatedCaller caller) {
    AppState app = viewable(context, caller);
    CallParameters params = context.call.params;
    long size = params.has("size") ? params.id("size") : 100;
    if (size > QueryExecution.MAX_LIMIT) {
      throw BilingualMessage.TOO_LARGE.with(QueryExecution.MAX_LIMIT).at("size");
    }
    var search = new QueryExecution(domain, caller, app, params.text("query"));
    if (search.isPaged()) {
      throw BilingualMessage.BAD_QUERY.with("a cursor takes no limit or offset").at("query");
    }
    expireCursors();
    if (cursors.size() >= MAX_CURSORS) {
      throw ErrorCode.GAIA_TM12.refusal();
    }
    String id = UUID.randomUUID().toString();
    List<StoredRecord> rows = search.all();
    cursors.put(
        id,
        new Cursor(app, json(context, app), rows, (int) size, search.now.plus(CURSOR_LIFETIME)));
    return warnIf(
        search.aborted,
        PlainJson.response(200, Map.of("id", id, "totalCount", Integer.toString(rows.size()))));
  }

  /** Moves the cursor on whether or not the response arrives, so a retry skips a page. */
  RawResponse nextPage(CallContext context, AuthenticatedCaller caller) {
    Cursor cursor = takeCursor(context, caller);
    List<StoredRecord> rows = cursor.remaining();
    int end = Math.min(cursor.size(), rows.size());
    boolean more = end < rows.size();
    if (more) {
      cursors.put(
          context.call.params.text("id"),
          new Cursor(
              cursor.app(),
              cursor.json(),
              rows.subList(end, rows.size()),
              cursor.size(),
              domain.clock.instant().plus(CURSOR_LIFETIME)));
    }
    context.addServerTime(cursor.app(), RecordOperation.READ, end);
    return cursor.json().page(rows.subList(0, end), "next", more);
  }

  RawResponse closeCursor(CallContext context, AuthenticatedCaller caller) {
    takeCursor(context, caller);
    return PlainJson.response(200, Map.of());
  }

  private Cursor takeCursor(CallContext context, AuthenticatedCaller caller) {
    expireCursors();
    String id = context.call.params.text("id");
    Cursor cursor = cursors.get(id);
    if (cursor == null) {
      throw ErrorCode.GAIA_CN01.refusal();
    }
    // The call names no app, so only here is it known whose request it is.
    cursor.app().usageCounter.arrived(1, false, domain.clock.instant());
    CallContext.requirePath(cursor.app(), context.call);
    caller.requireAny(cursor.app(), Permission.VIEW);
    cursor.app().refuseRecordCallInMaintenance();
    cursors.remove(id);
    return cursor;
  }

  private void expireCursors() {
    cursors.values().removeIf(cursor -> !domain.clock.instant().isBefore(cursor.expiry()));
  }

  private RecordResponses json(CallContext context, AppState app) {
    List<?> fields =
        context.call.params.list("fields", context.request.body().length == 0 ? 100 : 1000);
    return new RecordResponses(
        domain, app, fields.stream().map(PlainJson::text).collect(Collectors.toSet()));
  }

  static AppState viewable(CallContext context, AuthenticatedCaller caller) {
    AppState app = context.app(context.call);
    caller.requireAny(app, Permission.VIEW);
    app.refuseRecordCallInMaintenance();
    return app;
  }

  private static RawResponse warnIf(boolean aborted, RawResponse response) {
    return aborted
        ? response.header("X-Cybozu-Warning", "Filter aborted because of too many search results.")
        : response;
  }
}
