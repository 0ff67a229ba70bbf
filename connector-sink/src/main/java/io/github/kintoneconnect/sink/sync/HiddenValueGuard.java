package io.github.kintoneconnect.sink.sync;

import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.sync.UnsyncedFields;
import io.github.kintoneconnect.sink.compare.FieldComparison;
import io.github.kintoneconnect.sink.convert.WritableForm;
import io.github.kintoneconnect.sink.plan.CurrentRecord;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a two-way sync from overwriting a value that the other app never got. When permissions hide
 * a field from a source or a sink, the copy's value is empty or old, and must not be written back.
 */
final class HiddenValueGuard {
  private final WritableForm form;
  private final CurrentRecord current;
  private final FieldComparison comparison;
  private final UnsyncedFieldNames names;
  private final UnsyncedFields there;
  private final UnsyncedFields here;
  private final boolean thereIsExact;
  private final boolean hereIsExact;
  private final Set<String> unsynced = new TreeSet<>();
  private final Set<String> withheld = new TreeSet<>();

  /**
   * Guards one write.
   *
   * @param there what the event's record lacks, by its sync note
   * @param here what the current record lacks, by its own
   */
  HiddenValueGuard(
      WritableForm form, CurrentRecord current, UnsyncedFields there, UnsyncedFields here) {
    this.form = form;
    this.current = current;
    this.comparison = new FieldComparison(form, Map.of());
    this.names = new UnsyncedFieldNames(form);
    this.there = there;
    this.here = here;
    this.thereIsExact = names.areAllKnown(there);
    this.hereIsExact = names.areAllKnown(here);
  }

  /** The values that may be written. */
  Map<String, FieldValue> filter(Map<String, FieldValue> values, List<String> unavailable) {
    unsynced.addAll(unavailable);
    if (current.isAbsent()) {
      return values;
    }
    Map<String, FieldValue> safe = new LinkedHashMap<>();
    Set<String> keptColumns = new HashSet<>();
    values.forEach(
        (code, value) -> {
          FieldValue stored = current.values().get(code);
          if (!keepsStoredValue(code, value, stored)) {
            safe.put(code, value);
            if (value instanceof FieldValue.Table && stored instanceof FieldValue.Table table) {
              form.field(code).columns().stream()
                  .map(FormField::code)
                  .filter(column -> keepsStoredCells(column, table))
                  .forEach(keptColumns::add);
            }
          }
        });
    return comparison.withStoredCells(safe, current.values(), keptColumns);
  }

  /** The fields that this record lacks once the values are written, in so many characters. */
  UnsyncedFields unsynced(int maxLength) {
    return names.of(unsynced, maxLength);
  }

  /** A warning if the event has values that are not written, or else empty. */
  String warning() {
    return withheld.isEmpty()
        ? ""
        : "The two-way sync leaves "
            + withheld.stream().map(UserText::quote).collect(Collectors.joining(", "))
            + " unchanged in some records, because permissions hide it or have hidden it from a connector. Let all four connectors view it, and then save those records in the app that has the right value.";
  }

  private boolean keepsStoredValue(String code, FieldValue value, @Nullable FieldValue stored) {
    boolean lackedThere = names.contains(there, code) || (!thereIsExact && value.isEmpty());
    if (stored != null) {
      // Where both records lack the other's value, filling an empty field is the way out.
      if (!lackedThere
          || comparison.same(code, value, stored)
          || (isLackedHere(code) && stored.isEmpty())) {
        return false;
      }
    }
    if (!lackedThere || !value.isEmpty()) {
      withheld.add(code);
    }
    noteKept(code, lackedThere);
    return true;
  }

  private boolean keepsStoredCells(String column, FieldValue.Table stored) {
    boolean lackedThere = names.contains(there, column);
    boolean keeps =
        lackedThere || stored.rows().stream().anyMatch(row -> !row.cells().containsKey(column));
    if (keeps) {
      withheld.add(column);
      noteKept(column, lackedThere);
    }
    return keeps;
  }

  /** This record lacks nothing by ignoring a value that the other only failed to copy from it. */
  private void noteKept(String code, boolean lackedThere) {
    if (!lackedThere || isLackedHere(code)) {
      unsynced.add(code);
    }
  }

  private boolean isLackedHere(String code) {
    return names.contains(here, code) || !hereIsExact;
  }
}
