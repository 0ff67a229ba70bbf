package io.github.kintoneconnect.sink.plan;

import io.github.kintoneconnect.client.write.UpdateTarget;
import io.github.kintoneconnect.sink.convert.RecordChange;

/**
 * The only write of a plan, which comes from one event.
 *
 * @param record the record as it was read
 * @param onlyAdds whether it is sent as an insert
 * @param upsert whether it is sent as an upsert, which needs permission both to add and to edit
 */
public record SingleWrite(
    RecordChange change,
    CurrentRecord record,
    UpdateTarget target,
    boolean onlyAdds,
    boolean upsert) {
  public boolean isDeletion() {
    return change.kind() == RecordChange.Kind.DELETE;
  }
}
