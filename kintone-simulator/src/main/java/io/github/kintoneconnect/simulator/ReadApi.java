package io.github.kintoneconnect.simulator;

import io.github.kintoneconnect.simulator.http.Response;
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

  private record Cursor(App app, RecordJson json, List<Row> remaining, int size, Instant expiry) {}

  private final Domain domain;
  private final Map<String, Cursor> cursors = new HashMap<>();

  ReadApi(Domain domain) {
    this.domain = domain;
  }

  Response record(Exchange exchange, Caller caller) {
    App app = viewable(exchange, caller);
    Row row = app.shown(exchange.call.params.id("id"));
    exchange.charge(app, Work.READ, 1);
    return new RecordJson(domain, app, Set.of()).single(row);
  }

  Response records(Exchange exchange, Caller caller) {
    App app = viewable(exchange, caller);
    Params params = exchange.call.params;
    RecordJson json = json(exchange, app);
    var search = new Search(domain, caller, app, params.text("query"));
    List<Row> rows = search.page();
    int divisor = exchange.abortFilter ? 2 : 1;
    rows = rows.subList(0, rows.size() / divisor);
    exchange.charge(app, Work.READ, rows.size());
    Response response =
        json.page(
            rows,
            "totalCount",
            params.flag("totalCount") ? Long.toString(search.count() / divisor) : null);
    return warnIf(search.aborted || exchange.abortFilter, response);
  }

  Response openCursor(Exchange exchange, Caller caller) {
    App app = viewable(exchange, caller);
    Params params = exchange.call.params;
    long size = params.has("size") ? params.id("size") : 100;
    if (size > Search.MAX_LIMIT) {
      throw Message.TOO_LARGE.with(Search.MAX_LIMIT).at("size");
    }
    var search = new Search(domain, caller, app, params.text("query"));
    if (search.isPaged()) {
      throw Message.BAD_QUERY.with("a cursor takes no limit or offset").at("query");
    }
    expireCursors();
    if (cursors.size() >= MAX_CURSORS) {
      throw ErrorCode.GAIA_TM12.refusal();
    }
    String id = UUID.randomUUID().toString();
    List<Row> rows = search.all();
    cursors.put(
        id,
        new Cursor(app, json(exchange, app), rows, (int) size, search.now.plus(CURSOR_LIFETIME)));
    return warnIf(
        search.aborted,
        Json.response(200, Map.of("id", id, "totalCount", Integer.toString(rows.size()))));
  }

  /** Moves the cursor on whether or not the response arrives, so a retry skips a page. */
  Response nextPage(Exchange exchange, Caller caller) {
    Cursor cursor = takeCursor(exchange, caller);
    List<Row> rows = cursor.remaining();
    int end = Math.min(cursor.size(), rows.size());
    boolean more = end < rows.size();
    if (more) {
      cursors.put(
          exchange.call.params.text("id"),
          new Cursor(
              cursor.app(),
              cursor.json(),
              rows.subList(end, rows.size()),
              cursor.size(),
              domain.clock.instant().plus(CURSOR_LIFETIME)));
    }
    exchange.charge(cursor.app(), Work.READ, end);
    return cursor.json().page(rows.subList(0, end), "next", more);
  }

  Response closeCursor(Exchange exchange, Caller caller) {
    takeCursor(exchange, caller);
    return Json.response(200, Map.of());
  }

  private Cursor takeCursor(Exchange exchange, Caller caller) {
    expireCursors();
    String id = exchange.call.params.text("id");
    Cursor cursor = cursors.get(id);
    if (cursor == null) {
      throw ErrorCode.GAIA_CN01.refusal();
    }
    // The call names no app, so only here is it known whose request it is.
    cursor.app().meter.arrived(1, false, domain.clock.instant());
    Exchange.requirePath(cursor.app(), exchange.call);
    caller.requireAny(cursor.app(), Permission.VIEW);
    cursor.app().refuseRecordCallInMaintenance();
    cursors.remove(id);
    return cursor;
  }

  private void expireCursors() {
    cursors.values().removeIf(cursor -> !domain.clock.instant().isBefore(cursor.expiry()));
  }

  private RecordJson json(Exchange exchange, App app) {
    List<?> fields =
        exchange.call.params.list("fields", exchange.request.body().length == 0 ? 100 : 1000);
    return new RecordJson(domain, app, fields.stream().map(Json::text).collect(Collectors.toSet()));
  }

  private static App viewable(Exchange exchange, Caller caller) {
    App app = exchange.app(exchange.call);
    caller.requireAny(app, Permission.VIEW);
    app.refuseRecordCallInMaintenance();
    return app;
  }

  private static Response warnIf(boolean aborted, Response response) {
    return aborted
        ? response.header("X-Cybozu-Warning", "Filter aborted because of too many search results.")
        : response;
  }
}
