package io.github.kintoneconnect.source.read;

import io.github.kintoneconnect.client.comment.CommentPage;
import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.common.metrics.AppMetrics;
import io.github.kintoneconnect.common.throttle.RequestPurpose;
import io.github.kintoneconnect.source.comments.CommentChange;
import io.github.kintoneconnect.source.comments.CommentProgress;
import io.github.kintoneconnect.source.comments.CommentReadPlanner;
import io.github.kintoneconnect.source.comments.RecordCommentsRead;
import io.github.kintoneconnect.source.comments.SentComments;
import io.github.kintoneconnect.source.config.CommentsConfig;
import io.github.kintoneconnect.source.deletes.IdSet;
import io.github.kintoneconnect.source.message.CommentMessages;
import io.github.kintoneconnect.source.report.CommentReporter;
import io.github.kintoneconnect.source.scan.ReadPosition;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.stream.Stream;
import org.apache.kafka.connect.source.SourceRecord;
import org.jspecify.annotations.Nullable;

/**
 * Reads one app's comments, a request at a time, between the reads of its records. It has a backoff
 * of its own and never fails the app: a fault that concerns records too shows at their next read.
 */
final class CommentReader {
  private static final Duration FIRST_RETRY = Duration.ofSeconds(1);
  private static final Duration LONGEST_RETRY = Duration.ofMinutes(1);
  private static final Duration LONGEST_RETRY_WHILE_OFF = Duration.ofMinutes(10);

  /** After so many, a record is left to the next walk, so that it cannot hold up all others. */
  private static final int MAX_TRIES = 8;

  /** How often progress is noted for some later message to store, when no comment is found. */
  private static final Duration NOTE_INTERVAL = Duration.ofMinutes(5);

  private final AppReadContext context;
  private final Clock clock;
  private final SentComments sent;
  private final CommentReadPlanner planner;
  private final CommentedRecordIds records;
  private final CommentSender sender;
  private final CommentReporter reporter;
  private @Nullable RunningRead running;
  private Duration backoff = Duration.ZERO;
  private Instant retryAt = Instant.EPOCH;
  private int tries;
  private Instant notedAt = Instant.EPOCH;

  private record RunningRead(RecordCommentsRead read, DetachableCall<CommentPage> call) {}

  CommentReader(AppReadContext context, CommentsConfig config, AppMetrics metrics) {
    this.context = context;
    this.clock = context.clock();
    this.sent = new SentComments(context.state());
    this.planner =
        new CommentReadPlanner(
            config.allowance(), CommentProgress.load(context.state()), clock.instant());
    this.records = new CommentedRecordIds(context);
    this.reporter = new CommentReporter(context.config().id(), clock, metrics);
    this.sender =
        new CommentSender(
            context, sent, new CommentMessages(context.config(), config.topic()), reporter);
    reporter.starting(config.topic(), planner.progress(clock.instant()), sent.size());
    if (CommentProgress.load(context.state()).isEmpty()) {
      noteProgress();
    }
  }

  /** Takes the records that have been sent as changes. */
  void changed(List<Long> ids) {
    planner.changed(ids);
    records.changed(ids);
  }

  /** How long until there is something to do at this position. Empty if that depends on records. */
  Optional<Duration> waitBeforeStep(ReadPosition position) {
    if (running != null || sender.hasMessages(position)) {
      return Optional.of(Duration.ZERO);
    }
    Optional<IdSet> ids = records.at(position);
    if (ids.isPresent() && context.signals().hasCommentedRecords()) {
      // Anyone can forge a webhook, so it cannot make a record outside the filter known.
      planner.signalled(
          context.signals().takeCommentedRecords().stream().filter(ids.get()::contains).toList());
    }
    Instant now = clock.instant();
    if (ids.filter(planner::walkIsAtItsEnd).isPresent()) {
      return Optional.of(Duration.ZERO);
    }
    Optional<Instant> walkDue =
        ids.isPresent() || records.listingIsDue()
            ? Optional.of(planner.walkDue(now))
            : Optional.empty();
    Duration forBudget = context.throttle().budget().waitForReserve(1, RequestPurpose.COMMENTS);
    reporter.slowed(!forBudget.isZero() || planner.isOverAllowance(now));
    return Stream.concat(planner.promptReadDue(now).stream(), walkDue.stream())
        .min(Comparator.naturalOrder())
        .map(
            due ->
                Collections.max(
                    List.of(
                        Duration.between(now, due),
                        Duration.between(now, retryAt),
                        forBudget,
                        context.throttle().waitForBackoff())));
  }

  /** Makes at most one request, and returns the messages that are ready. */
  List<SourceRecord> step(ReadPosition position, Executor threads) {
    if (running != null) {
      awaitPage(running);
    } else if (!sender.hasMessages(position)) {
      request(position, threads);
    }
    List<SourceRecord> messages = sender.send(position);
    Instant now = clock.instant();
    if (!now.isBefore(notedAt.plus(NOTE_INTERVAL))) {
      noteProgress();
    }
    reporter.progress(planner, planner.progress(now), records.at(position).orElse(IdSet.EMPTY));
    return messages;
  }

  private void request(ReadPosition position, Executor threads) {
    Instant now = clock.instant();
    Optional<IdSet> ids = records.at(position);
    boolean isTurnOfWalk = (ids.isPresent() || records.listingIsDue()) && planner.isTurnOfWalk(now);
    if (ids.filter(planner::walkIsAtItsEnd).isPresent()) {
      walkOn(ids.get(), threads);
    } else if (planner.mayReadPromptly(now) && !isTurnOfWalk) {
      begin(planner.promptRead(), threads);
    } else if (records.listingIsDue()) {
      listRecords();
    } else {
      ids.ifPresent(known -> walkOn(known, threads));
    }
  }

  private void walkOn(IdSet ids, Executor threads) {
    boolean wasFirst = planner.walk().isFirst();
    Optional<RecordCommentsRead> read = planner.walkRead(ids, clock.instant());
    if (read.isPresent()) {
      begin(read.get(), threads);
      return;
    }
    records.walkEnded();
    reporter.walkEnded(wasFirst, sent.size(), planner.walk().expectedTime(ids));
    if (wasFirst) {
      noteProgress();
    }
  }

  private void listRecords() {
    planner.requestMade(true, clock.instant());
    try {
      records.listMore();
      backoff = Duration.ZERO;
    } catch (KintoneException e) {
      reportAndBackOff(e);
    }
  }

  private void begin(RecordCommentsRead read, Executor threads) {
    planner.requestMade(read.isOfWalk(), clock.instant());
    int offset = read.offset();
    running =
        new RunningRead(
            read,
            new DetachableCall<>(() -> context.app().comments(read.record(), offset), threads));
    awaitPage(running);
  }

  private void awaitPage(RunningRead current) {
    RecordCommentsRead read = current.read();
    try {
      current
          .call()
          .await()
          .ifPresent(
              page -> {
                running = null;
                backoff = Duration.ZERO;
                tries = 0;
                reporter.answered();
                read.accept(page, sent).ifPresent(changes -> finish(read, changes));
              });
    } catch (KintoneException e) {
      running = null;
      failed(read, e);
    }
  }

  private void finish(RecordCommentsRead read, List<CommentChange> changes) {
    tries = 0;
    if (changes.isEmpty()) {
      planner.finished(read);
      return;
    }
    sender.queue(
        changes,
        read.isOfWalk() && planner.walk().isFirst(),
        () -> {
          planner.finished(read);
          noteProgress();
        });
  }

  private void failed(RecordCommentsRead read, KintoneException failure) {
    String problem = String.valueOf(failure.getMessage());
    if (failure.reason() == FailureReason.COMMENTS_OFF) {
      reporter.turnedOff();
      backOff(LONGEST_RETRY_WHILE_OFF);
    } else if (failure.reason() == FailureReason.NO_SUCH_RECORD
        || failure.reason() == FailureReason.PERMISSION) {
      // A lost permission looks the same as a deletion, so the deletion check decides.
      reporter.recordUnreadable(read.record(), problem);
      finish(read, List.of());
    } else {
      reportAndBackOff(failure);
      if (++tries >= MAX_TRIES) {
        reporter.gaveUp(read.record(), problem);
        finish(read, List.of());
      }
    }
  }

  private void reportAndBackOff(KintoneException failure) {
    // A task that stops interrupts its steps and cancels their calls, which is no failure.
    if (!Thread.currentThread().isInterrupted()) {
      reporter.failed(String.valueOf(failure.getMessage()));
    }
    backOff(LONGEST_RETRY);
  }

  private void backOff(Duration longest) {
    backoff =
        Collections.min(List.of(backoff.isZero() ? FIRST_RETRY : backoff.multipliedBy(2), longest));
    retryAt = clock.instant().plus(backoff);
  }

  private void noteProgress() {
    notedAt = clock.instant();
    planner.progress(notedAt).store(context.state());
  }
}
