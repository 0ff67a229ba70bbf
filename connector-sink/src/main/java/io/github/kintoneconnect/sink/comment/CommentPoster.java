package io.github.kintoneconnect.sink.comment;

import io.github.kintoneconnect.client.KintoneApp;
import io.github.kintoneconnect.client.comment.CommentPage;
import io.github.kintoneconnect.client.comment.RecordComment;
import io.github.kintoneconnect.client.error.FailureKind;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.sink.config.CommentMarkerMode;
import io.github.kintoneconnect.sink.event.SinkEvent;
import io.github.kintoneconnect.sink.plan.EventOutcome;
import io.github.kintoneconnect.sink.write.ReplayDetector;
import io.github.kintoneconnect.sink.write.TargetApp;
import io.github.kintoneconnect.sink.write.WriterContext;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Posts one event's comment, unless this task or an earlier one already has. */
final class CommentPoster {
  private static final Logger LOG = LoggerFactory.getLogger(CommentPoster.class);

  static final String TOO_LONG_FOR_MARKER =
      "A comment is too long to take the marker of comment.marker, so a crash just after it could post it twice. Keep texts under 65,500 characters.";

  private static final Duration CLOCK_TOLERANCE = Duration.ofMinutes(1);

  /** How much older than its event a comment can seem, if the producer's clock is wrong. */
  private static final Duration SEARCH_MARGIN = Duration.ofDays(1);

  /** A call that timed out may still be running, so its comment is looked for more than once. */
  private static final int CHECKS_FOR_LOST_COMMENT = 3;

  private static final int MAX_REMEMBERED = 1_000;

  private final WriterContext context;
  private final TargetApp target;
  private final ReplayDetector replays;
  private final PostedComments posted;

  /** The partitions in which an event has been found that no task had posted. */
  private final Set<TopicPartition> pastFirstNewEvent = new HashSet<>();

  /** Other events can overtake one of these, if it must then wait for its record. */
  private final Map<CommentMarker, LostComment> lost = new LinkedHashMap<>();

  /** By record, the newest comment that is known to belong to a finished event. */
  private final Map<Long, Long> lastCommentIds = new LinkedHashMap<>();

  private volatile CommentMarkerMode mode;
  private boolean markerKnownToBeKept;
  private @Nullable SentComment lastSent;

  private record SentComment(long record, long id, boolean marked) {}

  private record LostComment(CommentMarker marker, Instant sentAt, int checks) {}

  CommentPoster(WriterContext context) {
    this.context = context;
    this.target = context.target();
    this.mode = context.config().commentMarker();
    this.replays = new ReplayDetector(context.clock(), CLOCK_TOLERANCE);
    this.posted = new PostedComments(target, context.clock());
  }

  void partitionsAssigned() {
    replays.partitionsAssigned();
  }

  /** The outcome, or nothing if it must be asked again after the throttle's pause. */
  Optional<EventOutcome> post(CommentEvent comment, long record) {
    if (replays.takeReassignment()) {
      posted.forgetAll();
      pastFirstNewEvent.clear();
    }
    checkThatMarkerIsKept();
    CommentMarker marker = CommentMarker.of(comment.event(), comment.text());
    Optional<String> marked = marker.appendTo(comment.text(), mode);
    LostComment unanswered = lost.get(marker);
    if (unanswered != null) {
      if (arrived(unanswered, comment, record, marked.isPresent())) {
        LOG.info("App {}: the comment whose response was lost is on its record.", appId());
        return Optional.of(finish(comment, marker, marked.isPresent()));
      } else if (unanswered.checks() + 1 < CHECKS_FOR_LOST_COMMENT) {
        lost.put(marker, new LostComment(marker, unanswered.sentAt(), unanswered.checks() + 1));
        context.throttle().backOff("A comment whose response was lost may still arrive.");
        return Optional.empty();
      }
    }
    if (marked.isPresent() && wasPostedBefore(comment.event(), record, marker)) {
      context.writeMetrics().commentRecognized();
      replays.finished(comment.event());
      return Optional.of(
          comment.outcome(EventOutcome.Action.SKIP, "Its comment is already on the record."));
    }
    KintoneApp app = target.forOneCall();
    Instant sentAt = context.clock().instant();
    try {
      long id = app.addComment(record, marked.orElse(comment.text()), comment.mentions());
      noteSent(new SentComment(record, id, marked.isPresent()));
    } catch (KintoneException e) {
      if (e.kind() == FailureKind.OUTCOME_UNKNOWN) {
        remember(lost, marker, new LostComment(marker, sentAt, 0));
        posted.forget(record);
      }
      throw e;
    }
    posted.add(record, marker);
    return Optional.of(finish(comment, marker, marked.isPresent()));
  }

  private void noteSent(SentComment sent) {
    lastSent = sent;
    remember(lastCommentIds, sent.record(), sent.id());
  }

  private static <K, V> void remember(Map<K, V> oldestFirst, K key, V value) {
    oldestFirst.remove(key);
    oldestFirst.put(key, value);
    if (oldestFirst.size() > MAX_REMEMBERED) {
      oldestFirst.remove(oldestFirst.keySet().iterator().next());
    }
  }

  private EventOutcome finish(CommentEvent comment, CommentMarker marker, boolean marked) {
    lost.remove(marker);
    pastFirstNewEvent.add(comment.event().partition());
    replays.finished(comment.event());
    context.writeMetrics().commentPosted();
    LOG.debug("App {}: posted the comment at {}.", appId(), comment.event().position());
    return new EventOutcome(
        comment.change(),
        EventOutcome.Action.UPDATE,
        "",
        EventOutcome.Remark.NONE,
        marked || mode == CommentMarkerMode.NONE ? "" : TOO_LONG_FOR_MARKER);
  }

  /**
   * One new event does not show that those after it are new: it may have been a dead letter the
   * first time. Nor does a timestamp alone, since a producer can set any.
   */
  private boolean wasPostedBefore(SinkEvent event, long record, CommentMarker marker) {
    boolean surelyNew =
        pastFirstNewEvent.contains(event.partition()) && !replays.mayBeReplay(event);
    return !surelyNew
        && posted.contains(
            record,
            marker,
            ReplayDetector.producedAt(event)
                .map(time -> time.minus(SEARCH_MARGIN))
                .orElse(Instant.MIN));
  }

  private boolean arrived(
      LostComment unanswered, CommentEvent comment, long record, boolean marked) {
    if (marked) {
      posted.forget(record);
      if (posted.contains(
          record, unanswered.marker(), unanswered.sentAt().minus(Duration.ofMinutes(5)))) {
        return true;
      } else if (markerKnownToBeKept || mode == CommentMarkerMode.VISIBLE) {
        return false;
      }
    }
    // Without a marker, it is the comment with its text that was made after the last known one.
    long lastKnownId = lastCommentIds.getOrDefault(record, 0L);
    Instant earliest = unanswered.sentAt().minusSeconds(2);
    CommentPage page = target.forOneCall().comments(record, 0);
    for (RecordComment stored : page.comments()) {
      if (stored.id() > lastKnownId
          && hasTextOf(comment, stored)
          && posted.createdAt(stored, page).filter(earliest::isBefore).isPresent()) {
        noteSent(new SentComment(record, stored.id(), marked));
        return true;
      }
    }
    return false;
  }

  /** Kintone puts the names of those who are mentioned before the text. */
  private static boolean hasTextOf(CommentEvent comment, RecordComment stored) {
    String storedText = stored.text().strip();
    String text = comment.text().strip();
    return comment.mentions().isEmpty()
        ? storedText.equals(text)
        : !stored.mentions().isEmpty() && storedText.endsWith(text);
  }

  /** Cybozu does not say whether a comment keeps invisible characters, so one is read back. */
  private void checkThatMarkerIsKept() {
    SentComment sent = lastSent;
    if (markerKnownToBeKept
        || mode != CommentMarkerMode.INVISIBLE
        || sent == null
        || !sent.marked()) {
      return;
    }
    Optional<RecordComment> stored = readBack(sent);
    lastSent = new SentComment(sent.record(), sent.id(), false);
    markerKnownToBeKept = stored.flatMap(it -> CommentMarker.atEndOf(it.text())).isPresent();
    if (stored.isPresent() && !markerKnownToBeKept) {
      mode = CommentMarkerMode.VISIBLE;
      context
          .warnings()
          .accept(
              "Kintone removed the invisible marker from a comment, so this task now writes visible ones. Set comment.marker=visible, or a task's first comment can be posted twice after a crash.");
    }
  }

  private Optional<RecordComment> readBack(SentComment sent) {
    try {
      return target.forOneCall().comments(sent.record(), 0).comments().stream()
          .filter(stored -> stored.id() == sent.id())
          .findFirst();
    } catch (KintoneException e) {
      if (!CommentWriter.recordIsOutOfReach(e)) {
        throw e;
      }
      return Optional.empty();
    }
  }

  private long appId() {
    return target.route().app().id();
  }
}
