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
    @Nullable Row row;
    final Instant due;
    @Nullable Version earlier;

    Version(@Nullable Row row, Instant due, @Nullable Version earlier) {
      this.row = row;
      this.due = due;
      this.earlier = earlier;
    }
  }

  private final TreeMap<Long, Page> pages = new TreeMap<>();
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

  Collection<Page> pages(boolean descending) {
    return (descending ? pages.descendingMap() : pages).values();
  }

  Set<Long> uncommittedIds() {
    return uncommitted.keySet();
  }

  @Nullable Row latest(long id) {
    Version version = uncommitted.get(id);
    if (version != null) {
      return version.row;
    }
    Page page = existingPage(id);
    return page == null ? null : page.committed(id);
  }

  /** The committed record, unless it is hidden. */
  @Nullable Row shown(long id) {
    Page page = existingPage(id);
    return page == null ? null : page.shown(id);
  }

  boolean isHidden(long id) {
    Page page = existingPage(id);
    return page != null && page.isHidden(id);
  }

  void hide(long id, boolean hide) {
    page(id).hide(id, hide);
  }

  /** The latest version of every record, hidden or not. */
  List<Row> allLatest() {
    return pages.values().stream()
        .flatMapToLong(page -> LongStream.rangeClosed(page.firstId, page.lastId()))
        .mapToObj(this::latest)
        .filter(Objects::nonNull)
        .toList();
  }

  /** The version of a record that {@code like} searches. */
  @Nullable Row searchable(Row row, Instant now) {
    return page(row.id).searchable(row.id, now);
  }

  @Nullable Long idByKey(Field field, String key) {
    return uniqueBySlot.getOrDefault(field.slot, Map.of()).get(key);
  }

  /** Indexes the form's unique fields, or changes nothing if existing records break one. */
  void index(Form form) {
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
    for (Row row : allLatest()) {
      String key = Cells.text(row.cell(field.slot));
      if (!key.isEmpty() && index.put(key, row.id) != null) {
        throw new IllegalArgumentException(
            field.code + " cannot be unique: two records hold " + key);
      }
    }
    return index;
  }

  /** Changes every version of every record in place. */
  void rewrite(UnaryOperator<Row> change) {
    allLatest().forEach(row -> reindex(row, null));
    for (Page page : pages.values()) {
      for (long id = page.firstId; id <= page.lastId(); id++) {
        Row row = page.committed(id);
        page.put(id, row == null ? null : change.apply(row));
        for (Version version = uncommitted.get(id); version != null; version = version.earlier) {
          version.row = version.row == null ? null : change.apply(version.row);
        }
      }
    }
    allLatest().forEach(row -> reindex(null, row));
  }

  /** Adds an uncommitted version, which becomes visible no earlier than {@code due}. */
  void stage(long id, @Nullable Row row, Instant due) {
    page(id);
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
    Page page = page(id);
    page.delayIndexing(id, version.due, searchLag);
    page.put(id, version.row);
  }

  void commitDue(Instant now) {
    if (!nextDue.isAfter(now)) {
      nextDue = Instant.MAX;
      List.copyOf(uncommitted.keySet()).forEach(id -> commit(id, now));
    }
  }

  private void reindex(@Nullable Row from, @Nullable Row to) {
    uniqueBySlot.forEach(
        (slot, index) -> {
          if (from != null) {
            index.remove(Cells.text(from.cell(slot)), from.id);
          }
          if (to != null) {
            String key = Cells.text(to.cell(slot));
            if (!key.isEmpty()) {
              index.put(key, to.id);
            }
          }
        });
  }

  private @Nullable Page existingPage(long id) {
    return pages.get(Math.floorDiv(id, Page.SIZE));
  }

  private Page page(long id) {
    return pages.computeIfAbsent(
        Math.floorDiv(id, Page.SIZE), number -> new Page(number * Page.SIZE));
  }
}
