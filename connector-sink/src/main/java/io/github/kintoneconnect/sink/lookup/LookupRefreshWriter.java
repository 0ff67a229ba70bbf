package io.github.kintoneconnect.sink.lookup;

import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.sink.convert.RecordChange;
import io.github.kintoneconnect.sink.event.SinkEvent;
import io.github.kintoneconnect.sink.plan.EventOutcome;
import io.github.kintoneconnect.sink.write.AppSetupException;
import io.github.kintoneconnect.sink.write.BatchWriter;
import io.github.kintoneconnect.sink.write.MismatchLimit;
import io.github.kintoneconnect.sink.write.WriteFailureHandler;
import io.github.kintoneconnect.sink.write.WriterContext;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Refreshes the copies of the records that events name. An event can concern any number of records,
 * so they are read and written a call at a time, and the event is finished after the last.
 */
public final class LookupRefreshWriter implements BatchWriter {
  private static final Logger LOG = LoggerFactory.getLogger(LookupRefreshWriter.class);

  /** The looked-up records, those that refer to them, and one write. */
  public static final int REQUESTS_FOR_AN_EVENT = 3;

  private final WriterContext context;
  private final LookupForms forms;
  private final WriteFailureHandler failures;
  private final MismatchLimit mismatches;
  private final StaleRecordSender sender;
  private List<SinkEvent> pending = List.of();
  private @Nullable Refresh running;

  private record Refresh(RefreshGroup group, StaleRecordFinder finder, RefreshTally tally) {}

  public LookupRefreshWriter(WriterContext context) {
    this.context = context;
    this.forms = new LookupForms(context.target(), context.config(), context.clock());
    this.failures = new WriteFailureHandler(context);
    this.mismatches = MismatchLimit.of(context);
    this.sender = new StaleRecordSender(context);
  }

  @Override
  public boolean hasBatch() {
    return !pending.isEmpty();
  }

  @Override
  public void open(List<SinkEvent> events) {
    pending = events;
    forms.newBatch();
    restart();
  }

  @Override
  public void dropBatch() {
    pending = List.of();
    restart();
  }

  @Override
  public int expectedRequests(int buffered) {
    return running == null
        ? REQUESTS_FOR_AN_EVENT
        : Math.min(requestsPerCall(), 1 + sender.size() / context.config().batchSize());
  }

  @Override
  public boolean isSafeToReplay() {
    return true;
  }

  @Override
  public boolean hasSetupFault() {
    return failures.hasSetupFault();
  }

  @Override
  public List<EventOutcome> writeNext() {
    try {
      // What was read stays valid through an outage, since each write checks its revision.
      return failures.run(this::stepUnlessFormsChanged, () -> {});
    } catch (AppSetupException e) {
      forms.expire();
      restart();
      throw e;
    }
  }

  private List<EventOutcome> stepUnlessFormsChanged() {
    if (failures.takeMaintenance()) {
      forms.expire();
    }
    LookupForms.Version used = forms.recent();
    try {
      return step(used);
    } catch (KintoneException e) {
      // A lookup or key whose code has changed shows first as a bad request.
      if ((e.reason() == FailureReason.QUERY || e.reason() == FailureReason.REQUEST)
          && !forms.read().equals(used)) {
        return List.of();
      }
      throw e;
    }
  }

  private List<EventOutcome> step(LookupForms.Version version) {
    Refresh refresh = running;
    if (refresh == null || !refresh.group().forms().equals(version)) {
      refresh = start(version);
    }
    StaleRecordFinder finder = refresh.finder();
    int capacity = requestsPerCall() * context.config().batchSize();
    if (!finder.isDone() && sender.size() < capacity) {
      List<KintoneRecord> page = finder.nextPage();
      context.writeMetrics().lookupsChecked(page.size());
      sender.add(finder.staleAmong(page));
    }
    boolean dependsOnForms =
        finder.metAbsentField()
            || refresh.group().changes().stream().anyMatch(RecordChange::needsFreshForm);
    if (dependsOnForms && !forms.fresh().equals(version)) {
      return List.of();
    }
    if (sender.size() >= capacity || (finder.isDone() && sender.size() > 0)) {
      sender.sendNext(requestsPerCall(), finder, refresh.tally());
    }
    return finder.isDone() && sender.size() == 0 ? finish(refresh) : List.of();
  }

  private Refresh start(LookupForms.Version version) {
    restart();
    RefreshGroup group = RefreshGroup.firstOf(pending, version);
    LOG.debug(
        "App {}: looking for stale copies of {} records of app {}.",
        app(),
        group.keys().size(),
        version.lookup().lookedUpApp());
    Refresh refresh =
        new Refresh(
            group,
            new StaleRecordFinder(
                version.lookup(), group.keys(), context.target(), context.warnings()),
            new RefreshTally());
    running = refresh;
    return refresh;
  }

  private List<EventOutcome> finish(Refresh refresh) {
    restart();
    List<EventOutcome> all = refresh.group().outcomes(refresh.tally(), refresh.finder());
    List<EventOutcome> outcomes = all.subList(0, mismatches.allowed(all, app()));
    mismatches.countFinished(outcomes);
    pending = pending.subList(outcomes.size(), pending.size());
    return outcomes;
  }

  private void restart() {
    running = null;
    sender.clear();
  }

  private int requestsPerCall() {
    return failures.isFailing()
        ? 1
        : Math.min(context.config().maxRequests(), context.target().app().maxWritesPerCall());
  }

  private long app() {
    return context.target().route().app().id();
  }
}
