package io.github.kintoneconnect.source.read;

import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.client.record.RecordPage;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.source.deletes.IdSet;
import io.github.kintoneconnect.source.plan.ReadRequest;
import io.github.kintoneconnect.source.scan.RecordVersion;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.connect.errors.ConnectException;

/** Checks an answer before any decision rests on it. */
final class ResponseValidator {
  private ResponseValidator() {}

  /** Why an answer may lack records that match, as a sentence. */
  static Optional<String> whyPartial(ReadRequest request, RecordPage answer) {
    if (answer.warning().isPresent()) {
      return Optional.of(
          "Kintone cut a search short ("
              + UserText.quote(answer.warning().get())
              + "), so its answer may lack records. If this lasts, narrow the filter: \"like\" stops at 100,000 hits.");
    }
    long total = answer.totalCount().orElse(0);
    if (request instanceof ReadRequest.CountIds
        && answer.records().size() != Math.min(total, Query.MAX_LIMIT)) {
      return Optional.of(
          "Kintone counted " + total + " records but listed " + answer.records().size() + ".");
    }
    return Optional.empty();
  }

  /**
   * The versions in an answer, or nothing if a record lacks its updated time. A list of ids needs
   * none.
   */
  static Optional<List<RecordVersion>> versions(
      long app, ReadRequest request, RecordPage answer, FormMapping mapping) {
    List<RecordVersion> versions = new ArrayList<>(answer.records().size());
    for (KintoneRecord record : answer.records()) {
      if (record.id() < 1 || record.id() > IdSet.MAX_ID) {
        throw new ConnectException(
            "App "
                + app
                + " has the record id "
                + record.id()
                + ", and the connector supports ids from 1 to "
                + IdSet.MAX_ID
                + ".");
      }
      Optional<Instant> updated =
          request instanceof ReadRequest.CountIds
              ? Optional.of(Instant.EPOCH)
              : mapping.updated(record);
      if (updated.isEmpty()) {
        return Optional.empty();
      }
      // An import can date a record before 1970, where offsets do not reach.
      versions.add(
          new RecordVersion(
              record.id(),
              record.revision(),
              updated.get().isBefore(Instant.EPOCH) ? Instant.EPOCH : updated.get()));
    }
    return Optional.of(versions);
  }
}
