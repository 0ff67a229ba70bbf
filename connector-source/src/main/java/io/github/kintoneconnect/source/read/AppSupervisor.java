package io.github.kintoneconnect.source.read;

import io.github.kintoneconnect.client.KintoneClient;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.common.config.AppFailureMode;
import io.github.kintoneconnect.common.config.CommonConfig;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.metrics.AppMetrics;
import io.github.kintoneconnect.common.throttle.AppFailureState;
import io.github.kintoneconnect.source.config.AppConfig;
import io.github.kintoneconnect.source.delivery.TrackedSourceRecord;
import io.github.kintoneconnect.source.discovery.AppDiscovery;
import io.github.kintoneconnect.source.offset.SegmentedOffsets;
import io.github.kintoneconnect.source.offset.StoredOffset;
import io.github.kintoneconnect.source.report.StateReporter;
import io.github.kintoneconnect.source.signal.SignalInbox;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.connect.errors.ConnectException;
import org.apache.kafka.connect.source.SourceRecord;

/**
 * Runs one app's {@link AppReader}. It sends heartbeats while the reader has no messages, and
 * applies {@code app.failure.mode} when the reader fails. One thread uses it at a time.
 */
public final class AppSupervisor {
  private final AppReadContext context;
  private final AppFailureState failure;
  private final HeartbeatTimer heartbeats;
  private final StateReporter stateReporter;
  private final CommentTurns comments;
  private final boolean isolates;
  private AppReader reader;

  /** The state after the last step that succeeded. A step that fails hands over no messages. */
  private StoredOffset checkpoint;

  public AppSupervisor(
      AppConfig config,
      CommonConfig common,
      KintoneClient client,
      SegmentedOffsets offsets,
      SignalInbox signals,
      Clock clock,
      AppMetrics metrics) {
    StoredOffset offset = offsets.stored();
    this.context = AppReadContext.create(config, common, client, offsets, signals, clock, metrics);
    this.stateReporter = new StateReporter(offsets, metrics);
    this.failure = new AppFailureState(config.id(), clock, metrics);
    this.isolates = config.app().failureMode() == AppFailureMode.ISOLATE;
    this.reader = new AppReader(context, offset);
    this.heartbeats =
        new HeartbeatTimer(
            config, clock, reader.position().isEmpty(), signals.allowsUnaskedHeartbeats());
    this.comments = new CommentTurns(context, metrics);
    this.checkpoint = offset;
    offset.usage().ifPresent(context.throttle().budget()::resume);
    context.scans().starting(offset);
  }

  /** How long until the next step may run. */
  Duration waitBeforeStep() {
    Duration untilRead = waitBeforeRead();
    return heartbeats
        .waitBeforeNext()
        .filter(wait -> wait.compareTo(untilRead) < 0)
        .orElse(untilRead);
  }

  private Duration waitBeforeRead() {
    Duration untilRetry = failure.waitBeforeNextTry();
    return untilRetry.isZero() ? comments.waitBeforeStep(reader) : untilRetry;
  }

  /**
   * Takes one step, and returns the messages that are ready.
   *
   * @param spareThreads run the calls for a scan's next pages while this one is converted
   * @throws ConnectException if the task must fail
   */
  List<SourceRecord> step(ReadAheadThreads spareThreads) {
    SegmentedOffsets offsets = context.offsets();
    offsets.beginStep(
        reader.position().map(position -> position.emittedIds().byteSize()).orElse(0));
    List<SourceRecord> messages = new ArrayList<>(nextMessages(spareThreads));
    noteLastOffset(messages);
    if (offsets.needsHeartbeat()) {
      messages.addAll(heartbeats.send(reader.offset()));
      noteLastOffset(messages);
    }
    stateReporter.update();
    return messages;
  }

  private void noteLastOffset(List<SourceRecord> messages) {
    if (!messages.isEmpty()) {
      TrackedSourceRecord.peekOffset(messages.get(messages.size() - 1))
          .ifPresent(context.offsets()::sent);
    }
  }

  private List<SourceRecord> nextMessages(ReadAheadThreads spareThreads) {
    boolean onlyHeartbeat = heartbeats.isDue() && !waitBeforeRead().isZero();
    List<SourceRecord> messages = onlyHeartbeat ? List.of() : read(spareThreads);
    boolean commandEnded = reader.takeEndedCommand();
    if (!messages.isEmpty()) {
      heartbeats.messageSent();
      return messages;
    }
    boolean due =
        heartbeats.isDue()
            || (commandEnded && heartbeats.storesSignals())
            || (heartbeats.awaitsFirstOffset() && !waitBeforeRead().isZero());
    return due ? heartbeats.send(reader.offset()) : List.of();
  }

  /**
   * Whether the app has failed in a way that must fail a task with no other app. A discovered app
   * that is deleted or hidden has not, since the next listing takes it from the task. Nor has one
   * that a setting does not fit, since it may be new and still being built.
   */
  boolean countsAsFailed() {
    return failure
        .cause()
        .filter(
            cause ->
                !context.config().discovered()
                    || !(AppDiscovery.isOutOfSight(cause) || cause instanceof SettingException))
        .isPresent();
  }

  /** Why the app is isolated, if it is. */
  Optional<RuntimeException> failure() {
    return failure.cause();
  }

  private List<SourceRecord> read(ReadAheadThreads spareThreads) {
    try {
      Optional<List<SourceRecord>> ofComments = comments.stepIfDue(reader, spareThreads.executor());
      if (ofComments.isPresent()) {
        return ofComments.get();
      }
      List<SourceRecord> messages = reader.step(spareThreads);
      comments.afterRecordStep(reader);
      if (isolates) {
        checkpoint = reader.checkpoint();
        if (!messages.isEmpty() || reader.hasReadWholePage()) {
          failure.recovered();
        }
      }
      return messages;
    } catch (KintoneException | SettingException | ConnectException e) {
      if (!isolates) {
        throw taskFailure(e);
      }
      reader.abandon();
      context.offsets().abandonStep();
      reader = new AppReader(context, checkpoint);
      context.throttle().forgetOutage();
      failure.failed(e);
      return List.of();
    }
  }

  private ConnectException taskFailure(RuntimeException cause) {
    return cause instanceof ConnectException explained
        ? explained
        : new ConnectException(
            "Stopped reading app "
                + context.config().id()
                + ". "
                + cause.getMessage()
                + " Nothing is lost: correct this and restart the task.",
            cause);
  }
}
