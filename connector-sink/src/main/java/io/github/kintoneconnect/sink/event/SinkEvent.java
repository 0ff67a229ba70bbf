package io.github.kintoneconnect.sink.event;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.client.text.UserText;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.connect.header.Header;
import org.apache.kafka.connect.sink.SinkRecord;

/**
 * A decoded message. In its trees, a value whose schema made it a date or a time is a POJO node of
 * the {@code java.time} type.
 *
 * @param record the instance that Connect delivered, which its dead-letter reporter needs back
 * @param fields the row; for a deletion, what is known of the deleted one
 * @param markers what CDC tools say of the row, which applies unless the form has fields for it
 * @param note why the event is ignored or unreadable; for a deletion, a warning or empty
 * @param warnings what the user should know if the row is written
 * @param replayOffset where to start again while it is not finished. Only the delete event before a
 *     tombstone tells that its message key, which may not name a record, needs no deleting
 * @param bytes an estimate of its size in memory
 */
public record SinkEvent(
    SinkRecord record,
    Kind kind,
    JsonNode key,
    JsonNode fields,
    List<ChangeMarker> markers,
    String note,
    List<String> warnings,
    long replayOffset,
    long bytes,
    Instant received) {
  /** What the message asks for. */
  public enum Kind {
    ROW,
    DELETION,
    /**
     * The tombstone that follows a delete event with the same message key. After a flagged row, it
     * has that row's markers.
     */
    REPEATED_DELETION,
    IGNORED,
    UNREADABLE
  }

  /** Whether the row is a Kintone record, from the source connector or from Kintone's own API. */
  public boolean isFromKintone() {
    return isFromKintone(fields);
  }

  public static boolean isFromKintone(JsonNode row) {
    return (row.has("_revision") && row.has("_id")) || row.has("$revision");
  }

  /** The same message, read in another way once its markers have been applied. */
  public SinkEvent as(Kind newKind, JsonNode row, String newNote) {
    return new SinkEvent(
        record, newKind, key, row, List.of(), newNote, warnings, replayOffset, bytes, received);
  }

  /** Where it was read from, whatever transforms have done since. */
  public TopicPartition partition() {
    return partitionOf(record);
  }

  static TopicPartition partitionOf(SinkRecord record) {
    return new TopicPartition(
        record.originalTopic(), Objects.requireNonNullElse(record.originalKafkaPartition(), 0));
  }

  /** Tells the event's partition from every other, for code that knows nothing of Kafka. */
  public String partitionName() {
    return partition().toString();
  }

  public long offset() {
    return record.originalKafkaOffset();
  }

  /** A header as text. */
  public Optional<String> header(String name) {
    return Optional.ofNullable(record.headers().lastWithName(name))
        .map(Header::value)
        .map(value -> value instanceof byte[] bytes ? new String(bytes, UTF_8) : value.toString());
  }

  public String position() {
    return UserText.oneLine(partition().toString()) + " offset " + offset();
  }
}
