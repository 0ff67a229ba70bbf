package io.github.kintoneconnect.sink.comment;

import io.github.kintoneconnect.sink.config.CommentMarkerMode;
import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.convert.EventConverter;
import io.github.kintoneconnect.sink.convert.EventMember;
import io.github.kintoneconnect.sink.convert.RecordChange;
import io.github.kintoneconnect.sink.event.SinkEvent;
import io.github.kintoneconnect.sink.plan.EventOutcome;
import io.github.kintoneconnect.sink.plan.ExpectedRevisionCondition;
import io.github.kintoneconnect.sink.write.DryRunResult;
import io.github.kintoneconnect.sink.write.FormCache;
import io.github.kintoneconnect.sink.write.RecordsByKey;
import io.github.kintoneconnect.sink.write.TargetApp;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Decides on comments as the writer does, and posts nothing. Every event counts as a new one. */
public final class CommentDryRun {
  private CommentDryRun() {}

  public static List<DryRunResult> of(List<SinkEvent> events, TargetApp target, SinkConfig config) {
    EventConverter converter =
        new FormCache(target, config, new ExpectedRevisionCondition(), Clock.systemUTC()).read();
    List<CommentEvent> comments = CommentEvent.allOf(events, converter, config.common().renames());
    List<String> keys =
        comments.stream()
            .map(CommentEvent::change)
            .filter(RecordChange::touchesRecord)
            .map(RecordChange::key)
            .distinct()
            .toList();
    Set<String> found = RecordsByKey.read(target, converter.form(), keys, List.of()).keySet();
    return comments.stream()
        .map(
            comment ->
                comment
                    .outcomeWithoutRecord()
                    .or(
                        () ->
                            found.contains(comment.change().key())
                                ? Optional.empty()
                                : Optional.of(comment.noRecord()))
                    .map(DryRunResult::new)
                    .orElseGet(() -> posted(comment, config.commentMarker())))
        .toList();
  }

  private static DryRunResult posted(CommentEvent comment, CommentMarkerMode mode) {
    boolean lacksMarker =
        mode != CommentMarkerMode.NONE
            && CommentMarker.of(comment.event(), comment.text())
                .appendTo(comment.text(), mode)
                .isEmpty();
    return new DryRunResult(
        comment.outcome(EventOutcome.Action.UPDATE, ""),
        Map.of(
            EventMember.COMMENT_TEXT,
            comment.text(),
            EventMember.COMMENT_MENTIONS,
            comment.mentions().stream()
                .map(mention -> Map.of("code", mention.code(), "type", mention.type()))
                .toList()),
        List.of(),
        lacksMarker ? List.of(CommentPoster.TOO_LONG_FOR_MARKER) : List.of());
  }
}
