package io.github.kintoneconnect.sink.event;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.names.NameSuggestions;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.kafka.connect.header.Header;
import org.apache.kafka.connect.header.Headers;

/**
 * The fields and subtable columns whose null means "not known", as the source lists them in a
 * header. Each such null is replaced by Debezium's placeholder, which leaves a field as it is.
 */
final class UnavailableFields {
  static final String HEADER = "kintone.unavailable.fields";

  /** SimpleHeaderConverter's parser can drop spaces from a name, and keep its backslashes. */
  private static final Pattern UNRELIABLE_CHARACTERS = Pattern.compile("[\\s\\\\]");

  private final Set<String> names = new LinkedHashSet<>();

  /** The simplified spellings of the names that the event does not have letter for letter. */
  private final Set<String> inexactNames = new HashSet<>();

  private UnavailableFields() {}

  /**
   * Marks the listed nulls in the row, and returns any warnings.
   *
   * @throws BadEventException if the header cannot be read and the row has a null
   */
  static List<String> mark(Headers headers, ObjectNode row) {
    if (headers.lastWithName(HEADER) == null) {
      return List.of();
    }
    UnavailableFields listed = new UnavailableFields();
    for (Iterator<Header> all = headers.allWithName(HEADER); all.hasNext(); ) {
      if (!listed.add(all.next()) && hasNull(row)) {
        throw new BadEventException(
            "The header "
                + HEADER
                + " is not a JSON array of field names, so a null in the event could erase a value that is only hidden. Use the same header.converter as the source, and keep the header unchanged.");
      }
    }
    return listed.markIn(row);
  }

  /** GoldenGate's Avro has a null for a column that was not logged, and COLUMN_isMissing. */
  static void markMissingColumns(ObjectNode row) {
    for (Map.Entry<String, JsonNode> column : row.properties()) {
      String name = column.getKey();
      if (column.getValue().isNull()
          && (row.path(name + "_isMissing").asBoolean()
              || row.path(name + "_ISMISSING").asBoolean())) {
        column.setValue(DebeziumUnavailableValue.PLACEHOLDER);
      }
    }
  }

  private boolean add(Header header) {
    JsonNode list;
    try {
      list = HeaderValues.read(header);
    } catch (BadEventException notJson) {
      return false;
    }
    for (JsonNode item : list) {
      // SimpleHeaderConverter makes a date of a name such as 2024-07-05.
      if (!(item.isTextual() || item.isPojo()) || item.asText().indexOf('\uFFFD') >= 0) {
        return false;
      }
      names.add(EventJson.show(item));
    }
    return list.isArray();
  }

  private List<String> markIn(ObjectNode row) {
    List<String> inexact = names.stream().filter(name -> !row.has(name)).toList();
    for (String name : inexact) {
      inexactNames.add(simplified(name));
      inexactNames.add(simplified(unescaped(name)));
    }
    for (Map.Entry<String, JsonNode> field : row.properties()) {
      if (isNull(field.getValue()) && isListed(field.getKey())) {
        field.setValue(DebeziumUnavailableValue.PLACEHOLDER);
      } else if (hasListedColumn(field.getKey())) {
        field.setValue(markCells(field.getKey(), field.getValue()));
      }
    }
    List<String> warnings = new ArrayList<>();
    for (String name : inexact) {
      if (!isIn(row, name) && !isIn(row, unescaped(name)) && hasNull(row)) {
        warnings.add(
            "The header "
                + HEADER
                + " lists "
                + UserText.quote(name)
                + ", which the event does not have. If a transform renames that field, its null erases the value: rename it with field.renames instead.");
      }
    }
    return warnings;
  }

  /** A subtable is a list of rows, one row, JSON text, or any of them in Kintone's own shape. */
  private JsonNode markCells(String table, JsonNode value) {
    if (value.isTextual() && EventJson.startsWith(value.asText(), "[")) {
      return markCells(table, EventJson.parse(value.asText()));
    } else if (value.isArray()) {
      value.forEach(row -> markCells(table, row));
    }
    for (Map.Entry<String, JsonNode> cell : value.properties()) {
      if (isNull(cell.getValue()) && isListed(table + "." + cell.getKey())) {
        cell.setValue(DebeziumUnavailableValue.PLACEHOLDER);
      } else if (cell.getKey().equals("value") && cell.getValue().isContainerNode()) {
        markCells(table, cell.getValue());
      }
    }
    return value;
  }

  private boolean isListed(String name) {
    return names.contains(name)
        || (!inexactNames.isEmpty() && inexactNames.contains(simplified(name)));
  }

  private boolean hasListedColumn(String table) {
    if (inexactNames.isEmpty()) {
      return false;
    }
    String prefix = simplified(table) + ".";
    return inexactNames.stream().anyMatch(name -> name.startsWith(prefix));
  }

  private static boolean isIn(ObjectNode row, String name) {
    String wanted = simplified(name);
    return row.propertyStream()
        .map(field -> simplified(field.getKey()))
        .anyMatch(field -> wanted.equals(field) || wanted.startsWith(field + "."));
  }

  private static boolean isNull(JsonNode value) {
    return value.isNull() || (value.size() <= 2 && value.path("value").isNull());
  }

  private static boolean hasNull(JsonNode value) {
    return value.isNull()
        || (value.isTextual()
            && EventJson.startsWith(value.asText(), "[{")
            && value.asText().contains("null"))
        || value.valueStream().anyMatch(UnavailableFields::hasNull);
  }

  private static String simplified(String name) {
    return UNRELIABLE_CHARACTERS.matcher(NameSuggestions.fold(name)).replaceAll("");
  }

  /** SimpleHeaderConverter leaves JSON's escapes in the items of a list. */
  private static String unescaped(String name) {
    try {
      return name.indexOf('\\') < 0 ? name : EventJson.parse('"' + name + '"').asText();
    } catch (BadEventException alreadyUnescaped) {
      return name;
    }
  }
}
