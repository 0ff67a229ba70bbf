package io.github.kintoneconnect.source.comments;

import io.github.kintoneconnect.client.comment.RecordComment;
import org.jspecify.annotations.Nullable;

/**
 * One message for the comments topic.
 *
 * @param comment null for a deletion
 */
public record CommentChange(long record, long commentId, @Nullable RecordComment comment) {
  public static CommentChange added(long record, RecordComment comment) {
    return new CommentChange(record, comment.id(), comment);
  }

  public static CommentChange deleted(long record, long commentId) {
    return new CommentChange(record, commentId, null);
  }
}
