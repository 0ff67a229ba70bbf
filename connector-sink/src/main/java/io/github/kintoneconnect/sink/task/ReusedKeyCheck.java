package io.github.kintoneconnect.sink.task;

import io.github.kintoneconnect.sink.config.TopicRoute;
import io.github.kintoneconnect.sink.plan.EventOutcome;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Notices a record that is deleted and added again in an app that is also sent rows. Rows that were
 * written in between are gone, and nothing else would say so.
 */
final class ReusedKeyCheck {
  static final String WARNING =
      "A record was deleted and added again with the same key, while another topic writes its rows. If that topic was ahead, the new rows were deleted with the old record. Compare such records with their origin, and use a key that is never reused.";

  private static final int MAX_REMEMBERED = 10_000;

  private final boolean hasRowRoute;
  private final Set<String> deleted = new LinkedHashSet<>();

  ReusedKeyCheck(List<TopicRoute> routesOfApp) {
    this.hasRowRoute = routesOfApp.stream().anyMatch(route -> route.table() != null);
  }

  /** Takes note of the next final outcome, and says whether it reuses a key. */
  boolean isReuse(EventOutcome outcome) {
    if (!hasRowRoute || outcome.change().row() != null) {
      return false;
    }
    String key = outcome.change().key();
    if (outcome.action() == EventOutcome.Action.DELETE
        && deleted.add(key)
        && deleted.size() > MAX_REMEMBERED) {
      deleted.remove(deleted.iterator().next());
    }
    return outcome.writes() && deleted.remove(key);
  }
}
