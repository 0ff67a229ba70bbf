package io.github.kintoneconnect.source.read;

import io.github.kintoneconnect.client.error.FailureKind;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.common.throttle.RequestPurpose;
import io.github.kintoneconnect.common.throttle.RequestThrottle;
import io.github.kintoneconnect.source.keys.KeyOwnerList;
import io.github.kintoneconnect.source.offset.OffsetFormat;
import io.github.kintoneconnect.source.offset.StoredOffset;
import io.github.kintoneconnect.source.plan.StartingPoint;
import io.github.kintoneconnect.source.scan.MessageOperation;
import io.github.kintoneconnect.source.scan.ReadPosition;
import io.github.kintoneconnect.source.scan.RecordScan;
import io.github.kintoneconnect.source.tables.TableRowTracker;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.connect.source.SourceRecord;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads one app, a step at a time, and never sleeps. A step reads the form if that is due, or else
 * has the {@link ChangeFinder} make one request. Then {@link PendingMessages} builds the messages
 * for what was found.
 */
final class AppReader {
  private static final Logger LOG = LoggerFactory.getLogger(AppReader.class);

  private final AppReadContext context;
  private final RequestThrottle throttle;
  private final FormChangeDetector forms;
  private final StartingPoint startingPoint;
  private final BusinessKeyTracker keys;
  private final TableRowTracker tables;
  private final ChangeFinder changes;
  private @Nullable PendingMessages pending;
  private boolean hasFoundChanges;
  private final List<Long> changedRecords = new ArrayList<>();

  AppReader(AppReadContext context, StoredOffset offset) {
    this.context = context;
    this.throttle = context.throttle();
    this.forms = context.forms();
    this.startingPoint = offset.startingPoint();
    this.keys = new BusinessKeyTracker(context.config(), context.state());
    this.tables =
        new TableRowTracker(context.config(), context.state(), startingPoint, context.rows());
    this.changes = new ChangeFinder(context, startingPoint, keys, tables);
  }

  /** How long until the next step may run. */
  Duration waitBeforeStep() {
    if (forms.isDue()) {
      return throttle.waitBefore(FormMapping.REQUESTS, RequestPurpose.BACKLOG);
    }
    return pending != null || tables.retired().haveRows()
        ? throttle.waitBefore(0, RequestPurpose.BACKLOG)
        : changes.waitBeforeRequest();
  }

  /**
   * Makes the next request, and returns the messages that are ready. A failure that can pass starts
   * a backoff. After any other, this reader must not be used again.
   *
   * @param spareThreads run the calls for a scan's next pages while this one is converted
   */
  List<SourceRecord> step(ReadAheadThreads spareThreads) {
    List<SourceRecord> out = new ArrayList<>();
    try {
      if (forms.isDue()) {
        readForm();
      } else if (tables.retired().haveRows()) {
        RetiredRowDeletions.buildInto(out, context, tables.retired(), position().orElseThrow());
        forgetFormerKeys();
      } else if (pending == null) {
        changes.findNext().ifPresent(this::queue);
        prefetchNextPage(spareThreads);
      }
      buildMessages(out);
      if (forms.isDue() && pending != null && waitBeforeStep().isZero()) {
        // Finishing now keeps the page from staying in memory while other apps have their turns.
        readForm();
        buildMessages(out);
      }
    } catch (KintoneException e) {
      backOffOrThrow(e);
    }
    return out;
  }

  /** The position that covers the messages built so far, and no others. */
  Optional<ReadPosition> position() {
    return pending != null ? Optional.of(pending.reached()) : changes.position();
  }

  /** The offset of that position, if it can be stored. */
  Optional<Map<String, Object>> offset() {
    return position()
        .filter(OffsetFormat::canWrite)
        .map(
            position ->
                context
                    .barrier()
                    .withoutRecord(
                        context.offsets().at(() -> position, throttle.budget().usage())));
  }

  /** The position from which a new reader would go on where this one is. */
  StoredOffset checkpoint() {
    return new StoredOffset(
        position().<StartingPoint>map(StartingPoint.Stored::new).orElse(startingPoint),
        Optional.empty(),
        KeyOwnerList.NONE);
  }

  /** The position, if all that was found has been sent, the form is known, and it can be stored. */
  Optional<ReadPosition> settledPosition() {
    return pending != null || forms.isDue()
        ? Optional.empty()
        : changes.position().filter(OffsetFormat::canWrite);
  }

  /** The records that were found changed since the last call, if the app's comments are read. */
  List<Long> takeChangedRecords() {
    List<Long> ids = List.copyOf(changedRecords);
    changedRecords.clear();
    return ids;
  }

  /** Whether an answer has been dealt with to its end, which shows that the app's set-up works. */
  boolean hasReadWholePage() {
    return hasFoundChanges && pending == null;
  }

  /** Whether a command has ended since the last call, and all its messages have been built. */
  boolean takeEndedCommand() {
    return pending == null && changes.takeEndedCommand();
  }

  /** Ends this reader after a failure. The next one starts by reading the form. */
  void abandon() {
    changes.discardPrefetch();
    forms.reset();
  }

  private void queue(ChangeFinder.FoundChanges found) {
    hasFoundChanges |= found.fromScan();
    if (found.batch().op() == MessageOperation.CHANGE && context.config().comments().isPresent()) {
      changedRecords.addAll(found.batch().ids());
    }
    if (!found.batch().ids().isEmpty()) {
      pending = new PendingMessages(context, found, keys, tables);
    }
  }

  /** Not if the form or files are to be read first, as only pages are read side by side. */
  private void prefetchNextPage(ReadAheadThreads spareThreads) {
    if (!forms.isDue() && !throttle.inOutage() && context.config().format().attachments() == null) {
      changes.prefetch(spareThreads);
    }
  }

  private void readForm() {
    changes.awaitPrefetch();
    boolean changed = forms.read();
    throttle.recovered();

    if (changed) {
      changes.discardPrefetch();
    }
    if (pending != null && changed) {
      // The records in hand may be from before the change or after it, so they are read again.
      changes.rewind(pending.reached());
      pending = null;
    } else if (pending != null) {
      pending.confirmForm();
    }
    if (tables.follow(forms.mapping().messages()) && context.config().readPlan().snapshots()) {
      LOG.info(
          "App {} is read again, to fill the topic of a new or renamed table.",
          context.config().id());
      position().ifPresent(position -> changes.rewind(position.with(RecordScan.SNAPSHOT)));
      pending = null;
    }
    forgetFormerKeys();
  }

  /**
   * After a change of {@code key.field}, once the rows under the old keys have their tombstones.
   */
  private void forgetFormerKeys() {
    if (!tables.retired().haveRows()) {
      keys.forgetOtherField();
    }
  }

  private void buildMessages(List<SourceRecord> out) {
    if (pending != null && !forms.isDue()) {
      int before = out.size();
      try {
        pending.buildInto(out);
      } finally {
        // Only a whole record ends an outage: its first file is downloaded again at every try.
        if (out.size() > before) {
          throttle.recovered();
        }
      }
      pending = pending.isDone() ? null : pending;
    }
  }

  private void backOffOrThrow(KintoneException failure) {
    if (failure.kind() != FailureKind.RETRIABLE) {
      throw failure;
    }
    // A task that stops interrupts its steps and cancels their calls, which is no outage.
    if (!Thread.currentThread().isInterrupted()) {
      throttle.backOff(
          failure,
          failure.getMessage()
              + (failure.getCause() instanceof InterruptedIOException
                  ? " If the app's records are very large, lower page.size or raise kintone.request.timeout.ms."
                  : ""));
    }
  }
}
