package io.github.kintoneconnect.sink.plan;

import java.util.ArrayList;
import java.util.List;

/** Packs entries into the requests of one bulkRequest, which Kintone runs in order. */
final class BulkRequestPacker {
  private record Request(RecordWrite.Method method, List<RecordWrite> entries) {}

  private final List<Request> requests = new ArrayList<>();
  private final int recordsPerRequest;
  private final int maxRequests;

  BulkRequestPacker(int recordsPerRequest, int maxRequests) {
    this.recordsPerRequest = recordsPerRequest;
    this.maxRequests = maxRequests;
  }

  /**
   * Puts an entry into the first request from {@code earliest} on that has room, if there is one.
   */
  boolean place(RecordWrite entry, int earliest) {
    for (int i = earliest; i < maxRequests; i++) {
      if (i == requests.size()) {
        requests.add(new Request(entry.method(), new ArrayList<>()));
      }
      Request request = requests.get(i);
      if (request.method() == entry.method() && request.entries().size() < recordsPerRequest) {
        entry.request = i;
        request.entries().add(entry);
        return true;
      }
    }
    return false;
  }

  void remove(RecordWrite entry) {
    requests.get(entry.request).entries().remove(entry);
  }

  int last() {
    return Math.max(0, requests.size() - 1);
  }

  List<List<RecordWrite>> entries() {
    return requests.stream().map(Request::entries).filter(entries -> !entries.isEmpty()).toList();
  }
}
