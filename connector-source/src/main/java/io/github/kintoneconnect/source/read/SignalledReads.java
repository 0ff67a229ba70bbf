package io.github.kintoneconnect.source.read;

import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.client.record.RecordPage;
import io.github.kintoneconnect.common.throttle.RequestPurpose;
import io.github.kintoneconnect.source.deletes.IdSet;
import io.github.kintoneconnect.source.plan.HintFollower;
import io.github.kintoneconnect.source.plan.ReadPlanSettings;
import io.github.kintoneconnect.source.plan.ReadPlanner;
import io.github.kintoneconnect.source.plan.ReadRequest;
import io.github.kintoneconnect.source.plan.RecordHints;
import io.github.kintoneconnect.source.read.ChangeFinder.FoundChanges;
import io.github.kintoneconnect.source.scan.ReadPosition;
import io.github.kintoneconnect.source.scan.SignalProgress;
import io.github.kintoneconnect.source.signal.SignalInbox;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/**
 * Does what an app's signals ask, between its scans and deletion checks. It takes turns with them,
 * and spends only the requests that they can spare.
 */
final class SignalledReads {
  /** Polls alone can use up the budget. A snapshot then still gets a page for so many of them. */
  private static final int POLLS_FOR_A_PAGE = 10;

  /** What a look can lead to, and a poll and a deletion check that fall due right after it. */
  private static final int SPARE_REQUESTS = 8;

  private final AppReadContext context;
  private final Clock clock;
  private final ReadPlanSettings settings;
  private final SignalInbox inbox;
  private final ReadPlanner planner;
  private final HintFollower hints;
  private final RequestedSnapshotReader snapshots;
  private Instant lastSnapshotStep;
  private int acceptedCommands;
  private boolean tookLastTurn;
  private boolean hasNewSnapshot;
  private boolean hasEndedCommand;

  SignalledReads(AppReadContext context, ReadPlanner planner) {
    this.context = context;
    this.clock = context.clock();
    this.settings = context.config().readPlan();
    this.inbox = context.signals();
    this.planner = planner;
    this.hints = new HintFollower(settings, planner);
    this.snapshots = new RequestedSnapshotReader(context);
    this.lastSnapshotStep = clock.instant();
  }

  /** The wait for the next step: the given one of the planner, unless signals need one sooner. */
  Duration waitBeforeStep(Duration plannerWait) {
    if (!isBetweenReads()) {
      return plannerWait;
    }
    if (inbox.hasCommandFor(position().signals(), acceptedCommands)) {
      return Duration.ZERO;
    }
    return Stream.of(waitBeforeLook(), waitBeforeSnapshot(), Optional.of(plannerWait))
        .flatMap(Optional::stream)
        .min(Comparator.naturalOrder())
        .orElseThrow();
  }

  /** Brings the position up to date with the inbox. Every step begins with this. */
  void acceptCommands() {
    // The step that accepted these has ended well, so they are in the app's checkpoint.
    inbox.forget(acceptedCommands);
    acceptedCommands = 0;
    if (planner.position().isEmpty()) {
      return;
    }
    SignalProgress progress = position().signals();
    if (!inbox.isInUse()) {
      progress = progress.withoutCommands();
    } else if (progress.equals(SignalProgress.NONE)) {
      progress = inbox.start();
    }
    if (isBetweenReads()) {
      SignalInbox.AcceptedCommands accepted = inbox.accept(progress);
      acceptedCommands = accepted.count();
      hasNewSnapshot |= !accepted.progress().snapshots().equals(progress.snapshots());
      progress = checkConfirmations(progress, accepted.progress());
    }
    if (!progress.equals(position().signals())) {
      planner.moveTo(position().with(progress));
    }
    context.signalReports().progress(progress);
  }

  private SignalProgress checkConfirmations(SignalProgress before, SignalProgress after) {
    if (after.confirmedIds().isEmpty()) {
      return after;
    }
    if (settings.deletesInterval().isZero()) {
      context.signalReports().nothingToConfirm(after.confirmedIds());
      hasEndedCommand = true;
      return after.confirming(List.of());
    }
    if (!after.confirmedIds().equals(before.confirmedIds())) {
      boolean worthChecking =
          after.confirmsAnyOf(position().emittedIds().missing()) || waitForBudget().isZero();
      planner.restartDeletionCheck();
      if (worthChecking) {
        planner.checkDeletionsNow(clock.instant());
      }
    }
    return after;
  }

  /** Whether this step is for signals. When the planner has work too, they alternate. */
  boolean takeTurn(BooleanSupplier plannerIsDue) {
    tookLastTurn =
        isBetweenReads()
            && (!plannerIsDue.getAsBoolean()
                || (!tookLastTurn && (isDue(waitBeforeLook()) || isDue(waitBeforeSnapshot()))));
    return tookLastTurn;
  }

  /** Makes at most one request. */
  Optional<FoundChanges> step() {
    if (isDue(waitBeforeLook())) {
      look();
    } else if (isDue(waitBeforeSnapshot())) {
      return readSnapshotPage();
    }
    return Optional.empty();
  }

  /** Notes the end of a deletion check, which has used up the confirmations in {@code before}. */
  void deletionCheckEnded(SignalProgress before, IdSet missing) {
    if (before.confirmsAnyOf(missing)) {
      context.signalReports().confirmed();
    } else if (!before.confirmedIds().isEmpty()) {
      context.signalReports().nothingToConfirm(before.confirmedIds());
    }
    hasEndedCommand |= !before.confirmedIds().isEmpty();
  }

  /** Whether a command has ended since the last call, which an offset must then record. */
  boolean takeEndedCommand() {
    boolean ended = hasEndedCommand;
    hasEndedCommand = false;
    return ended;
  }

  private void look() {
    if (!hints.isLooking()) {
      RecordHints taken = inbox.takeHints();
      context.signalReports().looking(taken);
      hints.beginLook(taken, position(), clock.instant());
      return;
    }
    List<Long> ids = hints.idsToVerify(position(), clock.instant());
    IdSet notFound = ids.isEmpty() ? IdSet.EMPTY : notFound(ids);
    planner.moveTo(hints.endLook(position(), notFound, clock.instant()));
  }

  /** Those that a whole answer lacks. */
  private IdSet notFound(List<Long> ids) {
    ReadRequest request = new ReadRequest.RecordsById(ids);
    RecordPage page;
    try {
      page =
          context
              .app()
              .records(
                  context.forms().mapping().query(request).idsOnly().limitedTo(Query.MAX_LIMIT));
    } catch (KintoneException e) {
      if (e.reason() != FailureReason.QUERY) {
        throw e;
      }
      context.forms().rereadOrFail(e);
      return IdSet.EMPTY;
    }
    if (ResponseValidator.whyPartial(request, page).isPresent()) {
      context.scans().partialAnswer();
      return IdSet.EMPTY;
    }
    context.throttle().recovered();
    List<Long> present = page.records().stream().map(KintoneRecord::id).toList();
    IdSet missing = IdSet.of(ids).filter(id -> !present.contains(id));
    context.signalReports().verified(ids, missing.size());
    return missing;
  }

  private Optional<FoundChanges> readSnapshotPage() {
    if (hasNewSnapshot) {
      // So that it has today's form, and that edits made before it are still emitted as changes.
      hasNewSnapshot = false;
      context.forms().reread("a snapshot command has come");
      planner.scanNow(clock.instant());
      return Optional.empty();
    }
    lastSnapshotStep = clock.instant();
    SignalProgress before = position().signals();
    Optional<FoundChanges> found = snapshots.readPage(position());
    found.ifPresent(changes -> planner.moveTo(changes.batch().end()));
    SignalProgress after = position().signals();
    if (after.snapshots().size() < before.snapshots().size()) {
      hasEndedCommand = true;
      context.signalReports().progress(after);
      if (before.snapshots().get(0).query().isEmpty()) {
        planner.checkDeletionsNow(clock.instant());
      }
    }
    return found;
  }

  private Optional<Duration> waitBeforeLook() {
    Instant now = clock.instant();
    Optional<Duration> wait =
        hints.due(inbox.hasHints(), now).map(due -> Duration.between(now, due));
    boolean hasWork = wait.isPresent() || !position().signals().snapshots().isEmpty();
    context.signalReports().slowed(hasWork && !waitForBudget().isZero());
    return wait.map(untilDue -> longest(untilDue, waitForBudget(), waitForThrottle(0)));
  }

  private Optional<Duration> waitBeforeSnapshot() {
    if (position().signals().snapshots().isEmpty()) {
      return Optional.empty();
    }
    Duration spare = longest(waitForBudget(), waitForThrottle(0));
    if (spare.isZero()) {
      return Optional.of(spare);
    }
    Instant overdue = lastSnapshotStep.plus(settings.pollInterval().multipliedBy(POLLS_FOR_A_PAGE));
    Duration rationed = longest(Duration.between(clock.instant(), overdue), waitForThrottle(1));
    return Optional.of(Collections.min(List.of(spare, rationed)));
  }

  private Duration waitForBudget() {
    return context.throttle().budget().waitForReserve(SPARE_REQUESTS, RequestPurpose.SIGNAL);
  }

  private Duration waitForThrottle(int requests) {
    return context.throttle().waitBefore(requests, RequestPurpose.ROUTINE);
  }

  private boolean isBetweenReads() {
    return inbox.isInUse() && planner.isBetweenReads(clock.instant());
  }

  private ReadPosition position() {
    return planner.position().orElseThrow();
  }

  private static boolean isDue(Optional<Duration> wait) {
    return wait.filter(Duration::isZero).isPresent();
  }

  private static Duration longest(Duration... waits) {
    return Collections.max(List.of(waits));
  }
}
