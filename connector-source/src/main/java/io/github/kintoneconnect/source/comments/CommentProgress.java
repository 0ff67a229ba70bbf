package io.github.kintoneconnect.source.comments;

import io.github.kintoneconnect.source.state.SourceState;
import io.github.kintoneconnect.source.state.StateSection;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Optional;
import org.apache.kafka.connect.errors.ConnectException;

/**
 * How far the walk over an app's records has got, and what comments have cost on that day.
 *
 * @param afterId the last record that the walk has read
 * @param requests all requests for comments on the UTC day of {@code at}
 * @param walkRequests those of them that the walk made
 */
public record CommentProgress(
    Instant at, long afterId, boolean firstWalkDone, long requests, long walkRequests) {
  private static final int BYTES = 4 * Long.BYTES + 1;

  /** Empty before comments were first read. */
  public static Optional<CommentProgress> load(SourceState state) {
    byte[] stored = state.get(StateSection.COMMENT_WALK, 0);
    if (stored == null) {
      return Optional.empty();
    }
    if (stored.length != BYTES) {
      throw new ConnectException(
          "The progress of comments in an offset is damaged. Reset the app's offsets.");
    }
    ByteBuffer in = ByteBuffer.wrap(stored);
    return Optional.of(
        new CommentProgress(
            Instant.ofEpochMilli(in.getLong()),
            in.getLong(),
            in.get() != 0,
            in.getLong(),
            in.getLong()));
  }

  public void store(SourceState state) {
    state.put(
        StateSection.COMMENT_WALK,
        0,
        ByteBuffer.allocate(BYTES)
            .putLong(at.toEpochMilli())
            .putLong(afterId)
            .put((byte) (firstWalkDone ? 1 : 0))
            .putLong(requests)
            .putLong(walkRequests)
            .array());
  }
}
