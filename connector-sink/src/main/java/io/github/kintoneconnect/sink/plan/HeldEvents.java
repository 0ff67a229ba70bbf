package io.github.kintoneconnect.sink.plan;

import io.github.kintoneconnect.sink.convert.RecordChange;
import io.github.kintoneconnect.sink.convert.RowChange;
import java.util.HashSet;
import java.util.Set;

/**
 * Which events of a batch must stay behind one that waits. That is the rest of its partition,
 * unless the partition itself may bring what is awaited. Then it is only those for the same record
 * or row.
 */
final class HeldEvents {
  private record Target(String partition, String key, String rowKey) {
    static Target of(RecordChange change) {
      RowChange row = change.row();
      return new Target(
          change.event().partitionName(), change.key(), row == null ? "" : row.rowKey());
    }
  }

  private final Set<String> partitions = new HashSet<>();
  private final Set<Target> targets = new HashSet<>();

  HeldEvents copy() {
    HeldEvents copy = new HeldEvents();
    copy.partitions.addAll(partitions);
    copy.targets.addAll(targets);
    return copy;
  }

  /** Takes note of the next outcome. */
  void follow(EventOutcome outcome) {
    RecordChange change = outcome.change();
    if (outcome.action() != EventOutcome.Action.WAIT || holds(change)) {
      return;
    }
    AwaitedValue awaited = outcome.awaited();
    if (awaited == null || !awaited.fromOwnRoute()) {
      partitions.add(change.event().partitionName());
    } else if (!change.key().isEmpty()) {
      targets.add(Target.of(change));
    }
  }

  boolean holds(RecordChange change) {
    return (!partitions.isEmpty() && partitions.contains(change.event().partitionName()))
        || (!targets.isEmpty() && targets.contains(Target.of(change)));
  }
}
