package io.github.kintoneconnect.sink.event;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.client.text.UserText;
import java.time.Instant;
import java.util.Objects;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.connect.sink.SinkRecord;

/**
 * A decoded message. In its trees, a value whose schema made it a date or a time is a POJO node of
 * the {@code java.time} type.
 *
 * @param record the instance that Connect delivered, which its dead-letter reporter needs back
 * @param fields the row; for a deletion, what is known of the deleted one
 * @param note why the event is ignored or unreadable
 * @param bytes an estimate of its size in memory
 */
public record Event(
    SinkRecord record,
    Kind kind,
    JsonNode key,
    JsonNode fields,
    String note,
    long bytes,
    Instant received) {
  /** What the message asks for. */
  public enum Kind {
    ROW,
    DELETION,
    /** The tombstone that follows a delete event with the same message key. */
    REPEATED_DELETION,
    IGNORED,
    UNREADABLE
  }

  /** Where it was read from, whatever transforms have done since. */
  public TopicPartition partition() {
    return new TopicPartition(
        record.originalTopic(), Objects.requireNonNullElse(record.originalKafkaPartition(), 0));
  }

  public long offset() {
    return record.originalKafkaOffset();
  }

  public String position() {
    return UserText.oneLine(partition().toString()) + " offset " + offset();
  }
}
