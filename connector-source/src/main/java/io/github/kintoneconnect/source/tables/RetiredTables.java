package io.github.kintoneconnect.source.tables;

import io.github.kintoneconnect.source.keys.KeyOwner;
import io.github.kintoneconnect.source.message.MessageContent;
import io.github.kintoneconnect.source.message.RowMessageFactory;
import io.github.kintoneconnect.source.message.SourceRecordFactory;
import io.github.kintoneconnect.source.report.RowReporter;
import io.github.kintoneconnect.source.state.SourceState;
import io.github.kintoneconnect.source.state.StateSection;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * Sends the tombstones of the topics that no longer get their tables' rows. It takes no request.
 */
public final class RetiredTables {
  private final SourceState state;
  private final TableTopicRegistry registry;
  private final RowReporter reporter;
  private final Map<Integer, RowMessageFactory> tables = new TreeMap<>();
  private long afterId = SourceState.NO_ID;

  RetiredTables(SourceState state, TableTopicRegistry registry, RowReporter reporter) {
    this.state = state;
    this.registry = registry;
    this.reporter = reporter;
  }

  void update(SourceRecordFactory messages) {
    tables.clear();
    afterId = SourceState.NO_ID;
    registry.all().stream()
        .filter(TableTopicRegistry.Registration::retired)
        .forEach(retired -> tables.put(retired.number(), messages.formerTable(retired.table())));
  }

  public boolean haveRows() {
    return !tables.isEmpty();
  }

  /**
   * The next record to {@link #deleteRows delete the rows} of. After the last, the tables are
   * forgotten.
   */
  public OptionalLong nextRecord() {
    afterId = state.nextId(StateSection.ROW_COUNTS, afterId);
    if (afterId != SourceState.NO_ID) {
      return OptionalLong.of(afterId);
    }
    tables.keySet().forEach(registry::remove);
    tables.clear();
    return OptionalLong.empty();
  }

  /** The state must still have the business keys under which the rows were sent. */
  public void deleteRows(long id, Consumer<MessageContent> out) {
    RowCounts counts = RowCounts.stored(state, id);
    KeyOwner owner = KeyOwner.stored(state, id);
    for (Map.Entry<Integer, RowMessageFactory> table : tables.entrySet()) {
      for (int position = counts.of(table.getKey()); position > 0; position--) {
        out.accept(table.getValue().deletion(id, owner == null ? "" : owner.key(), position));
        reporter.deleted();
      }
      counts = counts.with(table.getKey(), 0);
    }
    counts.storeIn(state, id);
  }
}
