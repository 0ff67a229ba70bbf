package io.github.kintoneconnect.sink.lookup;

import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.sink.convert.RecordChange;
import io.github.kintoneconnect.sink.plan.EventOutcome;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** What became of the records that refer to some keys, and so of the events with those keys. */
final class RefreshTally {
  private static final int MAX_LISTED_IDS = 20;

  private final Map<String, Integer> refreshed = new HashMap<>();
  private final Map<String, Refusals> refused = new HashMap<>();

  private final Map<String, String> refusedKeys = new HashMap<>();

  private static final class Refusals {
    final String firstReason;
    final List<Long> firstIds = new ArrayList<>();
    int count;

    Refusals(String firstReason) {
      this.firstReason = firstReason;
    }
  }

  void refreshed(StaleRecord record) {
    record.keys().forEach(key -> refreshed.merge(key, 1, Integer::sum));
  }

  void refused(StaleRecord record, String reason) {
    for (String key : record.keys()) {
      Refusals refusals = refused.computeIfAbsent(key, unused -> new Refusals(reason));
      if (refusals.count++ < MAX_LISTED_IDS) {
        refusals.firstIds.add(record.id());
      }
    }
  }

  void cannotBeLookedUp(String key, String reason) {
    refusedKeys.put(key, reason);
  }

  /** The event's outcome. Of several events with one key, the first has done the refreshing. */
  EventOutcome takeOutcome(RecordChange change, RefreshedLookup lookup, StaleRecordFinder finder) {
    if (change.kind() != RecordChange.Kind.WRITE) {
      return change.kind() == RecordChange.Kind.SKIP
          ? new EventOutcome(change, EventOutcome.Action.SKIP, change.note())
          : possibleWrongSetting(change, change.note());
    }
    String key = lookup.spelling(change.key());
    Optional<String> hidden = finder.hiddenOrigin(key);
    Refusals refusals = refused.get(key);
    if (hidden.isPresent()) {
      return possibleWrongSetting(
          change,
          "The credentials cannot view "
              + UserText.quote(hidden.get())
              + " of its record in app "
              + lookup.lookedUpApp()
              + ", so a refresh could erase the copies. Let them view it.");
    } else if (refusedKeys.containsKey(key)) {
      return new EventOutcome(
          change,
          EventOutcome.Action.REJECT,
          "The lookup cannot find this record, so its copies stay stale. The lookup's filter may exclude it, or it has just been deleted. "
              + refusedKeys.get(key));
    } else if (refusals != null) {
      return new EventOutcome(change, EventOutcome.Action.REJECT, explain(refusals));
    } else if (!finder.exists(key)) {
      return new EventOutcome(
          change,
          EventOutcome.Action.SKIP,
          "App " + lookup.lookedUpApp() + " has no record with this key.",
          EventOutcome.Remark.NONE,
          "Some events have keys that app "
              + lookup.lookedUpApp()
              + " lacks, so nothing is refreshed for them. That is expected of records that were deleted since. Otherwise check that the topic holds that app's records, and that the credentials can view them.");
    }
    Integer count = refreshed.remove(key);
    return count == null
        ? new EventOutcome(change, EventOutcome.Action.SKIP, "No record has stale copies of it.")
        : new EventOutcome(
            change,
            EventOutcome.Action.UPDATE,
            "It refreshes the copies in " + count + (count == 1 ? " record." : " records."));
  }

  private static String explain(Refusals refusals) {
    return "Kintone refused to refresh the records with the ids "
        + refusals.firstIds.stream().map(String::valueOf).collect(Collectors.joining(", "))
        + (refusals.count > MAX_LISTED_IDS
            ? " and " + (refusals.count - MAX_LISTED_IDS) + " more"
            : "")
        + ". Any others are refreshed. Mend those records, and send the event again. "
        + refusals.firstReason;
  }

  private static EventOutcome possibleWrongSetting(RecordChange change, String reason) {
    return new EventOutcome(
        change, EventOutcome.Action.REJECT, reason, EventOutcome.Remark.POSSIBLE_WRONG_SETTING, "");
  }
}
