package io.github.kintoneconnect.sink.plan;

import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.sink.compare.RowAndFileIds;
import io.github.kintoneconnect.sink.convert.WritableForm;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Turns accepted events into entries, which are the records of the requests. An event is merged
 * into its key's previous entry, or moved past other keys, only where no refusal can be hidden or
 * caused by that.
 */
final class WriteMerger {
  private final WritableForm form;
  private final UniqueValueTracker uniques;
  private final BulkRequestPacker requests;
  private final boolean hasHiddenDependencies;
  private final boolean strictOrder;
  private final Map<String, List<RecordWrite>> entriesByKey = new HashMap<>();

  /** Values that some entry has Kintone check. Since all commit or none, once is enough. */
  private final Set<ServerCheckedValue> alreadySent = new HashSet<>();

  /**
   * Starts with no entries.
   *
   * @param allKnown whether every record's unique values are known, and so every dependence
   */
  WriteMerger(
      WritableForm form, UniqueValueTracker uniques, BulkRequestPacker requests, boolean allKnown) {
    this.form = form;
    this.uniques = uniques;
    this.requests = requests;
    this.hasHiddenDependencies = UniqueValueTracker.hasHiddenDependencies(form);
    this.strictOrder = hasHiddenDependencies || !allKnown;
  }

  /** Whether any event may depend on any earlier one. */
  boolean inStrictOrder() {
    return strictOrder;
  }

  /** The entry that takes a write, or null if it must wait for the next plan. */
  @Nullable RecordWrite write(
      String key, WriteCondition.Decision write, CurrentRecord now, CurrentRecord after) {
    List<RecordWrite> earlier = entriesOf(key);
    List<String> uniqueChanges = uniques.changed(now.values(), after.values());
    RecordWrite entry = earlier.isEmpty() ? null : earlier.get(earlier.size() - 1);
    if (entry == null || !uniqueChanges.isEmpty() || !canMerge(entry, write)) {
      // Sent again after a lost response, a key's first unique value may by then be another's.
      boolean unrepeatable = strictOrder && entry != null && !uniqueChanges.isEmpty();
      entry = new RecordWrite(key, false, now, write.revision());
      if (unrepeatable
          || needsStoredIds(earlier, write, now)
          || !place(entry, earlier, now, after)) {
        return null;
      }
      uniqueChanges.stream()
          .filter(code -> !Objects.requireNonNull(after.values().get(code)).isEmpty())
          .forEach(entry.pinned::add);
    }
    entry.addValues(write.values());
    pin(entry, write, after);
    return entry;
  }

  /** The entry that takes a deletion, or null if it must wait for the next plan. */
  @Nullable RecordWrite delete(String key, @Nullable Long revision, CurrentRecord now) {
    List<RecordWrite> earlier = entriesOf(key);
    if (now.id() != 0) {
      RecordWrite entry = new RecordWrite(key, true, now, revision);
      return place(entry, earlier, now, CurrentRecord.DELETED) ? entry : null;
    }
    // Kintone deletes by id, which a record added in this plan lacks. The two may cancel out.
    RecordWrite insert = earlier.get(earlier.size() - 1);
    if (!insert.base.isAbsent() || !insert.pinned.isEmpty() || hasHiddenDependencies) {
      return null;
    }
    requests.remove(insert);
    earlier.remove(insert);
    return insert;
  }

  /** Insert mode's events have no key, and each is a record of its own. */
  private List<RecordWrite> entriesOf(String key) {
    return key.isEmpty()
        ? new ArrayList<>()
        : entriesByKey.computeIfAbsent(key, unused -> new ArrayList<>());
  }

  private boolean canMerge(RecordWrite entry, WriteCondition.Decision write) {
    return !entry.deletion
        && !hasHiddenDependencies
        && (write.revision() == null || write.revision().equals(entry.revision))
        && entry.pinned.stream()
            .allMatch(
                code ->
                    !write.values().containsKey(code)
                        || write.values().get(code).equals(entry.values.get(code)));
  }

  /** The ids of the rows and files that an earlier entry writes are not known until it commits. */
  private static boolean needsStoredIds(
      List<RecordWrite> earlier, WriteCondition.Decision write, CurrentRecord now) {
    return !now.isAbsent()
        && earlier.stream()
            .anyMatch(
                entry ->
                    write.values().entrySet().stream()
                        .anyMatch(
                            value ->
                                RowAndFileIds.hasRowsOrFiles(value.getValue())
                                    && entry.values.containsKey(value.getKey())));
  }

  private boolean place(
      RecordWrite entry, List<RecordWrite> earlier, CurrentRecord now, CurrentRecord after) {
    int afterOwnKey = earlier.isEmpty() ? 0 : earlier.get(earlier.size() - 1).request + 1;
    int earliest =
        Math.max(
            Math.max(afterOwnKey, strictOrder ? requests.last() : 0),
            uniques.earliest(now.values(), after.values()));
    if (!requests.place(entry, earliest)) {
      return false;
    }
    earlier.add(entry);
    uniques.move(entry, now.values(), after.values());
    return true;
  }

  private void pin(RecordWrite entry, WriteCondition.Decision write, CurrentRecord after) {
    write
        .values()
        .forEach(
            (code, value) -> {
              if (alreadySent.addAll(ServerCheckedValue.in(form, code, value))
                  || (RowAndFileIds.hasRowsOrFiles(value)
                      && RowAndFileIds.files(value).findAny().isPresent())) {
                entry.pinned.add(code);
              }
            });
    for (FormField field : form.required()) {
      if (!after.values().containsKey(field.code())) {
        entry.pinned.add(field.code());
      }
    }
  }
}
