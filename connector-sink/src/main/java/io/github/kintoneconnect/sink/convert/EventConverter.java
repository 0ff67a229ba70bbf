package io.github.kintoneconnect.sink.convert;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.config.UnknownFieldsMode;
import io.github.kintoneconnect.sink.config.WriteMode;
import io.github.kintoneconnect.sink.convert.value.NumberValues;
import io.github.kintoneconnect.sink.convert.value.TextValues;
import io.github.kintoneconnect.sink.event.BadEventException;
import io.github.kintoneconnect.sink.event.SinkEvent;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Decides what an event asks of one version of a form. */
public final class EventConverter {
  private static final int MAX_REMEMBERED_NAMES = 1_000;

  private final WritableForm form;
  private final FieldNameMatcher names;
  private final ChangeMarkerResolver markers;
  private final FieldValueConverter records;
  private final UpdateKeyReader keys;
  private final @Nullable RowKeyReader rows;
  private final List<EventMember> ownMembers;
  private final boolean deletes;
  private final UnknownFieldsMode unknownFields;
  private final String revisionField;

  private final Map<String, String> unknownNotes = new HashMap<>();

  public EventConverter(WritableForm form, SinkConfig config) {
    this.form = form;
    this.names = form.names(form.eventFields(), config.common().renames());
    this.markers = new ChangeMarkerResolver(names, config.common().renames());
    this.records = new FieldValueConverter(form, config);
    this.keys = new UpdateKeyReader(form, names, config.common().renames());
    TargetTable table = form.table();
    this.rows =
        table == null
            ? null
            : new RowKeyReader(form, table, names, records, config.common().renames());
    this.ownMembers = EventMember.of(form.route(), config.common().renames());
    this.deletes = config.deletes(form.route());
    this.unknownFields = config.unknownFields();
    this.revisionField = config.revisionField().orElse("");
  }

  public WritableForm form() {
    return form;
  }

  /**
   * Converts an event to the change that it asks for. A bad one gives a rejection.
   *
   * @throws UnreadableLookupException if it needs a lookup that the credentials cannot follow
   */
  public RecordChange convert(SinkEvent event) {
    // The change keeps the event as it came, since the next form may store its markers.
    return markers.couldApplyTo(event)
        ? toChange(markers.resolve(event)).of(event)
        : toChange(event);
  }

  /** An event's row, out of any envelope. */
  public JsonNode rowOf(SinkEvent event) {
    return (markers.couldApplyTo(event) ? markers.resolve(event) : event).fields();
  }

  private RecordChange toChange(SinkEvent event) {
    String key = "";
    try {
      if (event.kind() == SinkEvent.Kind.UNREADABLE) {
        throw BadEventException.mismatch(event.note());
      } else if (event.kind() == SinkEvent.Kind.IGNORED) {
        return RecordChange.skip(
            event, RecordChange.Kind.SKIP, event.note(), List.of(event.note()));

      } else if (event.kind() != SinkEvent.Kind.ROW) {
        return deletion(event);
      }
      ConversionFindings findings = new ConversionFindings();
      event.warnings().forEach(findings::warn);
      Map<String, JsonNode> matched = records.match(event.fields(), names, findings);
      findings.unknown.remove(revisionField);
      findings
          .unknown
          .keySet()
          .removeIf(name -> keys.isPart(name) || (rows != null && rows.isMetadata(name)));
      findings
          .unknown
          .keySet()
          .removeIf(name -> ownMembers.stream().anyMatch(member -> member.isNamed(name)));
      Optional<String> found = keys.ofRow(event, matched);
      key = found.orElse("");
      if (form.route().writeMode() == WriteMode.COMMENT) {
        matched.keySet().retainAll(Set.of(form.key()));
      } else if (ownMembers.isEmpty()
          || ownMembers.get(0).valueIn(event.fields()).isMissingNode()) {
        requireMatch(matched, findings);
      }
      if (found.isEmpty()) {
        throw keys.missing();
      }
      RecordChange change = write(event, key, matched, findings);
      return rows == null ? change : rows.write(change);
    } catch (BadEventException e) {
      return RecordChange.rejection(event, key, e, e.field());
    }
  }

  private RecordChange write(
      SinkEvent event, String key, Map<String, JsonNode> matched, ConversionFindings findings) {
    Long revision = expectedRevision(event, findings);
    keys.paddingWarning(key).forEach(findings::warn);
    if (deletes && rows == null && keys.hasOtherInMessageKey(event, key)) {
      findings.warn(
          "Message keys differ from the events' "
              + UserText.quote(form.key())
              + ". A tombstone's message key is taken for that field's value, so it could delete the wrong record. Key the topic by that field.");
    }
    keys.replacementWarning(matched.remove(form.key()), key).forEach(findings::warn);
    Map<String, FieldValue> values = new LinkedHashMap<>();
    if (!key.isEmpty() && !form.byId()) {
      values.put(form.key(), new FieldValue.Text(key));
    }
    values.putAll(records.coerce(matched, event.fields(), findings));
    if (values.isEmpty() && key.isEmpty()) {
      throw BadEventException.mismatch(
          "The event sets no field that can be written, and would add a blank record.");
    }
    if (unknownFields != UnknownFieldsMode.IGNORE) {
      findings.unknown.forEach(
          (name, among) -> {
            if (unknownFields == UnknownFieldsMode.REJECT) {
              throw new BadEventException(
                  unknownNote(name, among)
                      + " Rename it with field.renames, or set unknown.fields=warn.");
            }
            findings.warn(unknownNote(name, among) + " Its values are not written.");
          });
    }
    return new RecordChange(
        event,
        RecordChange.Kind.WRITE,
        key,
        values,
        findings.uploads,
        findings.leavesFilesOut,
        findings.unavailable,
        revision,
        "",
        "",
        findings.warnings,
        !findings.unknown.isEmpty());
  }

  private RecordChange deletion(SinkEvent event) {
    if (!deletes) {
      return RecordChange.skip(
          event,
          RecordChange.Kind.SKIP_DELETION,
          form.route().writeMode().changesRecordByKey() || form.key().isEmpty()
              ? "It is a deletion, and delete.enabled is false."
              : "It is a deletion, which this write.mode does not carry out.",
          RecordChange.warningsOfDeletion(event));
    }
    try {
      // A tombstone has no revision, so it would delete even what its delete event was refused.
      if (event.kind() == SinkEvent.Kind.REPEATED_DELETION) {
        return RecordChange.skip(
            event, RecordChange.Kind.SKIP, "It repeats the deletion before it.", List.of());
      }
      Long revision =
          event.fields().isObject() ? expectedRevision(event, new ConversionFindings()) : null;
      String key = keys.ofDeletion(event).orElseThrow(keys::missing);
      RecordChange change = RecordChange.deletion(event, key, revision, keys.paddingWarning(key));
      return rows == null ? change : rows.removal(change);
    } catch (BadEventException e) {
      return RecordChange.rejection(event, "", e, RecordChange.DELETIONS);
    }
  }

  private void requireMatch(Map<String, JsonNode> matched, ConversionFindings findings) {
    boolean nothing = matched.keySet().stream().allMatch(form.key()::equals);
    if (nothing && !findings.unknown.isEmpty()) {
      throw BadEventException.mismatch(
          "No field of the event"
              + (matched.isEmpty() ? "" : " but its key")
              + " matches the form. "
              + findings.unknown.keySet().stream()
                  .limit(3)
                  .map(name -> unknownNote(name, names))
                  .collect(Collectors.joining(" ")));
    }
  }

  private @Nullable Long expectedRevision(SinkEvent event, ConversionFindings findings) {
    if (revisionField.isEmpty()) {
      return null;
    }

    JsonNode value = FieldValueConverter.unwrap(event.fields().path(revisionField));
    if (value instanceof MissingNode) {
      findings.warn(
          "Events without "
              + UserText.quote(revisionField)
              + " are written whatever the record's revision.");
    }
    try {
      // Kintone itself reads -1 as any revision.
      return TextValues.isBlank(value) || value.asText().equals("-1")
          ? null
          : NumberValues.positiveWhole(value);
    } catch (BadEventException e) {
      throw e.in("Expected revision " + UserText.quote(revisionField));
    }
  }

  /** A suggestion takes a while to find, and the same names come with every event. */
  private String unknownNote(String name, FieldNameMatcher among) {
    if (unknownNotes.size() > MAX_REMEMBERED_NAMES) {
      unknownNotes.clear();
    }
    return unknownNotes.computeIfAbsent(
        UserText.quote(name),
        quoted ->
            quoted
                + (rows == null ? " is not a field. " : " is not a column of the table. ")
                + among.suggest(name));
  }
}
