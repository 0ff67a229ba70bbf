package io.github.kintoneconnect.source.comments;

import io.github.kintoneconnect.client.comment.CommentPage;
import io.github.kintoneconnect.client.comment.RecordComment;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * One read of a record's comments, page by page. Pages go by position, so a deletion between two of
 * them moves another comment out of sight. A comment that seems to be gone from a record of several
 * pages is therefore looked for a second time.
 */
public final class RecordCommentsRead {
  private final long record;
  private final boolean isOfWalk;
  private final Set<Long> seen = new HashSet<>();
  private final SortedMap<Long, RecordComment> unsent = new TreeMap<>();
  private int offset;
  private boolean isSecondPass;

  RecordCommentsRead(long record, boolean isOfWalk) {
    this.record = record;
    this.isOfWalk = isOfWalk;
  }

  public long record() {
    return record;
  }

  /** False if the record is read because it has changed or was signalled. */
  public boolean isOfWalk() {
    return isOfWalk;
  }

  /** How many of the newest comments the next request skips. */
  public int offset() {
    return offset;
  }

  /** Takes the next page. After the last, it gives the messages to send, oldest comment first. */
  public Optional<List<CommentChange>> accept(CommentPage page, SentComments sent) {
    for (RecordComment comment : page.comments()) {
      seen.add(comment.id());
      if (!sent.has(record, comment)) {
        unsent.put(comment.id(), comment);
      }
    }
    if (page.hasOlder() && !page.comments().isEmpty()) {
      offset += page.comments().size();
      return Optional.empty();
    }
    List<Long> gone = sent.of(record).stream().filter(id -> !seen.contains(id)).toList();
    if (!gone.isEmpty() && offset > 0 && !isSecondPass) {
      isSecondPass = true;
      offset = 0;
      return Optional.empty();
    }
    List<CommentChange> changes = new ArrayList<>();
    gone.forEach(id -> changes.add(CommentChange.deleted(record, id)));
    unsent.values().forEach(comment -> changes.add(CommentChange.added(record, comment)));
    return Optional.of(changes);
  }
}
