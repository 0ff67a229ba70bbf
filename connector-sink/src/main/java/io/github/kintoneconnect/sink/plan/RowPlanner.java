package io.github.kintoneconnect.sink.plan;

import static io.github.kintoneconnect.sink.plan.EventOutcome.reject;
import static io.github.kintoneconnect.sink.plan.EventOutcome.rejectAsMismatch;
import static io.github.kintoneconnect.sink.plan.EventOutcome.skip;

import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.sink.compare.FieldComparison;
import io.github.kintoneconnect.sink.compare.RowAndFileIds;
import io.github.kintoneconnect.sink.convert.RecordChange;
import io.github.kintoneconnect.sink.convert.RowChange;
import io.github.kintoneconnect.sink.convert.TargetTable;
import io.github.kintoneconnect.sink.convert.WritableForm;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Plays row events against the tables that were read, one at a time, and so builds one plan. All
 * the events of a record share one write of its table.
 */
final class RowPlanner {
  private static final String GAP_WARNING =
      "A row came before the rows above it, or went before those below it. An empty row keeps each missing position until its event comes.";

  private final WritableForm form;
  private final TargetTable target;
  private final WritePlanSettings settings;
  private final RecordCache cache;
  private final List<RecordChange> pending;
  private final ReferenceCheck references;
  private final FieldComparison comparison;
  private final LaterRowEvents later;
  private final RowPositions positions;
  private final Map<String, PlannedTable> tables = new HashMap<>();
  private final Map<String, RecordWrite> entries = new LinkedHashMap<>();
  private final List<EventOutcome> outcomes = new ArrayList<>();

  /** Values that some row has Kintone check. Since all commit or none, once is enough. */
  private final Set<ServerCheckedValue> alreadySent = new HashSet<>();

  RowPlanner(
      WritableForm form,
      WritePlanSettings settings,
      RecordCache cache,
      List<RecordChange> pending,
      ReferenceCheck references,
      EmptyRowPositions emptyRows) {
    this.form = form;
    this.target = Objects.requireNonNull(form.table());
    this.settings = settings;
    this.cache = cache;
    this.pending = pending;
    this.references = references;
    this.comparison = new FieldComparison(form, cache.contentKeys());
    this.later = new LaterRowEvents(pending);
    this.positions = new RowPositions(target, later, references, emptyRows);
  }

  /** Plans as many of the first so many events as one bulkRequest can finish, and at least one. */
  WritePlan plan(int events, int maxRequests, IntFunction<@Nullable EventRefusal> refusals) {
    long maxRecords = (long) maxRequests * settings.recordsPerRequest();
    for (RecordChange change : pending.subList(0, events)) {
      if (entries.size() == maxRecords
          && change.touchesRecord()
          && !entries.containsKey(change.key())) {
        break;
      }
      EventOutcome outcome = planEvent(change, refusals.apply(outcomes.size()));
      if (outcome == null) {
        break;
      }
      outcomes.add(outcome);
      references.follow(outcome);
      if (outcome.action() == EventOutcome.Action.REJECT && settings.stopsAtRejection()) {
        break;
      }
    }
    return pack(maxRequests, outcomes.size() < events ? pending.get(outcomes.size()) : null);
  }

  private WritePlan pack(int maxRequests, @Nullable RecordChange firstLeftOut) {
    BulkRequestPacker requests = new BulkRequestPacker(settings.recordsPerRequest(), maxRequests);
    Map<String, CurrentRecord> after = new HashMap<>();
    entries.forEach(
        (key, entry) -> {
          PlannedTable table = Objects.requireNonNull(tables.get(key));
          Map<String, FieldValue> values = new HashMap<>(entry.base.values());
          FieldValue stored = values.put(target.code(), table.value());
          // Events that are replayed lead back to the table as it is.
          if (settings.skipsUnchanged() && comparison.same(target.code(), table.value(), stored)) {
            return;
          }
          entry.addValues(Map.of(target.code(), table.valueToSend()));
          entry.hasRowIds = true;
          requests.place(entry, requests.last());
          after.put(
              key,
              new CurrentRecord(
                  CurrentRecord.Presence.PRESENT,
                  entry.base.id(),
                  entry.base.revision(),
                  values,
                  true));
        });
    return new WritePlan(
        form, settings.mode(), cache, outcomes, requests.entries(), after, false, firstLeftOut);
  }

  /** The outcome, or null if the event must wait for the next plan. */
  private @Nullable EventOutcome planEvent(RecordChange change, @Nullable EventRefusal refusal) {
    EventOutcome held = references.ifHeld(change);
    if (held != null) {
      return held;
    }
    return switch (change.kind()) {
      case SKIP, SKIP_DELETION -> skip(change, change.note());
      case REJECT, MISMATCH -> rejectAsMismatch(change, change.note());
      case WRITE, DELETE -> planRow(change, Objects.requireNonNull(change.row()), refusal);
    };
  }

  private @Nullable EventOutcome planRow(
      RecordChange change, RowChange row, @Nullable EventRefusal refusal) {
    CurrentRecord record = cache.of(change.key());
    if (record.isAbsent()) {
      return withoutRecord(change, row);
    }
    if (!(record.values().get(target.code()) instanceof FieldValue.Table stored)
        || target.hidesRowKeys(stored)) {
      return rejectAsMismatch(
          change,
          "The credentials may not view the table "
              + UserText.quote(target.code())
              + " of this record, or its key column, so its other rows cannot be kept. Allow viewing.");
    }
    PlannedTable table =
        tables.computeIfAbsent(
            change.key(), unused -> new PlannedTable(form, target, stored.rows()));
    List<Integer> found = table.indexesOf(row);
    if (found.size() > 1) {
      return reject(
          change,
          found.size()
              + " rows have "
              + target.describe(row)
              + ", so it is not known which one is meant. Remove the extra ones in Kintone.");
    } else if (row.removes()) {
      return found.isEmpty()
          ? skip(change, "There is no row to remove.")
          : remove(change, row, table, found.get(0), refusal);
    }
    EventOutcome outcome =
        found.isEmpty()
            ? add(change, row, table, refusal)
            : update(change, row, table, found.get(0), refusal);
    if (target.byPosition()
        && row.position() <= table.size()
        && outcome != null
        && (outcome.writes() || outcome.action() == EventOutcome.Action.SKIP)) {
      positions.written(change.key(), row, table);
    }
    return outcome;
  }

  private EventOutcome withoutRecord(RecordChange change, RowChange row) {
    if (row.removes()) {
      return skip(change, "There is no record to remove the row from.");
    } else if (settings.referenceWait().isEnabled()
        && laterEvents(change, row).anyMatch(RowChange::removes)) {
      // The topic of the records may be ahead, and have deleted this one already.
      return skip(change, "There is no record for the row, and a later event removes it.");
    }
    return references.waitOrReject(
        change,
        "No record has this key, so the row with "
            + target.describe(row)
            + " cannot be written. Add the record, or correct the key.",
        new AwaitedValue(form.app(), form.key(), change.key(), false));
  }

  private EventOutcome add(
      RecordChange change, RowChange row, PlannedTable table, @Nullable EventRefusal refusal) {
    Optional<String> lacking = target.problemOfNewRow(row.cells());
    if (lacking.isPresent()) {
      return rejectAsMismatch(change, lacking.get());
    } else if (table.size() >= TargetTable.MAX_ROWS) {
      return reject(
          change,
          "The table already has "
              + TargetTable.MAX_ROWS
              + " rows, which is all that it holds. Split them among several records.");
    }
    Map<String, FieldValue> cells = cellsToSend(row, Map.of());
    EventOutcome refused = references.ifRefused(change, cells, refusal);
    if (refused != null) {
      return refused;
    }
    Optional<List<Map<String, FieldValue>>> above =
        target.byPosition()
            ? positions.rowsBefore(outcomes.size(), change.key(), row, table)
            : Optional.of(List.of());
    if (above.isEmpty() && laterEvents(change, row).anyMatch(RowChange::removes)) {
      return skip(change, "The rows above it are gone, and a later event removes it.");
    } else if (above.isEmpty()) {
      return waitForOtherRows(
          change,
          "The table has "
              + table.size()
              + " rows, so row "
              + row.position()
              + " would leave a gap, and a table with a required column can hold no empty row. Send the rows before it first.");
    }
    above.get().forEach(gap -> table.add(gap, Set.of()));
    table.add(cells, toPin(cells));
    return accept(change, EventOutcome.Action.INSERT, !above.get().isEmpty());
  }

  private @Nullable EventOutcome update(
      RecordChange change,
      RowChange row,
      PlannedTable table,
      int index,
      @Nullable EventRefusal refusal) {
    Map<String, FieldValue> cells = cellsToSend(row, table.cells(index));
    if (cells.isEmpty()) {
      return skip(change, "The row already has these values.");
    }
    EventOutcome refused = references.ifRefused(change, cells, refusal);
    if (refused != null) {
      return refused;
    } else if (table.overwritesPinned(index, cells)) {
      return null;
    }
    table.change(index, cells, toPin(cells));
    return accept(change, EventOutcome.Action.UPDATE, false);
  }

  private EventOutcome remove(
      RecordChange change,
      RowChange row,
      PlannedTable table,
      int index,
      @Nullable EventRefusal refusal) {
    if (refusal != null) {
      return reject(change, refusal.reason());
    } else if (!target.byPosition()) {
      table.remove(index);
    } else if (positions.canRemove(outcomes.size(), change.key(), row, table)) {
      positions.remove(change.key(), row, table);
    } else if (laterEvents(change, row).findAny().isPresent()) {
      return skip(
          change, "The row cannot go before those below it, and a later event is about it.");
    } else {
      return waitForOtherRows(
          change,
          "The table has "
              + table.size()
              + " rows, so removing row "
              + row.position()
              + " would leave a gap, and a table with a required column can hold no empty row. Remove the rows after it first.");
    }
    return accept(change, EventOutcome.Action.DELETE, target.byPosition() && index < table.size());
  }

  private Map<String, FieldValue> cellsToSend(RowChange row, Map<String, FieldValue> stored) {
    Map<String, FieldValue> cells = new LinkedHashMap<>();
    row.cells()
        .forEach(
            (code, wanted) -> {
              FieldValue sent = comparison.valueToSend(code, wanted, stored.get(code));
              boolean mayBeLeftOut =
                  settings.skipsUnchanged() || sent instanceof FieldValue.Attachments;
              if (!mayBeLeftOut || !comparison.same(code, sent, stored.get(code))) {
                cells.put(code, sent);
              }
            });
    return cells;
  }

  /** The columns whose values only Kintone can judge, and that no other row of the plan has. */
  private Set<String> toPin(Map<String, FieldValue> cells) {
    Set<String> pinned = new HashSet<>();
    cells.forEach(
        (code, value) -> {
          if (alreadySent.addAll(ServerCheckedValue.in(form, code, value))
              || RowAndFileIds.files(value).findAny().isPresent()) {
            pinned.add(code);
          }
        });
    return pinned;
  }

  private EventOutcome accept(RecordChange change, EventOutcome.Action action, boolean leavesGap) {
    CurrentRecord record = cache.of(change.key());
    entries
        .computeIfAbsent(
            change.key(),
            key ->
                new RecordWrite(
                    key,
                    false,
                    record,
                    settings.condition().decide(change, record, form).revision()))
        .events
        .add(outcomes.size());
    return new EventOutcome(
        change,
        action,
        "",
        EventOutcome.Remark.NONE,
        leavesGap && target.allowsEmptyRows() ? GAP_WARNING : "");
  }

  private Stream<RowChange> laterEvents(RecordChange change, RowChange row) {
    return later.after(outcomes.size(), change.key(), row.rowKey());
  }

  private EventOutcome waitForOtherRows(RecordChange change, String reason) {
    return references.waitOrReject(
        change, reason, new AwaitedValue(form.app(), form.key(), change.key(), true));
  }
}
