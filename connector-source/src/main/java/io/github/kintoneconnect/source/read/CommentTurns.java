package io.github.kintoneconnect.source.read;

import io.github.kintoneconnect.common.metrics.AppMetrics;
import io.github.kintoneconnect.source.scan.ReadPosition;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;
import org.apache.kafka.connect.source.SourceRecord;

/** Gives an app's {@link CommentReader}, if it has one, the steps that its records do not need. */
final class CommentTurns {
  private final Optional<CommentReader> comments;

  /**
   * In a task with many apps, the next poll may be due whenever an app's turn comes. So comments
   * get the one step after records have caught up.
   */
  private boolean recordsJustCaughtUp;

  CommentTurns(AppReadContext context, AppMetrics metrics) {
    this.comments =
        context.config().comments().map(config -> new CommentReader(context, config, metrics));
  }

  /** How long until the next step, for records or for comments. */
  Duration waitBeforeStep(AppReader records) {
    Duration forRecords = records.waitBeforeStep();
    return forRecords.isZero()
        ? forRecords
        : waitForComments(records)
            .filter(wait -> wait.compareTo(forRecords) < 0)
            .orElse(forRecords);
  }

  /** The messages of a step for comments. Empty if this step is for records. */
  Optional<List<SourceRecord>> stepIfDue(AppReader records, Executor threads) {
    if (comments.isEmpty()) {
      return Optional.empty();
    }
    boolean recordsAreDue = records.waitBeforeStep().isZero();
    boolean isOwed = recordsJustCaughtUp;
    recordsJustCaughtUp = false;
    if ((isOwed || !recordsAreDue)
        && waitForComments(records).filter(Duration::isZero).isPresent()) {
      ReadPosition position = records.settledPosition().orElseThrow();
      return Optional.of(comments.get().step(position, threads));
    }
    // What made this step due may have passed since, and the records must not be read early for it.
    return recordsAreDue ? Optional.empty() : Optional.of(List.of());
  }

  void afterRecordStep(AppReader records) {
    comments.ifPresent(
        reader -> {
          reader.changed(records.takeChangedRecords());
          recordsJustCaughtUp = !records.waitBeforeStep().isZero();
        });
  }

  private Optional<Duration> waitForComments(AppReader records) {
    return comments.flatMap(reader -> records.settledPosition().flatMap(reader::waitBeforeStep));
  }
}
