package io.github.kintoneconnect.sink.write;

import io.github.kintoneconnect.client.error.FailureKind;
import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.write.RecordDeletion;
import io.github.kintoneconnect.client.write.RecordUpdate;
import io.github.kintoneconnect.client.write.UpdateTarget;
import io.github.kintoneconnect.client.write.WriteRequest;
import java.util.List;
import java.util.Map;

/**
 * Asks Kintone whether the credentials may write a record, by a write that cannot commit. The
 * refusal that ends it shows how far Kintone got.
 */
final class PermissionProbe {
  /** Ids count up from 1, so no app has reached this one. */
  private static final long NO_SUCH_ID = 999_999_999_999_999L;

  /** No record is saved this often between a read and the next call. */
  private static final long REVISIONS_AHEAD = 1_000_000;

  private static final RecordUpdate FAILING_UPDATE =
      new RecordUpdate(new UpdateTarget.Id(NO_SUCH_ID), Map.of(), null);

  enum Answer {
    ALLOWED,
    DENIED,
    UNCLEAR
  }

  private final TargetApp target;

  PermissionProbe(TargetApp target) {
    this.target = target;
  }

  /** Whether a refusal is one that the permissions of a single record or field can cause. */
  static boolean mayConcernOneRecord(KintoneException failure) {
    return failure.reason() == FailureReason.RECORD_OR_APP_PERMISSION
        || failure.reason() == FailureReason.FIELD_PERMISSION;
  }

  /**
   * Whether an answer that allows an update holds in whatever order Kintone makes its checks. A
   * bulkRequest runs its requests in order and names the one that failed.
   */
  boolean updatesAreConclusive() {
    return target.app().maxWritesPerCall() > 1;
  }

  /** Updates a record, and then one that does not exist, which rolls the call back. */
  Answer update(UpdateTarget record, Map<String, FieldValue> storedValues) {
    RecordUpdate update = new RecordUpdate(record, storedValues, null);
    if (!updatesAreConclusive()) {
      return ask(
          FailureReason.NO_SUCH_RECORD,
          new WriteRequest.Update(List.of(update, FAILING_UPDATE), false));
    }
    return ask(
        FailureReason.NO_SUCH_RECORD,
        new WriteRequest.Update(List.of(update), false),
        new WriteRequest.Update(List.of(FAILING_UPDATE), false));
  }

  /** Deletes a record on condition that it has a revision that it does not have. */
  Answer delete(long id, long revision) {
    return ask(
        FailureReason.STALE_REVISION,
        new WriteRequest.Delete(List.of(new RecordDeletion(id, revision + REVISIONS_AHEAD))));
  }

  /**
   * Updates or deletes a record that does not exist, to which no record's permissions can apply.
   */
  Answer wholeApp(boolean deletion) {
    return ask(
        FailureReason.NO_SUCH_RECORD,
        deletion
            ? new WriteRequest.Delete(List.of(new RecordDeletion(NO_SUCH_ID, null)))
            : new WriteRequest.Update(List.of(FAILING_UPDATE), false));
  }

  private Answer ask(FailureReason intended, WriteRequest... requests) {
    try {
      target.write(List.of(requests));
      return Answer.UNCLEAR;
    } catch (KintoneException e) {
      if (mayConcernOneRecord(e)) {
        return Answer.DENIED;
      } else if (e.kind() != FailureKind.RECORD && e.reason() != FailureReason.REQUEST) {
        throw e;
      }
      int failedRequest = e.error().map(error -> error.requestIndex().orElse(0)).orElse(0);
      return e.reason() == intended && failedRequest == requests.length - 1
          ? Answer.ALLOWED
          : Answer.UNCLEAR;
    }
  }
}
