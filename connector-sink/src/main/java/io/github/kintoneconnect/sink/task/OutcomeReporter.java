package io.github.kintoneconnect.sink.task;

import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.metrics.AppMetrics;
import io.github.kintoneconnect.sink.convert.RecordChange;
import io.github.kintoneconnect.sink.plan.EventOutcome;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Acts on final verdicts: counts them, reports rejections, and gives each warning once. */
final class OutcomeReporter {
  private static final Logger LOG = LoggerFactory.getLogger(OutcomeReporter.class);

  /** Events whose names are data, such as ids, would otherwise fill the log and the heap. */
  private static final int MAX_WARNINGS = 1_000;

  private final long app;
  private final DeadLetterReporter deadLetters;
  private final Set<String> warned = ConcurrentHashMap.newKeySet();
  private final AtomicLong written;
  private final AtomicLong deleted;
  private final AtomicLong skipped;
  private final AtomicLong skippedDeletions;
  private final AtomicLong rejected;
  private final AtomicLong conflicts;

  OutcomeReporter(long app, DeadLetterReporter deadLetters, AppMetrics metrics) {
    this.app = app;
    this.deadLetters = deadLetters;
    written = metrics.number("written-total", "Events that added or updated a record.");
    deleted = metrics.number("deleted-total", "Events that deleted a record.");
    skipped = metrics.number("skipped-total", "Events that would have changed nothing.");
    skippedDeletions =
        metrics.number(
            "deletes-skipped-total",
            "Tombstones and delete events skipped because delete.enabled is false.");
    rejected = metrics.number("rejected-total", "Events reported as dead letters.");
    conflicts =
        metrics.number(
            "sync-conflicts-total",
            "Events of a two-way sync whose record was also edited in this app.");
  }

  void settle(EventOutcome verdict) {
    RecordChange change = verdict.change();
    if (verdict.action() == EventOutcome.Action.REJECT) {
      String reason = verdict.explain(app);
      deadLetters.report(change.event(), reason);
      if (rejected.get() == 0) {
        LOG.warn(
            "{} This is the task's first rejection for this app; the rest go only to Connect's error reporting.",
            reason);
      }
    } else {
      change.warnings().forEach(this::warn);
      // Each of these records needs mending, so none is left out.
      verdict.incompleteness().ifPresent(warning -> LOG.warn("App {}: {}", app, warning));
    }
    if (verdict.remark() == EventOutcome.Remark.CONFLICT) {
      conflicts.incrementAndGet();
      LOG.info(
          "The record with key {} was edited in app {} and in the other app, at {}. The winner's edit stays.",
          UserText.quote(change.key()),
          app,
          change.event().position());
    }
    AtomicLong count =
        switch (verdict.action()) {
          case INSERT, UPDATE, UPSERT -> written;
          case DELETE -> deleted;
          case SKIP ->
              change.kind() == RecordChange.Kind.SKIP_DELETION ? skippedDeletions : skipped;
          case REJECT -> rejected;
        };
    count.incrementAndGet();
  }

  /** Any thread may call this. */
  void warn(String warning) {
    if (warned.size() < MAX_WARNINGS && warned.add(warning)) {
      LOG.warn("App {}: {}", app, warning);
    }
  }
}
