package io.github.kintoneconnect.source.read;

import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.client.record.RecordPage;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.throttle.RequestPurpose;
import io.github.kintoneconnect.source.deletes.EmittedIds;
import io.github.kintoneconnect.source.offset.OffsetFormat;
import io.github.kintoneconnect.source.plan.DeletionHoldPolicy;
import io.github.kintoneconnect.source.plan.ReadPlanner;
import io.github.kintoneconnect.source.plan.ReadRequest;
import io.github.kintoneconnect.source.plan.ScheduledRead;
import io.github.kintoneconnect.source.plan.ServerClock;
import io.github.kintoneconnect.source.plan.StartingPoint;
import io.github.kintoneconnect.source.scan.ChangeBatch;
import io.github.kintoneconnect.source.scan.MessageOperation;
import io.github.kintoneconnect.source.scan.ReadPosition;
import io.github.kintoneconnect.source.scan.RecordScan;
import io.github.kintoneconnect.source.scan.RecordVersion;
import io.github.kintoneconnect.source.scan.ScanPage;
import io.github.kintoneconnect.source.tables.TableRowTracker;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.connect.errors.ConnectException;

/**
 * Makes the request that the {@link ReadPlanner} asks for, checks the answer, and has the planner
 * say which records to emit.
 */
final class ChangeFinder {
  private final AppReadContext context;
  private final Clock clock;
  private final FormChangeDetector forms;
  private final BusinessKeyTracker keys;
  private final TableRowTracker tables;
  private final ReadPlanner planner;
  private final PageFetcher fetcher;
  private final SignalledReads signals;
  private final ServerClock serverClock = new ServerClock();
  private final boolean hasNoOffset;

  /** The records to emit, and the page that holds their values. */
  record FoundChanges(ChangeBatch batch, List<KintoneRecord> records, boolean fromScan) {}

  ChangeFinder(
      AppReadContext context,
      StartingPoint startingPoint,
      BusinessKeyTracker keys,
      TableRowTracker tables) {
    this.tables = tables;
    this.context = context;
    this.clock = context.clock();
    this.forms = context.forms();
    this.keys = keys;
    this.planner =
        new ReadPlanner(context.config().readPlan(), startingPoint, keys.index(), clock.instant());
    this.fetcher = new PageFetcher(context, this::query);
    this.signals = new SignalledReads(context, planner);
    this.hasNoOffset = startingPoint instanceof StartingPoint.Fresh;
  }

  Optional<ReadPosition> position() {
    return planner.position();
  }

  Duration waitBeforeRequest() {
    return signals.waitBeforeStep(waitForPlanner());
  }

  /** Whether a command has ended since the last call, which an offset must then record. */
  boolean takeEndedCommand() {
    return signals.takeEndedCommand();
  }

  private Duration waitForPlanner() {
    Instant now = clock.instant();
    ScheduledRead next = planner.next(now);
    if (fetcher.hasPrefetch(next.request())) {
      return Duration.ZERO;
    }
    if (next.due().isAfter(now)) {
      return Duration.between(now, next.due());
    }
    return next.request() instanceof ReadRequest.EmitDeletions
        ? Duration.ZERO
        : context
            .throttle()
            .waitBefore(1, next.backlog() ? RequestPurpose.BACKLOG : RequestPurpose.ROUTINE);
  }

  /** Empty if the answer cannot be used, or the form must be read first. */
  Optional<FoundChanges> findNext() {
    tables.uncommitted().nextRequest();
    signals.acceptCommands();
    Optional<FoundChanges> found =
        signals.takeTurn(() -> waitForPlanner().isZero()) ? signals.step() : readAsPlanned();
    found.ifPresent(changes -> checkIdsFit(changes.batch().end().emittedIds()));
    return found;
  }

  private Optional<FoundChanges> readAsPlanned() {
    ReadRequest request = planner.next(clock.instant()).request();
    return request instanceof ReadRequest.EmitDeletions
        ? Optional.of(endDeletionCheck())
        : fetch(request).flatMap(answer -> examine(request, answer));
  }

  /** Begins the calls for the next pages, if a scan is under way. */
  void prefetch(ReadAheadThreads spare) {
    // A page from before the scan's first answer could lack changes that the next scan skips.
    if (planner.position().map(ReadPosition::scan).map(RecordScan::horizon).isEmpty()) {
      return;
    }
    ReadRequest next = planner.next(clock.instant()).request();
    // A snapshot asks the throttle itself, for each of its calls.
    if (next instanceof ReadRequest.SnapshotPage
        || context.throttle().waitBefore(1, RequestPurpose.BACKLOG).isZero()) {
      fetcher.prefetch(next, spare);
    }
  }

  void awaitPrefetch() {
    fetcher.awaitPrefetch();
  }

  void discardPrefetch() {
    fetcher.discardPrefetch();
  }

  /** Goes back to a position inside the last batch, whose later records are then read again. */
  void rewind(ReadPosition earlier) {
    planner.rewind(earlier);
    tables.uncommitted().scanRewound();
    fetcher.discardPrefetch();
  }

  private FoundChanges endDeletionCheck() {
    ReadPosition before = planner.position().orElseThrow();
    ChangeBatch batch = planner.emitDeletions(clock.instant());
    planner
        .finishedCheck()
        .ifPresent(outcome -> context.deletionChecks().finished(outcome, batch.end().emittedIds()));
    planner
        .finishedCheck()
        .filter(outcome -> outcome.decision() == DeletionHoldPolicy.Decision.EMIT)
        .ifPresent(outcome -> tables.uncommitted().deletionCheckEnded());
    if (batch.end().signals().confirmedIds().isEmpty()) {
      signals.deletionCheckEnded(before.signals(), before.emittedIds().missing());
    }
    return new FoundChanges(batch, List.of(), false);
  }

  private Query query(ReadRequest request) {
    Query query = forms.mapping().query(request);
    return context.scans().wantsCount(request) ? query.withCount() : query;
  }

  /** A whole answer, or none. */
  private Optional<PageFetcher.Answer> fetch(ReadRequest request) {
    Optional<PageFetcher.Answer> answer;
    try {
      answer = fetcher.fetch(request);
    } catch (KintoneException e) {
      if (e.reason() == FailureReason.QUERY) {
        forms.rereadOrFail(e);
        return Optional.empty();
      }
      if (request.isDeletionCheck()) {
        planner.postponeDeletionCheck(clock.instant());
      }
      throw e;
    }
    if (answer.isEmpty()) {
      return answer;
    }
    Optional<String> problem = ResponseValidator.whyPartial(request, answer.get().page());
    if (problem.isPresent()) {
      rejectPartialAnswer(request, problem.get());
      return Optional.empty();
    }
    context.throttle().recovered();
    return answer;
  }

  private void rejectPartialAnswer(ReadRequest request, String problem) {
    context.scans().partialAnswer();
    if (request.isDeletionCheck()) {
      planner.postponeDeletionCheck(clock.instant());
      context.deletionChecks().postponed(problem);
    } else {
      context.throttle().backOff(problem);
    }
  }

  private Optional<FoundChanges> examine(ReadRequest request, PageFetcher.Answer answer) {
    RecordPage records = answer.page();
    Optional<List<RecordVersion>> versions =
        ResponseValidator.versions(context.config().id(), request, records, forms.mapping());
    List<KintoneRecord> keysToLearn =
        request instanceof ReadRequest.CountIds count && count.learnsKeys()
            ? records.records()
            : List.of();
    Optional<SettingException> hiddenField =
        versions.isEmpty()
            ? Optional.of(forms.mapping().updatedTimeHidden())
            : keysToLearn.stream().flatMap(record -> keys.hiddenIn(record).stream()).findFirst();
    if (hiddenField.isPresent()) {
      forms.rereadOrFail(hiddenField.get());
      return Optional.empty();
    }
    ScanPage page =
        serverClock
            .date(
                versions.orElseThrow(),
                records.totalCount().orElse(0),
                records.serverTime(),
                answer.sent(),
                answer.received())
            .afterRepeating(answer.repeated());
    ChangeBatch batch = planner.answer(request, page, clock.instant());
    report(request, answer, page, batch);
    if (!batch.ids().isEmpty()) {
      forms.compareTypes(records);
      // A snapshot looks once, so that its cost does not grow with the time that it takes.
      if (batch.op() == MessageOperation.CHANGE
          || request.equals(new ReadRequest.SnapshotPage(0))) {
        forms.rereadIfOld();
      }
    }
    keys.learn(keysToLearn, forms.mapping().messages(), batch.end().emittedIds());
    keysToLearn.stream()
        .filter(record -> batch.end().emittedIds().live().contains(record.id()))
        .forEach(tables::learn);
    if ((request instanceof ReadRequest.ChangesPage || request instanceof ReadRequest.SnapshotPage)
        && batch.end().scan() == null) {
      tables.uncommitted().scanEnded();
    }
    // A table that is removed or renamed changes no record.
    if (request instanceof ReadRequest.ChangesPage
        && context.config().selection().tableTopics().isPresent()) {
      forms.rereadIfOld();
    }
    return Optional.of(new FoundChanges(batch, records.records(), !request.isDeletionCheck()));
  }

  private void report(
      ReadRequest request, PageFetcher.Answer answer, ScanPage page, ChangeBatch batch) {
    if (answer.page().serverTime().isEmpty()) {
      context.scans().answerWithoutDate();
    }
    context.scans().skipped(batch.skipped());
    switch (request.kind()) {
      case SNAPSHOT_PAGE, CHANGES_PAGE ->
          context.scans().pageRead(page, batch, answer.sent(), planner.deferred());
      case NEWEST_RECORD -> {
        if (hasNoOffset) {
          context.scans().startedFromThePresent(batch.end().since());
        }
      }
      case COUNT_IDS ->
          context.deletionChecks().counted(((ReadRequest.CountIds) request).range(), page.total());
      case RECORDS_BY_ID, EMIT_DELETIONS -> {}
    }
  }

  private void checkIdsFit(EmittedIds emittedIds) {
    if (emittedIds.byteSize() > OffsetFormat.MAX_ID_BYTES) {
      throw new ConnectException(
          "The "
              + emittedIds.size()
              + " record ids of app "
              + context.config().id()
              + " are too scattered to fit an offset: they take more than "
              + OffsetFormat.MAX_ID_BYTES
              + " bytes. Nothing is lost. Set deletes.interval.ms=0 to go on without deletions, or split the app between connectors with filters on $id.");
    }
    context.deletionChecks().idsStored(emittedIds);
  }
}
