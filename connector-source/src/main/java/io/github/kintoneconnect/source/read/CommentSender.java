package io.github.kintoneconnect.source.read;

import io.github.kintoneconnect.source.comments.CommentChange;
import io.github.kintoneconnect.source.comments.SentComments;
import io.github.kintoneconnect.source.deletes.EmittedIds;
import io.github.kintoneconnect.source.deletes.IdSet;
import io.github.kintoneconnect.source.delivery.OffsetBarrier;
import io.github.kintoneconnect.source.message.CommentMessages;
import io.github.kintoneconnect.source.report.CommentReporter;
import io.github.kintoneconnect.source.scan.ReadPosition;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import org.apache.kafka.connect.source.SourceRecord;
import org.jspecify.annotations.Nullable;

/**
 * Turns changes of comments into messages, each with the offset that covers it and no later one.
 */
final class CommentSender {
  /** It bounds a step's memory, and what a step adds to one offset. */
  private static final int MAX_MESSAGES = 500;

  private final AppReadContext context;
  private final SentComments sent;
  private final CommentMessages messages;
  private final CommentReporter reporter;
  private final Deque<CommentChange> changes = new ArrayDeque<>();
  private boolean inFirstWalk;
  private Runnable withLastMessage = () -> {};

  /** The ids at the last look for deleted records, if nothing has been sent since. */
  private @Nullable EmittedIds withoutDeletedRecords;

  CommentSender(
      AppReadContext context,
      SentComments sent,
      CommentMessages messages,
      CommentReporter reporter) {
    this.context = context;
    this.sent = sent;
    this.messages = messages;
    this.reporter = reporter;
  }

  /**
   * Takes the changes of one record, when there is nothing else to send.
   *
   * @param whenCovered changes the state that may be stored with the last of them, and not before
   */
  void queue(List<CommentChange> ofRecord, boolean foundByFirstWalk, Runnable whenCovered) {
    changes.addAll(ofRecord);
    inFirstWalk = foundByFirstWalk;
    withLastMessage = whenCovered;
  }

  /** Whether there are changes, or comments whose records' deletions have been sent. */
  boolean hasMessages(ReadPosition position) {
    EmittedIds ids = position.emittedIds();
    if (changes.isEmpty() && !ids.equals(withoutDeletedRecords)) {
      IdSet deleted = sent.ofDeletedRecords(ids);
      for (long record : deleted.lowest(MAX_MESSAGES)) {
        if (changes.size() < MAX_MESSAGES) {
          sent.of(record).forEach(id -> changes.add(CommentChange.deleted(record, id)));
        }
      }
      withoutDeletedRecords = deleted.isEmpty() ? ids : null;
    }
    return !changes.isEmpty();
  }

  List<SourceRecord> send(ReadPosition position) {
    List<SourceRecord> out = new ArrayList<>();
    while (!changes.isEmpty() && out.size() < MAX_MESSAGES) {
      CommentChange change = changes.remove();
      OffsetBarrier.RecordOffsets offsets =
          context.barrier().nextRecord(change.record(), offset(position));
      sent.apply(change);
      withoutDeletedRecords = null;
      if (changes.isEmpty()) {
        withLastMessage.run();
        withLastMessage = () -> {};
      }
      out.add(messages.of(change, inFirstWalk, offsets.guard(offset(position))));
      reporter.sent(change);
    }
    return out;
  }

  private Map<String, Object> offset(ReadPosition position) {
    return context.offsets().at(() -> position, context.throttle().budget().usage());
  }
}
