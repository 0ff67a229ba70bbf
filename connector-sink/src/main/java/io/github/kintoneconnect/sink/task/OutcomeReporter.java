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

/** Acts on final outcomes: counts them, reports rejections, and gives each warning once. */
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
  private final AtomicLong waits;

  OutcomeReporter(long app, DeadLetterReporter deadLetters, AppMetrics metrics) {
    this.app = app;
    this.deadLetters = deadLetters;
    written = metrics.number("written-total", "Events that added or updated a record or a row.");
    deleted = metrics.number("deleted-total", "Events that deleted a record or a row.");
    waits =
        metrics.number(
            "reference-waits-total",
            "Times that a partition began to wait for a record or a lookup value.");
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

  void report(EventOutcome outcome) {
    RecordChange change = outcome.change();
    if (LOG.isDebugEnabled()) {
      logOutcome(outcome);
    }
    if (outcome.action() == EventOutcome.Action.REJECT) {
      deadLetters.report(change.event(), outcome.explain(app));
      if (rejected.get() == 0) {
        LOG.warn(
            "App {} cannot take the event at {}. The reason is in the dead letter's header __connect.errors.exception.message, and in the log with errors.log.enable=true. This is the task's first rejection for this app; later ones are counted in rejected-total.",
            app,
            change.event().position());
      }
    } else if (outcome.action() == EventOutcome.Action.WAIT) {
      LOG.info(
          "App {}: the event at {} waits for a record or a lookup value (reference.wait.ms). Its partition is not committed past it.",
          app,
          change.event().position());
    } else {
      change.warnings().forEach(this::warn);
      if (!outcome.warning().isEmpty()) {
        warn(outcome.warning());
      }
      // Each of these records needs mending, so none is left out.
      outcome.missingValuesWarning().ifPresent(warning -> LOG.warn("App {}: {}", app, warning));
    }
    if (outcome.remark() == EventOutcome.Remark.CONFLICT) {
      conflicts.incrementAndGet();
      LOG.info(
          "The record with key {} was edited in app {} and in the other app, at {}. The winner's edit stays.",
          UserText.quote(change.key()),
          app,
          change.event().position());
    }
    AtomicLong count =
        switch (outcome.action()) {
          case INSERT, UPDATE, UPSERT -> written;
          case DELETE -> deleted;
          case SKIP ->
              change.kind() == RecordChange.Kind.SKIP_DELETION ? skippedDeletions : skipped;
          case REJECT -> rejected;
          case WAIT -> waits;
        };
    count.incrementAndGet();
  }

  /** The reason for a rejection can quote the event's values, so it is logged only at TRACE. */
  private void logOutcome(EventOutcome outcome) {
    String subject = outcome.change().row() == null ? "record" : "row";
    String result =
        switch (outcome.action()) {
          case INSERT -> "added a " + subject + ".";
          case UPDATE -> "updated its " + subject + ".";
          case UPSERT -> "added or updated a record, which was not read first.";
          case DELETE -> "deleted its " + subject + ".";
          case WAIT -> "waits.";
          case SKIP -> "was skipped. " + outcome.reason();
          case REJECT ->
              outcome.change().touchesRecord()
                  ? "was rejected, because of the app's records or Kintone's answer."
                  : "was rejected, because it cannot be read or does not fit the form.";
        };
    String position = outcome.change().event().position();
    LOG.debug("App {}: the event at {} {}", app, position, result);
    LOG.trace(
        "App {}: the event at {} has the key {}. {}",
        app,
        position,
        UserText.quote(outcome.change().key()),
        outcome.reason());
  }

  /** Any thread may call this. */
  void warn(String warning) {
    if (warned.size() < MAX_WARNINGS && warned.add(warning)) {
      LOG.warn("App {}: {}", app, warning);
    }
  }
}
