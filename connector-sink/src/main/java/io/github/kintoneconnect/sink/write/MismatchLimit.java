package io.github.kintoneconnect.sink.write;

import io.github.kintoneconnect.sink.coerce.Change;
import io.github.kintoneconnect.sink.config.SinkSettings;
import io.github.kintoneconnect.sink.plan.Verdict;
import java.util.List;
import org.apache.kafka.connect.errors.ConnectException;

/** Keeps a wrong app, key or converter from draining a topic into the dead-letter queue. */
final class MismatchLimit {
  private final int limit;
  private int run;

  MismatchLimit(int limit) {
    this.limit = limit;
  }

  /**
   * How many of the pending events come before a run of mismatches that reaches the limit.
   *
   * @throws ConnectException if that is none
   */
  int allowed(List<Change> pending, long app) {
    int length = run;
    int start = 0;
    for (int i = 0; i < pending.size() && limit > 0; i++) {
      Change change = pending.get(i);
      start = length == 0 ? i : start;
      length = lengthAfter(length, change);
      if (length >= limit) {
        if (start > 0) {
          return start;
        }
        throw new ConnectException(
            limit
                + " events in a row do not fit app "
                + app
                + ", so a setting is the likely cause. Check the app id, the update key,"
                + " the converters and field.renames. If the events are at fault, set "
                + SinkSettings.MAX_CONSECUTIVE_MISMATCHES
                + "=0. "
                + new Verdict(change, Verdict.Action.REJECT, change.note()).explain(app));
      }
    }
    return pending.size();
  }

  void settled(List<Verdict> verdicts) {
    for (Verdict verdict : verdicts) {
      run = lengthAfter(run, verdict.change());
    }
  }

  private static int lengthAfter(int length, Change change) {
    return switch (change.kind()) {
      case MISMATCH -> length + 1;
      case SKIP, SKIP_DELETION -> length;
      case WRITE, DELETE, REJECT -> 0;
    };
  }
}
