package io.github.kintoneconnect.sink.status;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.client.record.DirectoryEntity;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.FieldRenames;
import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.config.StatusTarget;
import io.github.kintoneconnect.sink.config.TopicRoute;
import io.github.kintoneconnect.sink.convert.EventConverter;
import io.github.kintoneconnect.sink.convert.EventMember;
import io.github.kintoneconnect.sink.convert.RecordChange;
import io.github.kintoneconnect.sink.convert.value.SelectionValues;
import io.github.kintoneconnect.sink.convert.value.TextValues;
import io.github.kintoneconnect.sink.event.BadEventException;
import io.github.kintoneconnect.sink.event.DebeziumUnavailableValue;
import io.github.kintoneconnect.sink.event.SinkEvent;
import io.github.kintoneconnect.sink.plan.EventOutcome;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/**
 * Reads the members of an event that {@code status.field} and {@code status.assignee.field} name.
 */
final class WantedStatusReader {
  private final EventMember status;
  private final Optional<EventMember> assignee;

  WantedStatusReader(TopicRoute route, SinkConfig config) {
    StatusTarget target = Objects.requireNonNull(route.status());
    FieldRenames renames = config.common().renames();
    this.status = new EventMember(target.field(), renames);
    this.assignee =
        Optional.ofNullable(target.assigneeField()).map(name -> new EventMember(name, renames));
  }

  /** An event asks for no status unless its record has its fields. */
  WantedStatus read(EventOutcome fields, EventConverter converter) {
    boolean hasFields =
        fields.change().kind() == RecordChange.Kind.WRITE
            && (fields.writes() || fields.action() == EventOutcome.Action.SKIP);
    return hasFields ? read(converter.rowOf(fields.change().event())) : WantedStatus.NONE;
  }

  private WantedStatus read(JsonNode row) {
    JsonNode value = status.valueIn(row);
    if (value.isMissingNode()) {
      return new WantedStatus(
          "",
          List.of(),
          false,
          "",
          "Events without "
              + UserText.quote(status.name())
              + ", which status.field names, leave their record's status as it is.");
    } else if (TextValues.isBlank(value) || DebeziumUnavailableValue.is(value)) {
      return WantedStatus.NONE;
    }
    try {
      if (value.isContainerNode() || value.isBinary()) {
        throw BadEventException.of(value, "is not the name of a status. Send it as text.")
            .inField(status.name());
      }
      return new WantedStatus(
          TextValues.plain(value),
          assignee.map(member -> logins(member, row)).orElse(List.of()),
          SinkEvent.isFromKintone(row),
          "",
          "");
    } catch (BadEventException e) {
      return new WantedStatus("", List.of(), false, e.problem(), "");
    }
  }

  private static List<String> logins(EventMember member, JsonNode row) {
    JsonNode value = member.valueIn(row);
    try {
      return DebeziumUnavailableValue.is(value)
          ? List.of()
          : SelectionValues.entities(value).stream().map(DirectoryEntity::code).toList();
    } catch (BadEventException e) {
      throw e.inField(member.name());
    }
  }
}
