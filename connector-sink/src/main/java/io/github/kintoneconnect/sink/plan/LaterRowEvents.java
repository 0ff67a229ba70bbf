package io.github.kintoneconnect.sink.plan;

import io.github.kintoneconnect.sink.convert.RecordChange;
import io.github.kintoneconnect.sink.convert.RowChange;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** Finds what the rest of a batch does to a row. Places count from the first pending event. */
final class LaterRowEvents {
  private record RowAddress(String key, String rowKey) {}

  private final List<RecordChange> pending;
  private final Map<RowAddress, List<Integer>> places = new HashMap<>();

  LaterRowEvents(List<RecordChange> pending) {
    this.pending = pending;
    for (int place = 0; place < pending.size(); place++) {
      RecordChange change = pending.get(place);
      RowChange row = change.row();
      if (row != null) {
        places
            .computeIfAbsent(
                new RowAddress(change.key(), row.rowKey()), unused -> new ArrayList<>())
            .add(place);
      }
    }
  }

  /** The changes of a record's row that come after a place, in order. */
  Stream<RowChange> after(int place, String key, String rowKey) {
    return places.getOrDefault(new RowAddress(key, rowKey), List.of()).stream()
        .filter(later -> later > place)
        .map(later -> Objects.requireNonNull(pending.get(later).row()));
  }
}
