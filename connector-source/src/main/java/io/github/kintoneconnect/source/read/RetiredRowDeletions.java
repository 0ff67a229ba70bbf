package io.github.kintoneconnect.source.read;

import io.github.kintoneconnect.source.scan.ReadPosition;
import io.github.kintoneconnect.source.scan.RecordScan;
import io.github.kintoneconnect.source.tables.RetiredTables;
import java.util.List;
import java.util.OptionalLong;
import org.apache.kafka.connect.source.SourceRecord;

/** Builds the tombstones of {@link RetiredTables}, a part at a time. */
final class RetiredRowDeletions {
  private static final int MAX_PART_RECORDS = 5_000;

  private RetiredRowDeletions() {}

  static void buildInto(
      List<SourceRecord> out, AppReadContext context, RetiredTables tables, ReadPosition position) {
    ReadPosition stored = writable(position);
    for (int records = 0;
        records < MAX_PART_RECORDS && out.size() < PendingMessages.MAX_PART_MESSAGES;
        records++) {
      OptionalLong id = tables.nextRecord();
      if (id.isEmpty()) {
        return;
      }
      MessageSequence messages =
          new MessageSequence(
              context,
              context.throttle().budget().usage(),
              id.getAsLong(),
              () -> stored,
              () -> stored,
              out);
      tables.deleteRows(id.getAsLong(), messages::add);
      messages.finish(() -> stored);
    }
  }

  /**
   * A scan has no horizon before its first answer. An earlier one only makes later scans read more.
   */
  private static ReadPosition writable(ReadPosition position) {
    RecordScan scan = position.scan();
    return scan == null || scan.horizon() != null
        ? position
        : position.with(new RecordScan(scan.snapshot(), position.since(), scan.afterId(), null));
  }
}
