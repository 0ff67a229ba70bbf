package io.github.kintoneconnect.source.comments;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.kintoneconnect.client.comment.RecordComment;
import io.github.kintoneconnect.source.deletes.EmittedIds;
import io.github.kintoneconnect.source.deletes.IdSet;
import io.github.kintoneconnect.source.state.SourceState;
import io.github.kintoneconnect.source.state.StateSection;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import java.util.zip.CRC32;
import org.apache.kafka.connect.errors.ConnectException;

/**
 * The comments that the topic holds, as they are kept in the app's state. Each has a checksum,
 * since an author can be renamed, and Kintone does not say that it never gives an id twice.
 */
public final class SentComments {
  /** With a record id, this gives at most the 18 digits that a number in an offset may have. */
  private static final int COMMENT_BITS = 28;

  private static final long MAX_COMMENT_ID = (1L << COMMENT_BITS) - 1;

  private final SourceState state;
  private IdSet records;

  public SentComments(SourceState state) {
    this.state = state;
    this.records =
        IdSet.of(
            LongStream.iterate(recordAfter(0), id -> id != SourceState.NO_ID, this::recordAfter)
                .boxed()
                .toList());
  }

  /** Whether the topic has this comment as it is now. */
  public boolean has(long record, RecordComment comment) {
    return Arrays.equals(
        state.get(StateSection.COMMENTS, key(record, comment.id())), checksum(comment));
  }

  /** The ids of a record's comments, lowest first. */
  public List<Long> of(long record) {
    List<Long> ids = new ArrayList<>();
    for (long key = keyAfter(key(record, 0)); key >> COMMENT_BITS == record; key = keyAfter(key)) {
      ids.add(key & MAX_COMMENT_ID);
    }
    return ids;
  }

  public int size() {
    return state.size(StateSection.COMMENTS);
  }

  /**
   * The records that have comments in the topic, and whose own deletion has been sent. One whose
   * deletion is held is not among them.
   */
  public IdSet ofDeletedRecords(EmittedIds emitted) {
    return emitted.complete()
        ? records.minus(emitted.live()).minus(emitted.missing())
        : IdSet.EMPTY;
  }

  /** Notes that the topic gets this change. */
  public void apply(CommentChange change) {
    long record = change.record();
    RecordComment comment = change.comment();
    if (comment != null) {
      state.put(StateSection.COMMENTS, key(record, change.commentId()), checksum(comment));
      if (!records.contains(record)) {
        records = records.plus(IdSet.of(List.of(record)));
      }
    } else {
      state.remove(StateSection.COMMENTS, key(record, change.commentId()));
      if (recordAfter(record - 1) != record) {
        records = records.minus(IdSet.of(List.of(record)));
      }
    }
  }

  private long recordAfter(long record) {
    // The shift keeps NO_ID as it is.
    return keyAfter(key(record, MAX_COMMENT_ID)) >> COMMENT_BITS;
  }

  private long keyAfter(long key) {
    return state.nextId(StateSection.COMMENTS, key);
  }

  private static long key(long record, long comment) {
    if (comment > MAX_COMMENT_ID) {
      throw new ConnectException(
          "Record "
              + record
              + " has a comment with the id "
              + comment
              + ", which is too high for an offset. Set comments.enabled=false for this app.");
    }
    return (record << COMMENT_BITS) | comment;
  }

  /** Offsets hold the result, so a change of this rule would send every comment again. */
  private static byte[] checksum(RecordComment comment) {
    List<String> parts =
        new ArrayList<>(
            List.of(
                comment.text(),
                Long.toString(comment.createdAt().toEpochMilli()),
                comment.creator().code(),
                comment.creator().name()));
    comment.mentions().forEach(mention -> parts.add(mention.type() + ":" + mention.code()));
    CRC32 crc = new CRC32();
    crc.update(String.join("\n", parts).getBytes(UTF_8));
    return ByteBuffer.allocate(Integer.BYTES).putInt((int) crc.getValue()).array();
  }
}
