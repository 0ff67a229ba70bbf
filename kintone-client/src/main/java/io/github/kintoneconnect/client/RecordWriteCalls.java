package io.github.kintoneconnect.client;

import io.github.kintoneconnect.client.connection.Credentials;
import io.github.kintoneconnect.client.error.FailureClassifier;
import io.github.kintoneconnect.client.error.FailureKind;
import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.write.SavedRecord;
import io.github.kintoneconnect.client.write.WriteJson;
import io.github.kintoneconnect.client.write.WriteRequest;
import java.util.List;
import java.util.function.Consumer;
import okhttp3.MediaType;
import okhttp3.Request;
import okhttp3.RequestBody;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sends one app's writes as a bulkRequest, or as plain calls where that is refused. Cybozu does not
 * list OAuth among the ways to authenticate a bulkRequest, and the error that it would give is not
 * known. So under OAuth, any refusal of the call as a whole leads to plain calls, unless a
 * bulkRequest has worked. If the cause was another one, the plain call reports it.
 */
final class RecordWriteCalls {
  private static final Logger LOG = LoggerFactory.getLogger(RecordWriteCalls.class);
  private static final MediaType JSON = MediaType.get("application/json");

  private final HttpTransport transport;
  private final AppAccess access;
  private final Consumer<CallStatistics> listener;
  private volatile boolean bulkRequestWorked;
  private volatile boolean bulkRequestRefused;

  RecordWriteCalls(HttpTransport transport, AppAccess access, Consumer<CallStatistics> listener) {
    this.transport = transport;
    this.access = access;
    this.listener = listener;
  }

  int maxWritesPerCall() {
    return bulkRequestRefused ? 1 : WriteRequest.MAX_REQUESTS;
  }

  List<List<SavedRecord>> write(List<WriteRequest> writes) {
    if (writes.isEmpty()
        || writes.size() > WriteRequest.MAX_REQUESTS
        || writes.stream()
            .anyMatch(write -> write.size() < 1 || write.size() > WriteRequest.MAX_RECORDS)) {
      throw new IllegalArgumentException(
          "A bulkRequest holds 1 to 20 requests of 1 to 100 records.");
    }
    if (!bulkRequestRefused) {
      try {
        List<List<SavedRecord>> saved = sendBulkRequest(writes);
        bulkRequestWorked = true;
        return saved;
      } catch (KintoneException e) {
        if (!mayRefuseBulkRequests(e)) {
          throw e;
        }
        bulkRequestRefused = true;
        LOG.warn(
            "Kintone refused a bulkRequest to app {} under OAuth, so writes go on as plain calls of up to 100 records. They count as the same number of requests. The refusal was: {}",
            access.app(),
            e.getMessage());
      }
    }
    if (writes.size() > 1) {
      // Several plain calls would not be rolled back together, which the caller relies on.
      throw FailureClassifier.stopped(
          action(), "Kintone refuses bulkRequest under OAuth", FailureReason.BULK_REQUEST_REFUSED);
    }
    return List.of(sendPlainCall(writes.get(0)));
  }

  private boolean mayRefuseBulkRequests(KintoneException failure) {
    return access.credentials() instanceof Credentials.OAuth
        && !bulkRequestWorked
        && failure.kind() == FailureKind.SETUP
        && failure.error().map(error -> error.requestIndex().isEmpty()).orElse(true);
  }

  private List<List<SavedRecord>> sendBulkRequest(List<WriteRequest> writes) {
    byte[] body =
        JsonBodies.bytes(
            json -> WriteJson.bulkBody(json, access.app(), access.path("records"), writes));
    return transport.send(
        call("POST", "bulkRequest", body, writes.size()),
        access.credentials(),
        listener,
        (response, serverTime) -> WriteJson.bulkResults(JsonBodies.tree(response), writes));
  }

  private List<SavedRecord> sendPlainCall(WriteRequest write) {
    byte[] body = JsonBodies.bytes(json -> WriteJson.plainBody(json, access.app(), write));
    try {
      return transport.send(
          call(write.method(), "records", body, 1),
          access.credentials(),
          listener,
          (response, serverTime) -> WriteJson.plainResult(JsonBodies.tree(response), write));
    } catch (KintoneException e) {
      throw e.inOnlyRequest();
    }
  }

  private KintoneCall call(String method, String api, byte[] body, int countedRequests) {
    Request request =
        new Request.Builder()
            .url(transport.url(access.path(api)))
            .method(method, RequestBody.create(body, JSON))
            .build();
    return new KintoneCall(action(), KintoneCall.Kind.WRITE, countedRequests, request);
  }

  private String action() {
    return "write to app " + access.app();
  }
}
