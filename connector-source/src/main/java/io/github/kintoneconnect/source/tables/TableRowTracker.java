package io.github.kintoneconnect.source.tables;

import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.source.config.AppConfig;
import io.github.kintoneconnect.source.config.TableTopicsConfig;
import io.github.kintoneconnect.source.message.ConversionContext;
import io.github.kintoneconnect.source.message.MessageContent;
import io.github.kintoneconnect.source.message.RowMessageFactory;
import io.github.kintoneconnect.source.message.SourceRecordFactory;
import io.github.kintoneconnect.source.plan.StartingPoint;
import io.github.kintoneconnect.source.report.RowReporter;
import io.github.kintoneconnect.source.scan.MessageOperation;
import io.github.kintoneconnect.source.state.SourceState;
import io.github.kintoneconnect.source.state.StateSection;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * Keeps each table's topic equal to its rows. It changes the state as it hands over each message,
 * so that at every one the counts cover all rows that the topics can hold by then. Without {@code
 * table.topics} it has no tables, and does nothing.
 */
public final class TableRowTracker {
  private final AppConfig config;
  private final SourceState state;
  private final RowReporter reporter;
  private final TableTopicRegistry registry;
  private final RetiredTables retired;
  private final UncommittedRows uncommitted;
  private final Map<Integer, RowMessageFactory> tables = new LinkedHashMap<>();

  public TableRowTracker(
      AppConfig config, SourceState state, StartingPoint start, RowReporter reporter) {
    this.config = config;
    this.state = state;
    this.reporter = reporter;
    this.registry = new TableTopicRegistry(config.id(), state);
    this.retired = new RetiredTables(state, registry, reporter);
    boolean exactlyOnce =
        config.selection().tableTopics().filter(TableTopicsConfig::exactlyOnce).isPresent();
    this.uncommitted =
        new UncommittedRows(
            start,
            start.kind() == StartingPoint.Kind.SINCE || (registry.isInUse() && !exactlyOnce));
  }

  /**
   * Follows a form, and says whether a topic lacks the rows of the records that were read before.
   */
  public boolean follow(SourceRecordFactory messages) {
    tables.clear();
    if (config.selection().tableTopics().isEmpty()) {
      registry.forgetAll();
      return false;
    }
    boolean lacksRows =
        registry.update(
            config.topic(), messages.tables().stream().map(RowMessageFactory::table).toList());
    List<TableTopicRegistry.Registration> registered = registry.all();
    for (RowMessageFactory table : messages.tables()) {
      registered.stream()
          .filter(entry -> !entry.retired() && entry.table().equals(table.table()))
          .forEach(entry -> tables.put(entry.number(), table));
    }
    retired.update(messages);
    return lacksRows;
  }

  public boolean hasTables() {
    return !tables.isEmpty();
  }

  /** Their tombstones must be sent before any record is read. */
  public RetiredTables retired() {
    return retired;
  }

  public UncommittedRows uncommitted() {
    return uncommitted;
  }

  /** Converts a record's rows, and changes nothing yet. Takes its business key, or an empty one. */
  public RecordRows convert(
      KintoneRecord record,
      String key,
      Optional<Instant> updated,
      MessageOperation op,
      ConversionContext conversion) {
    Map<Integer, List<MessageContent>> rows = new HashMap<>();
    tables.forEach(
        (number, table) ->
            table
                .rows(record, key, op, conversion)
                .ifPresent(messages -> rows.put(number, messages)));
    return new RecordRows(record, key, updated, rows);
  }

  /** Deletes all rows of a record that is gone, or whose key another record has. */
  public void deleteRows(long id, String key, Consumer<MessageContent> out) {
    deleteAll(id, key, uncommitted.ofDeletedRecord(), out);
  }

  private void deleteAll(long id, String key, int extra, Consumer<MessageContent> out) {
    RowCounts counts = RowCounts.stored(state, id);
    tables.forEach(
        (number, table) -> deleteAbove(0, counts.of(number) + extra, table, id, key, out));
    state.remove(StateSection.ROW_COUNTS, id);
  }

  /** Highest first, so that a consumer that keeps a list never has a gap in it. */
  private void deleteAbove(
      int kept,
      int highest,
      RowMessageFactory table,
      long id,
      String key,
      Consumer<MessageContent> out) {
    for (int position = highest; position > kept; position--) {
      out.accept(table.deletion(id, key, position));
      reporter.deleted();
    }
  }

  /** Learns the rows of a record that reached the topics before its offset was replaced. */
  public void learn(KintoneRecord record) {
    if (hasTables() && state.get(StateSection.ROW_COUNTS, record.id()) == null) {
      RowCounts counts = RowCounts.NONE;
      for (Map.Entry<Integer, RowMessageFactory> table : tables.entrySet()) {
        counts = counts.with(table.getKey(), table.getValue().rowCount(record).orElse(0));
      }
      counts.storeIn(state, record.id());
    }
  }

  /** The rows of one record, on their way to the topics. */
  public final class RecordRows {
    private final KintoneRecord record;
    private final String key;

    /** A table that the record does not show is not here, and its rows are left as they are. */
    private final Map<Integer, List<MessageContent>> rows;

    private RowCounts inTopics;
    private int extra;

    private RecordRows(
        KintoneRecord record,
        String key,
        Optional<Instant> updated,
        Map<Integer, List<MessageContent>> rows) {
      this.record = record;
      this.key = key;
      this.rows = rows;
      this.inTopics = hasTables() ? RowCounts.stored(state, record.id()) : RowCounts.NONE;
      this.extra = uncommitted.ofRecord(inTopics.revision(), record.revision(), updated);
    }

    /** Deletes the rows under the key that the record had before. */
    public void leaveKey(String oldKey, Consumer<MessageContent> out) {
      deleteAll(record.id(), oldKey, extra, out);
      inTopics = RowCounts.NONE;
    }

    /** Takes over the rows of the record that had this one's key, which get no tombstones first. */
    public void takeOver(long previousOwner) {
      inTopics = RowCounts.stored(state, previousOwner);
      extra = uncommitted.ofDeletedRecord();
      state.remove(StateSection.ROW_COUNTS, previousOwner);
      // Where this record does not show a table, the other's rows must not pass for its own.
      tables.keySet().forEach(number -> rows.putIfAbsent(number, List.of()));
    }

    /** Hands over the record's own message, its rows, and the tombstones of those that are gone. */
    public void emit(MessageContent ofRecord, Consumer<MessageContent> out) {
      // The rows of a record without a key share theirs with those of others, and get no
      // tombstones.
      boolean counted = hasTables() && (!key.isEmpty() || config.selection().keyField().isEmpty());
      if (counted) {
        store(true);
      }
      out.accept(ofRecord);
      tables.forEach(
          (number, table) -> {
            List<MessageContent> messages = rows.get(number);
            if (messages != null) {
              messages.forEach(out);
              reporter.emitted(
                  record.id(), table.table().topic(), messages.size(), inTopics.of(number));
              if (counted) {
                deleteAbove(
                    messages.size(), highest(number, messages), table, record.id(), key, out);
              }
            }
          });
      if (counted) {
        store(false);
      }
    }

    /** The last position that a table's topic may hold once these rows are in it. */
    private int highest(int number, List<MessageContent> messages) {
      return Math.max(inTopics.of(number), messages.size()) + extra;
    }

    private void store(boolean beforeTombstones) {
      Map<Integer, Integer> counts = new TreeMap<>();
      for (int number : tables.keySet()) {
        List<MessageContent> messages = rows.get(number);
        int count =
            messages == null
                ? inTopics.of(number)
                : beforeTombstones ? highest(number, messages) : messages.size();
        if (count > 0) {
          counts.put(number, count);
        }
      }
      new RowCounts(record.revision(), counts).storeIn(state, record.id());
    }
  }
}
