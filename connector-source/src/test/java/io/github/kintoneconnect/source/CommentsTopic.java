package io.github.kintoneconnect.source;

import io.github.kintoneconnect.simulator.SimulatedApp;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.source.SourceRecord;

/** What the messages of a comments topic say. A comment is named as in {@code 7/2}. */
final class CommentsTopic {
  private CommentsTopic() {}

  static List<SourceRecord> in(List<SourceRecord> messages) {
    return messages.stream().filter(message -> message.topic().endsWith(".comments")).toList();
  }

  /** Each message as in {@code change 7/2}. */
  static List<String> story(List<SourceRecord> messages) {
    return in(messages).stream()
        .map(message -> Pipeline.header(message, "kintone.op") + " " + name(message))
        .toList();
  }

  /** The text of each comment that compaction would keep. */
  static Map<String, String> compacted(List<SourceRecord> messages) {
    Map<String, String> texts = new TreeMap<>();
    for (SourceRecord message : in(messages)) {
      texts.compute(
          name(message),
          (name, old) ->
              message.value() == null ? null : Pipeline.value(message).getString("text"));
    }
    return texts;
  }

  /** The text of each comment of these records. */
  static Map<String, String> of(SimulatedApp app, List<Long> records) {
    Map<String, String> texts = new TreeMap<>();
    records.forEach(
        id ->
            app.comments(id)
                .forEach(comment -> texts.put(id + "/" + comment.id(), comment.text())));
    return texts;
  }

  static String name(SourceRecord message) {
    return Pipeline.id(message) + "/" + ((Struct) message.key()).get("_comment_id");
  }
}
