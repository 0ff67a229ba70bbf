package io.github.kintoneconnect.sink.event;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.sink.event.ChangeMarker.Operation;
import io.github.kintoneconnect.sink.event.ChangeMarker.Place;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.connect.header.Header;
import org.apache.kafka.connect.header.Headers;
import org.jspecify.annotations.Nullable;

/** Finds the marks of CDC tools in a message: around its row, in it, and in its headers. */
public final class ChangeMarkers {
  private ChangeMarkers() {}

  /** Every marker of a message whose value is an object. A plain event has none. */
  static List<ChangeMarker> inMessage(JsonNode value, Headers headers) {
    List<ChangeMarker> found = new ArrayList<>(0);
    // In a Kintone record, a field called "op" or "data" is a field like any other.
    boolean flagsOnly = SinkEvent.isFromKintone(value);
    if (addColumns(value, flagsOnly, found) && !flagsOnly) {
      ChangeEnvelopes.read(value, headers).ifPresent(found::add);
    }
    if (!headers.isEmpty()) {
      for (Header header : headers) {
        ChangeMarker marker = inHeader(header, value);
        if (marker != null) {
          found.add(marker);
        }
      }
    }
    return found;
  }

  /** The markers of a row that came in an envelope, which has already named the operation. */
  public static List<ChangeMarker> inUnwrappedRow(JsonNode row) {
    List<ChangeMarker> found = new ArrayList<>(0);
    addColumns(row, true, found);
    return found;
  }

  /** Whether one of the markers is a deletion, or is an envelope around a row marked as deleted. */
  static boolean anyDeletes(List<ChangeMarker> markers) {
    for (ChangeMarker marker : markers) {
      if (marker.operation() == Operation.DELETE
          || (marker.place() == Place.ENVELOPE && anyDeletes(inUnwrappedRow(marker.row())))) {
        return true;
      }
    }
    return false;
  }

  /** Whether a column of this name can mark a deletion. */
  public static boolean isMarkerName(String name) {
    return MemberName.of(name).column() != null;
  }

  /** The marker that a member of the row makes once it is renamed. */
  public static Optional<ChangeMarker> afterRename(JsonNode row, String name, String newName) {
    return Optional.ofNullable(MemberName.of(newName).column())
        .map(column -> column.read(name, row.path(name), row));
  }

  /** Adds the row's marker columns, and says whether some name could belong to an envelope. */
  private static boolean addColumns(JsonNode row, boolean flagsOnly, List<ChangeMarker> found) {
    boolean mayBeEnvelope = false;
    for (Map.Entry<String, JsonNode> member : row.properties()) {
      MemberName name = MemberName.of(member.getKey());
      mayBeEnvelope |= name.partOfEnvelope();
      MarkerColumn column = name.column();
      if (column != null && (column.isFlag() || !flagsOnly || name.folded().equals("__op"))) {
        ChangeMarker marker = column.read(member.getKey(), member.getValue(), row);
        if (marker != null) {
          found.add(marker);
          if (name.folded().equals("op_type") && row instanceof ObjectNode goldenGateRow) {
            UnavailableFields.markMissingColumns(goldenGateRow);
          }
        }
      }
    }
    return mayBeEnvelope;
  }

  /** Debezium's add.headers. The Kintone source's own kintone.op only describes its message. */
  private static @Nullable ChangeMarker inHeader(Header header, JsonNode row) {
    MarkerColumn column = MemberName.of(header.key()).column();
    if (column == null || header.key().equals("kintone.op")) {
      return null;
    }
    ChangeMarker marker = column.read(header.key(), HeaderValues.readOrMissing(header), row);
    if (marker == null || marker.operation() == Operation.WRITE) {
      return null;
    }
    String note =
        switch (marker.operation()) {
          case DELETE, WRITE -> "";
          case SKIP -> marker.note();
          case REJECT ->
              "The header "
                  + UserText.quote(header.key())
                  + " may mark the row as deleted. To delete by it, name it __op with the value d, as Debezium's add.headers=op does. Otherwise remove it with a DropHeaders transform.";
        };
    return new ChangeMarker(Place.HEADER, marker.operation(), List.of(), row, note);
  }
}
