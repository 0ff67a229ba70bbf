package io.github.kintoneconnect.sink.coerce;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.sync.SyncOrigin;
import io.github.kintoneconnect.common.sync.SyncStamp;
import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.config.SinkSettings;
import io.github.kintoneconnect.sink.config.SyncRules;
import io.github.kintoneconnect.sink.config.UnknownFields;
import io.github.kintoneconnect.sink.event.BadEventException;
import io.github.kintoneconnect.sink.event.Event;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Decides what an event asks of one version of a form. */
public final class Coercer {
  private static final int MAX_REMEMBERED_NAMES = 1_000;

  private final Layout layout;
  private final FieldNames names;
  private final RecordValues records;
  private final Keys keys;
  private final boolean deletes;
  private final UnknownFields unknownFields;
  private final String revisionField;
  private final @Nullable SyncRules sync;
  private final Map<String, String> unknownNotes = new HashMap<>();

  public Coercer(Layout layout, SinkConfig config) {
    this.layout = layout;
    this.names = new FieldNames(layout.form().fields(), config.common().renames());
    this.records = new RecordValues(layout, config);
    this.keys = new Keys(layout, names, config.common().renames());
    this.deletes = config.deletes();
    this.unknownFields = config.unknownFields();
    this.revisionField = config.revisionField().orElse("");
    this.sync = config.sync().orElse(null);
    if (sync != null) {
      SyncStamp.checkField(layout.app(), layout.form(), sync.field());
    }
  }

  public Layout layout() {
    return layout;
  }

  /**
   * Coerces an event. A bad one gives a rejection.
   *
   * @throws UnreadableLookupException if it needs a lookup that the credentials cannot follow
   */
  public Change coerce(Event event) {
    String key = "";
    try {
      if (event.kind() == Event.Kind.UNREADABLE) {
        throw BadEventException.mismatch(event.note());
      } else if (event.kind() == Event.Kind.IGNORED) {
        return Change.skip(event, Change.Kind.SKIP, event.note(), List.of(event.note()));
      } else if (sync != null && originOf(event).isEcho()) {
        return echo(event, sync);
      } else if (event.kind() != Event.Kind.ROW || isFlaggedDeleted(event.fields())) {
        return deletion(event);
      }
      Findings findings = new Findings();
      Map<String, JsonNode> matched = records.match(event.fields(), names, findings);
      findings.unknown.remove(revisionField);
      Optional<String> found = keys.ofRow(event, matched);
      key = found.orElse("");
      requireMatch(matched, findings);
      if (found.isEmpty()) {
        throw keys.missing();
      }
      return write(event, key, matched, findings);
    } catch (BadEventException e) {
      return Change.rejection(event, key, e, e.field());
    }
  }

  private Change write(Event event, String key, Map<String, JsonNode> matched, Findings findings) {
    Long revision = expectedRevision(event, findings);
    if (deletes && keys.hasOtherInMessageKey(event, key)) {
      findings.warn(
          "Message keys differ from the events' "
              + UserText.quote(layout.key())
              + ". A tombstone's message key is taken for that field's value, so it could delete the wrong record. Key the topic by that field.");
    }
    matched.remove(layout.key());
    Map<String, FieldValue> values = new LinkedHashMap<>();
    if (!key.isEmpty() && !layout.byId()) {
      values.put(layout.key(), new FieldValue.Text(key));
    }
    values.putAll(records.coerce(matched, event.fields(), findings));
    if (values.isEmpty() && key.isEmpty()) {
      throw BadEventException.mismatch(
          "The event sets no field that can be written, and would add a blank record.");
    }
    if (unknownFields != UnknownFields.IGNORE) {
      findings.unknown.forEach(
          (name, among) -> {
            if (unknownFields == UnknownFields.REJECT) {
              throw new BadEventException(
                  unknownNote(name, among)
                      + " Rename it with field.renames, or set unknown.fields=warn.");
            }
            findings.warn(unknownNote(name, among) + " Its values are not written.");
          });
    }
    return new Change(
        event,
        Change.Kind.WRITE,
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

  private static SyncOrigin originOf(Event event) {
    return event
        .syncOrigin()
        .orElseThrow(
            () ->
                BadEventException.mismatch(
                    "It has no "
                        + SyncOrigin.HEADER
                        + " header, so it could be an echo. Set "
                        + SyncStamp.SETTING
                        + " on the source too, and keep the headers."));
  }

  private static Change echo(Event event, SyncRules sync) {
    List<String> warnings =
        originOf(event).stamp().wins() == sync.wins()
            ? List.of(
                "The other sink wrote a record with the same "
                    + SinkSettings.SYNC_CONFLICT_WINNER
                    + " as this one has. Unless that has since been changed, edits on both sides will leave the apps different: one sink needs this_app, and the other other_app.")
            : List.of();
    return Change.skip(event, Change.Kind.SKIP, "It is the echo of a write by the sync.", warnings);
  }

  private Change deletion(Event event) {
    if (!deletes) {
      return Change.skip(
          event,
          Change.Kind.SKIP_DELETION,
          "It is a deletion, and delete.enabled is false.",
          List.of());
    }
    try {
      // A tombstone has no revision, so it would delete even what its delete event was refused.
      if (event.kind() == Event.Kind.REPEATED_DELETION
          && (event.fields().isEmpty() || isFlaggedDeleted(event.fields()))) {
        return Change.skip(
            event, Change.Kind.SKIP, "It repeats the deletion before it.", List.of());
      }
      Long revision = event.fields().isObject() ? expectedRevision(event, new Findings()) : null;
      return Change.deletion(event, keys.ofDeletion(event).orElseThrow(keys::missing), revision);
    } catch (BadEventException e) {
      return Change.rejection(event, "", e, Change.DELETIONS);
    }
  }

  /** A flag that the form has a field for is a value like any other. */
  private boolean isFlaggedDeleted(JsonNode fields) {
    for (String flag : Event.DELETION_FLAGS) {
      if (fields.hasNonNull(flag) && names.find(flag) == null) {
        String text = fields.path(flag).asText().strip();
        if (text.equalsIgnoreCase("true")) {
          return true;
        } else if (!text.equalsIgnoreCase("false")) {
          throw BadEventException.of(fields.path(flag), "is neither true nor false.").in(flag);
        }
      }
    }
    return false;
  }

  private void requireMatch(Map<String, JsonNode> matched, Findings findings) {
    boolean nothing = matched.keySet().stream().allMatch(layout.key()::equals);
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

  private @Nullable Long expectedRevision(Event event, Findings findings) {
    if (revisionField.isEmpty()) {
      return null;
    }

    JsonNode value = RecordValues.unwrap(event.fields().path(revisionField));
    if (value instanceof MissingNode) {
      findings.warn(
          "Events without "
              + UserText.quote(revisionField)
              + " are written whatever the record's revision.");
    }
    try {
      // Kintone itself reads -1 as any revision.
      return Texts.isBlank(value) || value.asText().equals("-1")
          ? null
          : Numbers.positiveWhole(value);
    } catch (BadEventException e) {
      throw e.in("Expected revision " + UserText.quote(revisionField));
    }
  }

  /** A suggestion takes a while to find, and the same names come with every event. */
  private String unknownNote(String name, FieldNames among) {
    if (unknownNotes.size() > MAX_REMEMBERED_NAMES) {
      unknownNotes.clear();
    }
    return unknownNotes.computeIfAbsent(
        UserText.quote(name), quoted -> quoted + " is not a field. " + among.suggest(name));
  }
}
