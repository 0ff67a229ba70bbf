package io.github.kintoneconnect.simulator;

import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * An app's records. Writers see the latest version of each, readers the committed one. The unique
 * indexes follow the latest versions.
 */
final class RecordStore {
  /** An uncommitted save or, without a row, deletion. */
  private static final class Version {
    @Nullable StoredRecord row;
    final Instant due;
    @Nullable Version earlier;

    Version(@Nullable StoredRecord row, Instant due, @Nullable Version earlier) {
      this.row = row;
      this.due = due;
      this.earlier = earlier;
    }
  }

  private final TreeMap<Long, RecordBlock> blocks = new TreeMap<>();
  private final Map<Long, Version> uncommitted = new HashMap<>();

  private final Duration searchLag;
  private Map<Integer, Map<String, Long>> uniqueBySlot = Map.of();
  private Instant nextDue = Instant.MAX;
  private long lastId;

  RecordStore(Duration searchLag) {
    this.searchLag = searchLag;
  }

  /** Uses up ids and returns the last. A rollback does not give them back. */
  long takeIds(long count) {
    lastId += count;
    return lastId;
  }

  Collection<RecordBlock> blocks(boolean descending) {
    return (descending ? blocks.descendingMap() : blocks).values();
  }

  Set<Long> uncommittedIds() {
    return uncommitted.keySet();
  }

  @Nullable StoredRecord latest(long id) {
    Version version = uncommitted.get(id);
    if (version != null) {
      return version.row;
    }
    RecordBlock block = existingBlock(id);
    return block == null ? null : block.committed(id);
  }

  /** The committed record, unless it is hidden. */
  @Nullable StoredRecord shown(long id) {
    RecordBlock block = existingBlock(id);
    return block == null ? null : block.shown(id);
  }

  boolean isHidden(long id) {
    RecordBlock block = existingBlock(id);
    return block != null && block.isHidden(id);
  }

  void hide(long id, boolean hide) {
    block(id).hide(id, hide);
  }

  /** The latest version of every record, hidden or not. */
  List<StoredRecord> allLatest() {
    return blocks.values().stream()
        .flatMapToLong(block -> LongStream.rangeClosed(block.firstId, block.lastId()))
        .mapToObj(this::latest)
        .filter(Objects::nonNull)
        .toList();
  }

  /** The version of a record that {@code like} searches. */
  @Nullable StoredRecord searchable(StoredRecord row, Instant now) {
    return block(row.id).searchable(row.id, now);
  }

  @Nullable Long idByKey(Field field, String key) {
    return uniqueBySlot.getOrDefault(field.slot, Map.of()).get(key);
  }

  /** Indexes the form's unique fields, or changes nothing if existing records break one. */
  void index(FormDefinition form) {
    Map<Integer, Map<String, Long>> indexes = new HashMap<>();
    for (Field field : form.fields) {
      if (field.unique) {
        Map<String, Long> known = uniqueBySlot.get(field.slot);
        indexes.put(field.slot, known != null ? known : buildIndex(field));
      }
    }
    uniqueBySlot = indexes;
  }

  private Map<String, Long> buildIndex(Field field) {
    Map<String, Long> index = new HashMap<>();
    for (StoredRecord row : allLatest()) {
      String key = StoredValues.text(row.cell(field.slot));
      if (!key.isEmpty() && index.put(key, row.id) != null) {
        throw new IllegalArgumentException(
            field.code + " cannot be unique: two records hold " + key);
      }
    }
    return index;
  }

  /** Changes every version of every record in place. */
  void rewrite(UnaryOperator<StoredRecord> change) {
    allLatest().forEach(row -> reindex(row, null));
    for (RecordBlock block : blocks.values()) {
      for (long id = block.firstId; id <= block.lastId(); id++) {
        StoredRecord row = block.committed(id);
        block.put(id, row == null ? null : change.apply(row));
        for (Version version = uncommitted.get(id); version != null; version = version.earlier) {
          version.row = version.row == null ? null : change.apply(version.row);
        }
      }
    }
    allLatest().forEach(row -> reindex(null, row));
  }

  /** Adds an uncommitted version, which becomes visible no earlier than {@code due}. */
  void stage(long id, @Nullable StoredRecord row, Instant due) {
    block(id);
    reindex(latest(id), row);
    uncommitted.put(id, new Version(row, due, uncommitted.get(id)));
  }

  void unstage(long id) {
    Version version = Objects.requireNonNull(uncommitted.remove(id));
    if (version.earlier != null) {
      uncommitted.put(id, version.earlier);
    }
    reindex(version.row, latest(id));
  }

  /**
   * Commits the newest version that is due. It builds on the earlier ones, so they commit with it.
   */
  void commit(long id, Instant now) {
    Version later = null;
    Version version = uncommitted.get(id);
    while (version != null && version.due.isAfter(now)) {
      nextDue = version.due.isBefore(nextDue) ? version.due : nextDue;
      later = version;
      version = version.earlier;
    }
    if (version == null) {
      return;
    }
    if (later == null) {
      uncommitted.remove(id);
    } else {
      later.earlier = null;
    }
    RecordBlock block = block(id);
    block.delayIndexing(id, version.due, searchLag);
    block.put(id, version.row);
  }

  void commitDue(Instant now) {
    if (!nextDue.isAfter(now)) {
      nextDue = Instant.MAX;
      List.copyOf(uncommitted.keySet()).forEach(id -> commit(id, now));
    }
  }

  private void reindex(@Nullable StoredRecord from, @Nullable StoredRecord to) {
    uniqueBySlot.forEach(
        (slot, index) -> {
          if (from != null) {
            index.remove(StoredValues.text(from.cell(slot)), from.id);
          }
          if (to != null) {
            String key = StoredValues.text(to.cell(slot));
            if (!key.isEmpty()) {
              index.put(key, to.id);
            }
          }
        });
  }

  private @Nullable RecordBlock existingBlock(long id) {
    return blocks.get(Math.floorDiv(id, RecordBlock.SIZE));
  }

  private RecordBlock block(long id) {
    return blocks.computeIfAbsent(
        Math.floorDiv(id, RecordBlock.SIZE), number -> new RecordBlock(number * RecordBlock.SIZE));
  }
}
