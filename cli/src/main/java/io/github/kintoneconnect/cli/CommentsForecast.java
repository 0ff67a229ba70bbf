package io.github.kintoneconnect.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.github.kintoneconnect.source.CommentsPreview;
import java.time.Duration;
import java.util.Locale;

/** What {@code check} says of an app's comments. */
final class CommentsForecast {
  private CommentsForecast() {}

  /** Adds the figures to the app's JSON entry, and returns them as a line. */
  static String describe(CommentsPreview comments, ObjectNode app) {
    app.putObject("comments")
        .put("topic", comments.topic())
        .put("walkRequests", comments.walkRequests())
        .put("walkMs", comments.walkTime().map(Duration::toMillis).orElse(null))
        .put("idleRequestsPerDay", comments.idleRequestsPerDay());
    String start =
        String.format(
            Locale.ROOT,
            "  Comments -> topic %s: a full walk takes %,d requests",
            comments.topic(),
            comments.walkRequests());
    return start
        + comments
            .walkTime()
            .map(
                time ->
                    String.format(
                        Locale.ROOT,
                        " and about %s, at %,d more requests a day. A record with over 10 comments adds a request for each further 10.",
                        inWords(time),
                        comments.idleRequestsPerDay()))
            .orElse(
                ", and the polls leave none for it. Raise poll.interval.ms or kintone.daily.request.budget.");
  }

  private static String inWords(Duration time) {
    double seconds = time.toMillis() / 1000.0;
    if (seconds < 120) {
      return String.format(Locale.ROOT, "%.0f seconds", Math.ceil(seconds));
    }
    if (seconds < 2 * 3_600) {
      return String.format(Locale.ROOT, "%.0f minutes", seconds / 60);
    }
    return seconds < 2 * 86_400
        ? String.format(Locale.ROOT, "%.1f hours", seconds / 3_600)
        : String.format(Locale.ROOT, "%,.1f days", seconds / 86_400);
  }
}
