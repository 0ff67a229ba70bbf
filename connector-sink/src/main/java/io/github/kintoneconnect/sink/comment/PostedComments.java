package io.github.kintoneconnect.sink.comment;

import io.github.kintoneconnect.client.comment.CommentPage;
import io.github.kintoneconnect.client.comment.RecordComment;
import io.github.kintoneconnect.sink.write.TargetApp;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The markers on the comments of recent records, read from the newest back as far as is needed. */
final class PostedComments {
  private static final int MAX_RECORDS = 10_000;

  private final TargetApp target;
  private final Clock clock;
  private final Map<Long, RecordHistory> byRecord = new LinkedHashMap<>(16, 0.75f, true);

  private static final class RecordHistory {
    final Set<CommentMarker> markers = new HashSet<>();
    int commentsRead;

    /** By the worker's clock. No unread comment is newer. */
    Instant readBackTo = Instant.MAX;
  }

  PostedComments(TargetApp target, Clock clock) {
    this.target = target;
    this.clock = clock;
  }

  /** Whether the record has a comment with the marker, which cannot be older than {@code since}. */
  boolean contains(long record, CommentMarker marker, Instant since) {
    RecordHistory history = byRecord.computeIfAbsent(record, unused -> new RecordHistory());
    if (byRecord.size() > MAX_RECORDS) {
      byRecord.remove(byRecord.keySet().iterator().next());
    }
    while (!history.markers.contains(marker) && history.readBackTo.isAfter(since)) {
      CommentPage page = target.forOneCall().comments(record, history.commentsRead);
      for (RecordComment comment : page.comments()) {
        CommentMarker.atEndOf(comment.text()).ifPresent(history.markers::add);
        history.readBackTo = createdAt(comment, page).orElse(Instant.MAX);
      }
      history.commentsRead += page.comments().size();
      if (!page.hasOlder() || page.comments().isEmpty()) {
        history.readBackTo = Instant.MIN;
      }
    }
    return history.markers.contains(marker);
  }

  /** When a comment was made, by the worker's clock, which need not agree with Kintone's. */
  Optional<Instant> createdAt(RecordComment comment, CommentPage page) {
    return page.serverTime()
        .map(now -> clock.instant().minus(Duration.between(comment.createdAt(), now)));
  }

  void add(long record, CommentMarker marker) {
    RecordHistory history = byRecord.get(record);
    if (history != null) {
      history.markers.add(marker);
      history.commentsRead++;
    }
  }

  void forget(long record) {
    byRecord.remove(record);
  }

  void forgetAll() {
    byRecord.clear();
  }
}
