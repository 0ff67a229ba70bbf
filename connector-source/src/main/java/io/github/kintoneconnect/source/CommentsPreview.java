package io.github.kintoneconnect.source;

import io.github.kintoneconnect.client.KintoneApp;
import io.github.kintoneconnect.client.comment.CommentPage;
import io.github.kintoneconnect.client.comment.RecordComment;
import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.source.comments.CommentAllowance;
import io.github.kintoneconnect.source.comments.CommentChange;
import io.github.kintoneconnect.source.config.AppConfig;
import io.github.kintoneconnect.source.config.CommentsConfig;
import io.github.kintoneconnect.source.message.CommentMessages;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.source.SourceRecord;

/**
 * One app's comments topic, and what it costs if no record has more than ten comments.
 *
 * @param messages the newest ten comments of each previewed record, with empty offsets
 * @param walkTime how long a full walk takes. Empty if the polls leave no requests for it
 * @param idleRequestsPerDay what the walk takes of a day
 */
public record CommentsPreview(
    String topic,
    Schema keySchema,
    Schema valueSchema,
    List<SourceRecord> messages,
    long walkRequests,
    Optional<Duration> walkTime,
    long idleRequestsPerDay) {

  static CommentsPreview of(
      AppConfig config,
      CommentsConfig comments,
      KintoneApp app,
      List<Long> previewed,
      long records) {
    CommentMessages factory = new CommentMessages(config, comments.topic());
    List<SourceRecord> messages = new ArrayList<>();
    for (long record : previewed) {
      newestComments(app, record).stream()
          .flatMap(page -> page.comments().stream())
          .sorted(Comparator.comparingLong(RecordComment::id))
          .forEach(it -> messages.add(factory.of(CommentChange.added(record, it), true, Map.of())));
    }
    CommentAllowance allowance = comments.allowance();
    long requests =
        records
            + (config.readPlan().deletesInterval().isZero() ? records / Query.MAX_LIMIT + 1 : 0);
    long wanted = allowance.idleRequestsPerDay(requests);
    long spare =
        allowance.dailyBudget() == 0
            ? Long.MAX_VALUE
            : Math.max(0, allowance.dailyBudget() - config.readPlan().idleRequestsPerDay(records));
    Optional<Duration> walkTime =
        wanted <= spare
            ? Optional.of(allowance.walkTime(requests))
            : Optional.of(spare)
                .filter(left -> left > 0)
                .map(left -> Duration.ofDays(requests).dividedBy(left));
    return new CommentsPreview(
        comments.topic(),
        factory.keySchema(),
        factory.valueSchema(),
        List.copyOf(messages),
        requests,
        walkTime,
        Math.min(wanted, spare));
  }

  /** Empty if comments are turned off in the app. */
  static Optional<CommentPage> newestComments(KintoneApp app, long record) {
    try {
      return Optional.of(app.comments(record, 0));
    } catch (KintoneException e) {
      if (e.reason() == FailureReason.COMMENTS_OFF) {
        return Optional.empty();
      }
      if (e.reason() == FailureReason.NO_SUCH_RECORD) {
        return Optional.of(new CommentPage(List.of(), false, Optional.empty()));
      }
      throw e;
    }
  }
}
