package io.github.kintoneconnect.sink.convert;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.github.kintoneconnect.common.config.FieldRenames;
import io.github.kintoneconnect.common.names.NameSuggestions;
import io.github.kintoneconnect.sink.event.ChangeMarker;
import io.github.kintoneconnect.sink.event.ChangeMarker.Operation;
import io.github.kintoneconnect.sink.event.ChangeMarker.Place;
import io.github.kintoneconnect.sink.event.ChangeMarkers;
import io.github.kintoneconnect.sink.event.SinkEvent;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Applies the CDC markers of an event, except those that the form stores in fields. */
final class ChangeMarkerResolver {
  private final FieldNameMatcher names;

  /** The entries of field.renames that make a marker, by the folded name in the event. */
  private final Map<String, String> renamedToMarkers = new HashMap<>();

  ChangeMarkerResolver(FieldNameMatcher names, FieldRenames renames) {
    this.names = names;
    renames
        .pairs()
        .forEach(
            (from, to) -> {
              if (ChangeMarkers.isMarkerName(to) && !names.isField(from)) {
                renamedToMarkers.put(NameSuggestions.fold(from), to);
              }
            });
  }

  /** False for a plain event, which needs no more work. */
  boolean couldApplyTo(SinkEvent event) {
    return !event.markers().isEmpty() || !renamedToMarkers.isEmpty();
  }

  /** The event with the kind and the row that its markers give it. */
  SinkEvent resolve(SinkEvent event) {
    return switch (event.kind()) {
      case ROW -> resolveRow(event, event.fields(), event.markers());
      case REPEATED_DELETION ->
          event.markers().isEmpty()
                  || resolveRow(event, event.fields(), event.markers()).kind()
                      == SinkEvent.Kind.DELETION
              ? event
              : event.as(SinkEvent.Kind.DELETION, event.fields(), "");
      case DELETION, IGNORED, UNREADABLE -> event;
    };
  }

  private SinkEvent resolveRow(SinkEvent event, JsonNode row, List<ChangeMarker> found) {
    for (ChangeMarker marker : found) {
      if (marker.place() == Place.ENVELOPE && !isStored(marker)) {
        if (marker.operation() != Operation.WRITE) {
          return apply(event, marker);
        }
        // A flag beside the envelope counts as much as one in its row.
        List<ChangeMarker> flags = new ArrayList<>(ChangeMarkers.inUnwrappedRow(marker.row()));
        found.stream()
            .filter(flag -> flag.place() == Place.DELETION_FLAG)
            .forEach(flag -> flags.add(flag.about(marker.row())));
        return resolveColumns(event, marker.row(), flags);
      }
    }
    return resolveColumns(event, row, found);
  }

  private SinkEvent resolveColumns(SinkEvent event, JsonNode row, List<ChangeMarker> found) {
    List<ChangeMarker> markers = withRenamed(row, found);
    // A form that stores one mark of a deletion keeps deleted rows, whatever weaker marks say.
    Place weakest = Place.HEADER;
    for (ChangeMarker marker : markers) {
      if (marker.operation() == Operation.DELETE
          && marker.place().compareTo(weakest) < 0
          && isStored(marker)) {
        weakest = marker.place();
      }
    }
    ChangeMarker deciding = null;
    List<String> applied = new ArrayList<>();
    for (ChangeMarker marker : markers) {
      if (marker.place() == Place.ENVELOPE || isStored(marker)) {
        continue;
      }
      applied.addAll(marker.names());
      if ((marker.place().compareTo(weakest) <= 0 || marker.place() == Place.DELETION_FLAG)
          && (deciding == null || marker.operation().compareTo(deciding.operation()) < 0)) {
        deciding = marker;
      }
    }
    return deciding == null || deciding.operation() == Operation.WRITE
        ? event.as(SinkEvent.Kind.ROW, without(row, applied), "")
        : apply(event, deciding);
  }

  private List<ChangeMarker> withRenamed(JsonNode row, List<ChangeMarker> found) {
    if (renamedToMarkers.isEmpty()) {
      return found;
    }
    List<ChangeMarker> markers = new ArrayList<>(found);
    row.fieldNames()
        .forEachRemaining(
            name -> {
              String newName = renamedToMarkers.get(NameSuggestions.fold(name));
              if (newName != null) {
                ChangeMarkers.afterRename(row, name, newName).ifPresent(markers::add);
              }
            });
    return markers;
  }

  private boolean isStored(ChangeMarker marker) {
    for (String name : marker.names()) {
      if (!names.isField(name)) {
        return false;
      }
    }
    return !marker.names().isEmpty();
  }

  /** The row without marker columns that would be reported as unknown fields. */
  private JsonNode without(JsonNode row, List<String> columns) {
    if (!(row instanceof ObjectNode object) || columns.stream().allMatch(names::isMetadata)) {
      return row;
    }
    return object.objectNode().<ObjectNode>setAll(object).remove(columns);
  }

  private static SinkEvent apply(SinkEvent event, ChangeMarker marker) {
    SinkEvent.Kind kind =
        switch (marker.operation()) {
          case WRITE -> SinkEvent.Kind.ROW;
          case DELETE -> SinkEvent.Kind.DELETION;
          case SKIP -> SinkEvent.Kind.IGNORED;
          case REJECT -> SinkEvent.Kind.UNREADABLE;
        };
    return event.as(kind, marker.row(), marker.note());
  }
}
