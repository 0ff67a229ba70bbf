package io.github.kintoneconnect.client.comment;

import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** Up to {@link #SIZE} comments of one record, newest first. */
public record CommentPage(
    List<RecordComment> comments, boolean hasOlder, Optional<Instant> serverTime) {
  public static final int SIZE = 10;
}
