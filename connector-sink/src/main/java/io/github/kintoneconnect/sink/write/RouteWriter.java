package io.github.kintoneconnect.sink.write;

import io.github.kintoneconnect.client.error.FailureKind;
import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.throttle.RequestThrottle;
import io.github.kintoneconnect.sink.config.LostResponseMode;
import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.config.SinkSettings;
import io.github.kintoneconnect.sink.config.TopicRoute;
import io.github.kintoneconnect.sink.config.WriteMode;
import io.github.kintoneconnect.sink.event.SinkEvent;
import io.github.kintoneconnect.sink.plan.EventBatch;
import io.github.kintoneconnect.sink.plan.EventOutcome;
import io.github.kintoneconnect.sink.plan.ExpectedRevisionCondition;
import io.github.kintoneconnect.sink.plan.ReferenceWait;
import io.github.kintoneconnect.sink.plan.RowWriteCondition;
import io.github.kintoneconnect.sink.plan.WritePlan;
import io.github.kintoneconnect.sink.plan.WritePlanSettings;
import io.github.kintoneconnect.sink.sync.TwoWaySyncCondition;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.apache.kafka.connect.errors.ConnectException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes the fields of records: the way of writing of the modes upsert, insert and update. */
public final class RouteWriter implements BatchWriter {
  private static final Logger LOG = LoggerFactory.getLogger(RouteWriter.class);

  private final TargetApp target;
  private final SinkConfig config;
  private final RequestThrottle throttle;
  private final WriteMetrics metrics;
  private final RouteReaders readers;
  private final MismatchLimit mismatches;
  private final RollbackHandler rollbacks;
  private final WriteFailureHandler failures;
  private @Nullable BatchPreparer openBatch;
  private volatile boolean sendingRejections;

  public RouteWriter(WriterContext context) {
    WritePlanSettings settings = context.settings();
    this.target = context.target();
    this.throttle = context.throttle();
    this.config = context.config();
    this.metrics = context.writeMetrics();
    this.failures = new WriteFailureHandler(context);
    this.readers = RouteReaders.of(target, config, settings, context.clock(), context.warnings());
    this.mismatches = MismatchLimit.of(context);
    this.rollbacks =
        new RollbackHandler(
            settings.condition(),
            throttle,
            new PermissionRefusals(target, config, settings.stopsAtRejection(), context.clock()));
  }

  /** The settings for plans. This is the one place where a two-way sync is plugged in. */
  public static WritePlanSettings planSettings(
      SinkConfig config, TopicRoute route, boolean stopsAtRejection) {
    return new WritePlanSettings(
        route.writeMode(),
        config.skipsUnchanged(),
        stopsAtRejection,
        config.batchSize(),
        route.table() != null
            ? new RowWriteCondition()
            : TwoWaySyncCondition.of(config).orElseGet(ExpectedRevisionCondition::new),
        new ReferenceWait(route.referenceWait()));
  }

  /** The reads and writes of so many clean events with distinct keys. */
  public static int requestsFor(int events, WriteMode mode, SinkConfig config) {
    int reads = mode == WriteMode.INSERT ? 0 : (events + Query.MAX_LIMIT - 1) / Query.MAX_LIMIT;
    return reads + (events + config.batchSize() - 1) / config.batchSize();
  }

  /** The route's form, for a writer that builds on this one. */
  public FormCache forms() {
    return readers.forms();
  }

  /** Whether maintenance has refused a call, and the form has not been read since it ended. */
  public boolean metMaintenance() {
    return failures.metMaintenance();
  }

  /** Has the form read before the next write, since maintenance refused another writer's call. */
  public void noteMaintenance() {
    failures.noteMaintenance();
  }

  @Override
  public boolean hasBatch() {
    return openBatch != null;
  }

  @Override
  public void open(List<SinkEvent> events) {
    LOG.debug("App {}: starting a batch of {} events.", appId(), events.size());
    openBatch = new BatchPreparer(events, readers);
  }

  @Override
  public void dropBatch() {
    openBatch = null;
  }

  @Override
  public int expectedRequests(int buffered) {
    int events =
        openBatch != null
            ? openBatch.eventsForNextPlan()
            : Math.min(buffered, readers.adaptiveSize().events());
    return requestsFor(
        limitedWhileFailing(Math.min(events, config.eventsPerBatch())), mode(), config);
  }

  @Override
  public boolean isSafeToReplay() {
    return mode() != WriteMode.INSERT && !sendingRejections;
  }

  @Override
  public boolean hasSetupFault() {
    return failures.hasSetupFault();
  }

  /** Converts, reads, plans and sends the next events of the open batch. */
  @Override
  public List<EventOutcome> writeNext() {
    BatchPreparer preparer = Objects.requireNonNull(openBatch);
    sendingRejections = false;
    try {
      return failures.run(() -> write(preparer), preparer::forget);
    } catch (AppSetupException e) {
      // Whoever mends the set-up may change the form before the next try.
      readers.forms().expire();
      throw e;
    }
  }

  private List<EventOutcome> write(BatchPreparer preparer) {
    EventBatch batch = preparer.convertEvents();
    int events = limitedWhileFailing(batch.eventsForNextPlan());
    try {
      Optional<WritePlan> stillWaiting = preparer.planIfFirstEventWaits(batch, events);
      if (stillWaiting.isPresent()) {
        return finish(batch, stillWaiting.get());
      }
      preparer.readCurrentRecords(batch, Math.max(events, batch.eventsInLostPlans()));
      if (formChangedInMaintenance(preparer)) {
        return List.of();
      }
      Optional<WritePlan> lostPlan = batch.findLostPlan();
      if (lostPlan.isPresent()) {
        LOG.info(
            "App {}: the records show that the write whose response was lost took effect.",
            appId());
        return finish(batch, lostPlan.get());
      }
      Optional<WritePlan> plan = plan(preparer, batch, events);
      return plan.isPresent() && send(preparer, batch, plan.get())
          ? finish(batch, plan.get())
          : List.of();
    } catch (KintoneException e) {
      // A key that was renamed or is no longer unique shows first as a bad request.
      if ((e.reason() == FailureReason.QUERY || e.reason() == FailureReason.REQUEST)
          && preparer.formChanged()) {
        return List.of();
      } else if (e.reason() == FailureReason.LOOKUP_NOT_UNIQUE) {
        throw lookupNotUnique(batch, e);
      }
      throw e;
    }
  }

  /** Maintenance is when forms get changed, and Kintone silently ignores a field that is gone. */
  private boolean formChangedInMaintenance(BatchPreparer preparer) {
    return failures.takeMaintenance() && preparer.formChanged();
  }

  /** The next plan, or nothing if it rejects events by a form that has since changed. */
  private Optional<WritePlan> plan(BatchPreparer preparer, EventBatch batch, int events) {
    // Plain calls do not commit together, so without bulkRequests a plan is one request.
    int requests =
        target
            .permit()
            .acquire(
                failures.isFailing()
                    ? 1
                    : Math.min(config.maxRequests(), target.app().maxWritesPerCall()));
    WritePlan plan = batch.plan(events, requests);
    if (plan.rejectsAny()) {
      if (preparer.formChangedLately()) {
        return Optional.empty();
      }
      int allowed = mismatches.allowed(plan.outcomes(), appId());
      plan = allowed < plan.outcomes().size() ? batch.plan(allowed, requests) : plan;
    }
    if (LOG.isDebugEnabled()) {
      plan.describe().forEach(decision -> LOG.debug("App {}: {}", appId(), decision));
    }
    return Optional.of(plan);
  }

  /** Says whether the plan is committed. */
  private boolean send(BatchPreparer preparer, EventBatch batch, WritePlan plan) {
    if (plan.requestCount() == 0) {
      return true;
    }
    try {
      sendingRejections = plan.rejectsAny();
      target.write(plan.writes(new FileUploader(target.app(), plan)));
      return true;
    } catch (KintoneException e) {
      if (RollbackHandler.handles(e)) {
        metrics.rolledBack();
        if (e.kind() == FailureKind.RECORD) {
          throttle.recovered();
        }
        rollbacks.handle(preparer, batch, plan, e);
        return false;
      } else if (e.kind() == FailureKind.OUTCOME_UNKNOWN) {
        responseLost(batch, plan, e);
      }
      throw e;
    }
  }

  private List<EventOutcome> finish(EventBatch batch, WritePlan plan) {
    batch.committed(plan);
    metrics.committed(plan.records());
    mismatches.countFinished(plan.outcomes());
    rollbacks.committed(plan);

    if (batch.pending().isEmpty()) {
      openBatch = null;
    }
    return plan.outcomes();
  }

  private void responseLost(EventBatch batch, WritePlan plan, KintoneException failure) {
    if (mode() != WriteMode.INSERT) {
      batch.lost(plan);
    } else if (config.lostResponse() == LostResponseMode.FAIL) {
      throw new ConnectException(
          "App "
              + appId()
              + " may or may not have added "
              + plan.records()
              + " records, all or none, from "
              + plan.offsetRanges()
              + ". Restarting the task sends them again, so look in the app first, and move the offsets past them if they are there."
              + " write.mode=upsert avoids this; "
              + SinkSettings.INSERT_LOST_RESPONSE
              + "=resend accepts duplicates. "
              + failure.getMessage(),
          failure);
    }
  }

  /**
   * The looked-up forms are read only now, so that a sink with sound lookups never pays for them.
   */
  private SettingException lookupNotUnique(EventBatch batch, KintoneException failure) {
    List<String> warnings =
        LookupKeyCheck.warnings(batch.form().form(), app -> target.forOneCall(app).form());
    return new SettingException(
        target.route().app().appSetting(),
        (failure.getMessage() + " " + String.join(" ", warnings)).strip());
  }

  private int limitedWhileFailing(int events) {
    return failures.isFailing() ? Math.min(events, config.batchSize()) : events;
  }

  private WriteMode mode() {
    return target.route().writeMode();
  }

  private long appId() {
    return target.route().app().id();
  }
}
