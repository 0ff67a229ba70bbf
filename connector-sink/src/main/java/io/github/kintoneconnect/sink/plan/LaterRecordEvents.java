package io.github.kintoneconnect.sink.plan;

import io.github.kintoneconnect.sink.convert.RecordChange;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Finds what the rest of a batch adds to an app that looks itself up. */
final class LaterRecordEvents {
  private LaterRecordEvents() {}

  /**
   * Whether an event after the one at this place may bring a value. Only a record's first event
   * counts: it is held behind no other, so events that look each other up cannot wait for ever.
   */
  static boolean mayBring(AwaitedValue awaited, List<RecordChange> pending, int place) {
    Set<String> earlierKeys = new HashSet<>();
    for (int other = 0; other < pending.size(); other++) {
      RecordChange change = pending.get(other);
      if (change.kind() == RecordChange.Kind.WRITE
          && change.row() == null
          && (change.key().isEmpty() || earlierKeys.add(change.key()))
          && other > place
          && awaited.mayComeWith(awaited.app(), change)) {
        return true;
      }
    }
    return false;
  }
}
