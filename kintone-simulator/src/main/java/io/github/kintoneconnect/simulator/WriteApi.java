package io.github.kintoneconnect.simulator;

import io.github.kintoneconnect.simulator.UndocumentedBehaviour.WebhookTrigger;
import io.github.kintoneconnect.simulator.http.RawResponse;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;

/** Runs a write call or a bulkRequest as one transaction. */
final class WriteApi {
  private static final int MAX_REQUESTS = 20;

  private final CallContext context;
  private final Map<AppState, Integer> recordsByApp = new HashMap<>();

  private WriteApi(CallContext context) {
    this.context = context;
  }

  static RawResponse handle(CallContext context, AuthenticatedCaller caller) {
    return new WriteApi(context).run(caller);
  }

  private RawResponse run(AuthenticatedCaller caller) {
    ApiCall call = context.call;
    try {
      Object answer =
          WriteTransaction.run(
              context.domain,
              caller,
              context.commitDelay,
              transaction -> call.isBulk() ? bulk(transaction) : request(transaction, call));
      recordsByApp.forEach((app, records) -> app.usageCounter.wrote(records));
      return PlainJson.response(200, answer);
    } catch (RefusalException e) {
      recordsByApp.keySet().forEach(app -> app.usageCounter.rolledBack());
      throw e;
    }
  }

  private Object bulk(WriteTransaction transaction) {
    context.call.params.nonEmptyList("requests", MAX_REQUESTS);
    List<ApiCall> requests = context.call.subRequests();
    for (int i = 0; i < requests.size(); i++) {
      ApiCall request = requests.get(i);
      if (!request.isWrite() || request.isBulk()) {
        throw BilingualMessage.BAD_FORMAT.with("write API").at("requests[" + i + "].api");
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

  private boolean firesWebhooks(ApiCall call) {
    Set<WebhookTrigger> triggers = context.domain.undocumented.webhookTriggers;
    return call.recordCount() == 1
        && (!context.call.isBulk() || triggers.contains(WebhookTrigger.CALL_IN_BULK_REQUEST))
        && (!call.api().startsWith("records")
            || triggers.contains(WebhookTrigger.LIST_OF_ONE_RECORD))
        && (!call.api().equals("record/assignees.json")
            || triggers.contains(WebhookTrigger.ASSIGNEE_CHANGE));
  }

  private Object request(WriteTransaction transaction, ApiCall call) {
    AppState app = context.app(call);
    var request = new WriteRequestHandler(transaction, app, call.params);
    String language = context.displayLanguage(transaction.caller);
    transaction.firesWebhooks = firesWebhooks(call);
    Supplier<Object> work =
        switch (call.method() + " " + call.api()) {
          case "POST record.json" -> request::addOne;
          case "POST records.json" -> request::addMany;
          case "PUT record.json" -> request::updateOne;
          case "PUT records.json" -> request::updateMany;
          case "DELETE records.json" -> request::delete;
          case "PUT record/status.json" -> () -> request.takeAction(language);
          case "PUT records/status.json" -> () -> request.takeActions(language);
          case "PUT record/assignees.json" -> request::setAssignees;
          default ->
              throw ErrorCode.CB_IL02.refusal(call.api() + " does not take " + call.method());
        };
    try {
      return work.get();
    } finally {
      if (request.started) {
        RecordOperation kind =
            Map.of("POST", RecordOperation.ADD, "DELETE", RecordOperation.DELETE)
                .getOrDefault(call.method(), RecordOperation.UPDATE);
        context.addServerTime(app, RecordOperation.ADD, request.upsertInserts);
        context.addServerTime(app, kind, call.recordCount() - request.upsertInserts);
        recordsByApp.merge(app, call.recordCount(), Integer::sum);
      }
    }
  }
}
