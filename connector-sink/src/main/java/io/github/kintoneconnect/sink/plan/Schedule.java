package io.github.kintoneconnect.sink.plan;

import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.sink.coerce.Layout;
import io.github.kintoneconnect.sink.compare.Parts;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Places accepted events. One is merged into its key's previous entry, or moved past other keys,
 * only where no refusal can be hidden or caused by that.
 */
final class Schedule {
  private final Layout layout;
  private final Uniques uniques;
  private final Requests requests;
  private final boolean hiddenTies;
  private final boolean strictOrder;
  private final Map<String, List<Entry>> entriesByKey = new HashMap<>();

  /** Claims that some entry will put to the server. Since all commit or none, once is enough. */
  private final Set<Claim> witnessed = new HashSet<>();

  /**
   * Starts an empty schedule.
   *
   * @param allKnown whether every record's unique values are known, and so every dependence
   */
  Schedule(Layout layout, Uniques uniques, Requests requests, boolean allKnown) {
    this.layout = layout;
    this.uniques = uniques;
    this.requests = requests;
    this.hiddenTies = Uniques.areHidden(layout);
    this.strictOrder = hiddenTies || !allKnown;
  }

  /** Whether any event may depend on any earlier one. */
  boolean inStrictOrder() {
    return strictOrder;
  }

  /** The entry that takes a write, or null if it must wait for the next plan. */
  @Nullable Entry write(String key, Guard.Apply write, Current now, Current after) {
    List<Entry> earlier = entriesOf(key);
    List<String> uniqueChanges = uniques.changed(now.values(), after.values());
    Entry entry = earlier.isEmpty() ? null : earlier.get(earlier.size() - 1);
    if (entry == null || !uniqueChanges.isEmpty() || !canMerge(entry, write)) {
      // Sent again after a lost response, a key's first unique value may by then be another's.
      boolean unrepeatable = strictOrder && entry != null && !uniqueChanges.isEmpty();
      entry = new Entry(key, false, now, write.revision());
      if (unrepeatable
          || needsStoredIds(earlier, write, now)
          || !place(entry, earlier, now, after)) {
        return null;
      }
      uniqueChanges.stream()
          .filter(code -> !Objects.requireNonNull(after.values().get(code)).isEmpty())
          .forEach(entry.pinned::add);
    }
    entry.values.putAll(write.values());
    pin(entry, write, after);
    return entry;
  }

  /** The entry that takes a deletion, or null if it must wait for the next plan. */
  @Nullable Entry delete(String key, @Nullable Long revision, Current now) {
    List<Entry> earlier = entriesOf(key);
    if (now.id() != 0) {
      Entry entry = new Entry(key, true, now, revision);
      return place(entry, earlier, now, Current.DELETED) ? entry : null;
    }
    // Kintone deletes by id, which a record added in this plan lacks. The two may cancel out.
    Entry insert = earlier.get(earlier.size() - 1);
    if (!insert.base.isAbsent() || !insert.pinned.isEmpty() || hiddenTies) {
      return null;
    }
    requests.remove(insert);
    earlier.remove(insert);
    return insert;
  }

  /** Insert mode's events have no key, and each is a record of its own. */
  private List<Entry> entriesOf(String key) {
    return key.isEmpty()
        ? new ArrayList<>()
        : entriesByKey.computeIfAbsent(key, unused -> new ArrayList<>());
  }

  private boolean canMerge(Entry entry, Guard.Apply write) {
    return !entry.deletion
        && !hiddenTies
        && (write.revision() == null || write.revision().equals(entry.revision))
        && entry.pinned.stream()
            .allMatch(
                code ->
                    !write.values().containsKey(code)
                        || write.values().get(code).equals(entry.values.get(code)));
  }

  /** The ids of the rows and files that an earlier entry writes are not known until it commits. */
  private static boolean needsStoredIds(List<Entry> earlier, Guard.Apply write, Current now) {
    return !now.isAbsent()
        && earlier.stream()
            .anyMatch(
                entry ->
                    write.values().entrySet().stream()
                        .anyMatch(
                            value ->
                                Parts.areIn(value.getValue())
                                    && entry.values.containsKey(value.getKey())));
  }

  private boolean place(Entry entry, List<Entry> earlier, Current now, Current after) {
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

  private void pin(Entry entry, Guard.Apply write, Current after) {
    write
        .values()
        .forEach(
            (code, value) -> {
              if (witnessed.addAll(Claim.in(layout, code, value))
                  || (Parts.areIn(value) && Parts.files(value).findAny().isPresent())) {
                entry.pinned.add(code);
              }
            });
    for (FormField field : layout.required()) {
      if (!after.values().containsKey(field.code())) {
        entry.pinned.add(field.code());
      }
    }
  }
}
