package io.github.kintoneconnect.simulator;

import io.github.kintoneconnect.simulator.http.Response;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** Runs a write call or a bulkRequest as one transaction. */
final class WriteApi {
  private static final int MAX_REQUESTS = 20;

  private final Exchange exchange;
  private final Map<App, Integer> recordsByApp = new HashMap<>();

  private WriteApi(Exchange exchange) {
    this.exchange = exchange;
  }

  static Response handle(Exchange exchange, Caller caller) {
    return new WriteApi(exchange).run(caller);
  }

  private Response run(Caller caller) {
    ApiCall call = exchange.call;
    try {
      Object answer =
          Transaction.run(
              exchange.domain,
              caller,
              exchange.commitDelay,
              transaction -> call.isBulk() ? bulk(transaction) : request(transaction, call));
      recordsByApp.forEach((app, records) -> app.meter.wrote(records));
      return Json.response(200, answer);
    } catch (RefusalException e) {
      recordsByApp.keySet().forEach(app -> app.meter.rolledBack());
      throw e;
    }
  }

  private Object bulk(Transaction transaction) {
    exchange.call.params.nonEmptyList("requests", MAX_REQUESTS);
    List<ApiCall> requests = exchange.call.subRequests();
    for (int i = 0; i < requests.size(); i++) {
      ApiCall request = requests.get(i);
      if (!request.isWrite() || request.isBulk()) {
        throw Message.BAD_FORMAT.with("write API").at("requests[" + i + "].api");
      }
    }
    List<Object> results = new ArrayList<>();
    try {
      requests.forEach(request -> results.add(request(transaction, request)));
    } catch (RefusalException e) {
      throw e.inBulk(results.size(), requests.size());
    }
    return Map.of("results", results);
  }

  private Object request(Transaction transaction, ApiCall call) {
    App app = exchange.app(call);
    var request = new WriteRequest(transaction, app, call.params);
    Supplier<Object> work =
        switch (call.method() + " " + call.api()) {
          case "POST record.json" -> request::addOne;
          case "POST records.json" -> request::addMany;
          case "PUT record.json" -> request::updateOne;
          case "PUT records.json" -> request::updateMany;
          case "DELETE records.json" -> request::delete;
          default ->
              throw ErrorCode.CB_IL02.refusal(call.api() + " does not take " + call.method());
        };
    try {
      return work.get();
    } finally {
      if (request.started) {
        Work kind =
            Map.of("POST", Work.ADD, "DELETE", Work.DELETE)
                .getOrDefault(call.method(), Work.UPDATE);
        exchange.charge(app, Work.ADD, request.upsertInserts);
        exchange.charge(app, kind, call.recordCount() - request.upsertInserts);
        recordsByApp.merge(app, call.recordCount(), Integer::sum);
      }
    }
  }
}
