package io.github.kintoneconnect.sink.comment;

import io.github.kintoneconnect.client.error.ApiError;
import io.github.kintoneconnect.client.error.FailureClassifier;
import io.github.kintoneconnect.client.error.FailureKind;
import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.FieldRenames;
import io.github.kintoneconnect.sink.convert.RecordChange;
import io.github.kintoneconnect.sink.event.SinkEvent;
import io.github.kintoneconnect.sink.plan.AwaitedValue;
import io.github.kintoneconnect.sink.plan.EventOutcome;
import io.github.kintoneconnect.sink.write.AppSetupException;
import io.github.kintoneconnect.sink.write.BatchWriter;
import io.github.kintoneconnect.sink.write.FormCache;
import io.github.kintoneconnect.sink.write.MismatchLimit;
import io.github.kintoneconnect.sink.write.RecordsByKey;
import io.github.kintoneconnect.sink.write.WriteFailureHandler;
import io.github.kintoneconnect.sink.write.WriterContext;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.common.TopicPartition;

/** The way of writing of {@code write.mode=comment}. Kintone takes one comment in a call. */
public final class CommentWriter implements BatchWriter {
  private static final Duration MAX_AGE = Duration.ofMinutes(5);

  private final WriterContext context;
  private final FormCache forms;
  private final CommentPoster poster;
  private final MismatchLimit mismatches;
  private final WriteFailureHandler failures;

  /** By key. Nothing if the app has no such record. */
  private final Map<String, Optional<Long>> recordIds = new HashMap<>();

  /** Records that a query found, and a call on their comments did not. */
  private final Set<Long> outOfReach = new HashSet<>();

  /** No event may overtake one that waits for its record. */
  private final Set<TopicPartition> waitingPartitions = new HashSet<>();

  private List<SinkEvent> pending = List.of();

  /** The pending events as comments, or none if they must be converted first. */
  private List<CommentEvent> comments = List.of();

  private Instant convertedAt = Instant.MIN;

  public CommentWriter(WriterContext context) {
    this.context = context;
    this.forms =
        new FormCache(
            context.target(), context.config(), context.settings().condition(), context.clock());
    this.poster = new CommentPoster(context);
    this.mismatches = MismatchLimit.of(context);
    this.failures = new WriteFailureHandler(context);
  }

  @Override
  public boolean hasBatch() {
    return !pending.isEmpty();
  }

  @Override
  public void open(List<SinkEvent> events) {
    pending = events;
    outOfReach.clear();
    waitingPartitions.clear();
    forms.newBatch();
    forget();
  }

  @Override
  public void dropBatch() {
    open(List.of());
  }

  @Override
  public void partitionsAssigned() {
    poster.partitionsAssigned();
  }

  @Override
  public int expectedRequests(int buffered) {
    return hasBatch() ? 1 : 2;
  }

  /** Not every comment has a marker, and waiting for a single call costs a commit little. */
  @Override
  public boolean isSafeToReplay() {
    return false;
  }

  @Override
  public boolean hasSetupFault() {
    return failures.hasSetupFault();
  }

  @Override
  public List<EventOutcome> writeNext() {
    try {
      return failures.run(this::finishNext, this::forget);
    } catch (AppSetupException e) {
      // Whoever mends the set-up may change the form before the next try.
      forms.expire();
      throw e;
    }
  }

  private void forget() {
    comments = List.of();
    recordIds.clear();
  }

  private List<EventOutcome> finishNext() {
    convertIfDue();
    List<EventOutcome> outcomes = outcomesWithoutCall();
    CommentEvent next = comments.get(0);
    if (outcomes.isEmpty() && !recordIds.containsKey(next.change().key())) {
      // The post follows at once, since the ids may be too old after a wait for the budget.
      readRecordIds();
      outcomes = outcomesWithoutCall();
    }
    if (outcomes.isEmpty()) {
      long record = Objects.requireNonNull(recordIds.get(next.change().key())).orElseThrow();
      outcomes = post(next, record).stream().toList();
    }
    outcomes = outcomes.subList(0, mismatches.allowed(outcomes, appId()));
    mismatches.countFinished(outcomes);
    outcomes.stream()
        .filter(outcome -> outcome.action() == EventOutcome.Action.WAIT)
        .forEach(outcome -> waitingPartitions.add(outcome.change().event().partition()));
    pending = pending.subList(outcomes.size(), pending.size());
    comments = comments.subList(outcomes.size(), comments.size());
    return outcomes;
  }

  private void convertIfDue() {
    Instant now = context.clock().instant();
    if (!comments.isEmpty() && now.isBefore(convertedAt.plus(MAX_AGE))) {
      return;
    }
    forget();
    FieldRenames renames = context.config().common().renames();
    List<CommentEvent> converted = CommentEvent.allOf(pending, forms.within(MAX_AGE), renames);
    if (converted.stream()
        .anyMatch(
            comment -> comment.change().key().isEmpty() && comment.change().needsFreshForm())) {
      converted = CommentEvent.allOf(pending, forms.fresh(MAX_AGE), renames);
    }
    comments = converted;
    convertedAt = now;
  }

  /** The skips, rejections and waits that come next. */
  private List<EventOutcome> outcomesWithoutCall() {
    List<EventOutcome> outcomes = new ArrayList<>();
    Set<TopicPartition> waiting = new HashSet<>(waitingPartitions);
    for (CommentEvent comment : comments) {
      Optional<EventOutcome> outcome = comment.outcomeWithoutRecord();
      boolean lacksRecord =
          outcome.isEmpty() && Optional.empty().equals(recordIds.get(comment.change().key()));
      if (lacksRecord && context.settings().referenceWait().allows(comment.event())) {
        waiting.add(comment.event().partition());
      }
      if (waiting.contains(comment.event().partition())) {
        outcomes.add(
            comment.waiting(
                lacksRecord
                    ? new AwaitedValue(
                        appId(),
                        context.target().route().updateKey(),
                        comment.change().key(),
                        false)
                    : null));
      } else if (lacksRecord || outcome.isPresent()) {
        outcomes.add(outcome.orElseGet(comment::noRecord));
      } else {
        break;
      }
    }
    return outcomes;
  }

  private void readRecordIds() {
    List<String> keys =
        comments.stream()
            .map(CommentEvent::change)
            .filter(RecordChange::touchesRecord)
            .map(RecordChange::key)
            .filter(key -> !recordIds.containsKey(key))
            .distinct()
            .limit(Query.MAX_LIMIT)
            .toList();
    Map<String, KintoneRecord> found =
        RecordsByKey.read(context.target(), forms.within(MAX_AGE).form(), keys, List.of());
    for (String key : keys) {
      recordIds.put(
          key,
          Optional.ofNullable(found.get(key))
              .map(KintoneRecord::id)
              .filter(id -> !outOfReach.contains(id)));
    }
  }

  private Optional<EventOutcome> post(CommentEvent comment, long record) {
    try {
      return poster.post(comment, record);
    } catch (KintoneException e) {
      if (recordIsOutOfReach(e)) {
        // Another record may have the key by now, or the whole app may be forbidden.
        outOfReach.add(record);
        recordIds.remove(comment.change().key());
        return Optional.empty();
      } else if (!isFaultOf(comment, e)) {
        throw e;
      }
      return Optional.of(
          comment.outcome(
              EventOutcome.Action.REJECT,
              "Kintone refused the comment: "
                  + e.error().map(ApiError::describe).orElse("it is too large")
                  + (comment.mentions().isEmpty()
                      ? ". Correct its text."
                      : comment.mentions().stream()
                          .map(mention -> mention.type() + " " + UserText.quote(mention.code()))
                          .collect(
                              Collectors.joining(
                                  ", ", ". Check that each of its mentions exists: ", ".")))));
    }
  }

  private long appId() {
    return context.target().route().app().id();
  }

  static boolean recordIsOutOfReach(KintoneException failure) {
    return failure.reason() == FailureReason.NO_SUCH_RECORD || hasCode(failure, "CB_NO02");
  }

  /** The code for an unknown mention is not known. */
  private static boolean isFaultOf(CommentEvent comment, KintoneException failure) {
    return failure.kind() == FailureKind.RECORD
        || hasCode(failure, "CB_VA01")
        || (!comment.mentions().isEmpty() && FailureClassifier.hasUnknownCause(failure));
  }

  private static boolean hasCode(KintoneException failure, String code) {
    return failure.error().map(ApiError::code).filter(code::equals).isPresent();
  }
}
