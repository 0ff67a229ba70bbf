package io.github.kintoneconnect.sink.event;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;

/**
 * How a change data capture (CDC) tool says what happened to a row. Whether it applies depends on
 * the form: an app that has fields for the marker stores it as data.
 *
 * @param names the members of the event that make up the marker
 * @param row the row to write, or what is known of the deleted one
 * @param note why the event is skipped or rejected; for a deletion, a warning or empty
 */
public record ChangeMarker(
    Place place, Operation operation, List<String> names, JsonNode row, String note) {
  /** Where a marker is, in the order in which markers are considered. */
  public enum Place {
    /** Around the row. */
    ENVELOPE,
    /** In a column that says whether the row is deleted. */
    DELETION_FLAG,
    /** In a column that names the operation. */
    OPERATION_COLUMN,
    HEADER
  }

  /** What a marker asks for. Of several markers on one row, the earliest operation here wins. */
  public enum Operation {
    DELETE,
    REJECT,
    SKIP,
    WRITE
  }

  /** The same marker, said of the row inside an envelope. */
  public ChangeMarker about(JsonNode unwrapped) {
    return new ChangeMarker(place, operation, names, unwrapped, note);
  }
}
