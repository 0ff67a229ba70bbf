package io.github.kintoneconnect.source;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.connect.source.SourceRecord;

/** Runs a snapshot in a JVM of its own, and writes the last offset to a file. */
final class SmallHeapSnapshot {
  /**
   * As many messages as a worker's default 32 MB producer buffer holds, whose offsets it keeps
   * until they are acknowledged.
   */
  private static final int UNACKNOWLEDGED = 100_000;

  private SmallHeapSnapshot() {}

  /** Takes the base URL, the app, its token, its size and the file. */
  public static void main(String[] arguments) throws Exception {
    KintoneSourceTask task = new KintoneSourceTask();
    task.initialize(new StoredOffsets());
    task.start(
        Map.of(
            "kintone.base.url",
            arguments[0],
            "kintone.apps",
            arguments[1],
            "kintone.api.token",
            arguments[2]));
    Deque<Map<String, ?>> offsets = new ArrayDeque<>();
    long read = 0;
    while (read < Long.parseLong(arguments[3])) {
      for (SourceRecord message :
          Objects.requireNonNullElse(task.poll(), List.<SourceRecord>of())) {
        if (Pipeline.id(message) != ++read) {
          throw new AssertionError("Expected record " + read + " but got " + message.key());
        }
        offsets.add(message.sourceOffset());
        if (offsets.size() > UNACKNOWLEDGED) {
          offsets.remove();
        }
      }
    }
    task.stop();
    new ObjectMapper().writeValue(Path.of(arguments[4]).toFile(), offsets.getLast());
  }
}
