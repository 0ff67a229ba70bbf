package io.github.kintoneconnect.sink.convert;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.common.config.FieldRenames;
import io.github.kintoneconnect.common.names.AvroNames;
import io.github.kintoneconnect.common.names.NameSuggestions;
import io.github.kintoneconnect.sink.config.StatusTarget;
import io.github.kintoneconnect.sink.config.TopicRoute;
import io.github.kintoneconnect.sink.config.WriteMode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A member of events that the sink reads for itself, whether or not the form has such a field. */
public final class EventMember {
  public static final String COMMENT_TEXT = "text";
  public static final String COMMENT_MENTIONS = "mentions";

  /** What else a message of the source's comments topic holds. */
  private static final List<String> COMMENT_METADATA =
      List.of("_comment_id", "createdAt", "creator");

  private final String name;
  private final String foldedName;
  private final String avroName;
  private final FieldRenames renames;

  public EventMember(String name, FieldRenames renames) {
    this.name = name;
    this.foldedName = NameSuggestions.fold(name);
    this.avroName = AvroNames.adjust(name);
    this.renames = renames;
  }

  /** The members of a route's events that are no unknown fields. */
  static List<EventMember> of(TopicRoute route, FieldRenames renames) {
    return namesOf(route).stream().map(name -> new EventMember(name, renames)).toList();
  }

  public static List<String> namesOf(TopicRoute route) {
    List<String> names = new ArrayList<>();
    StatusTarget status = route.status();
    if (route.writeMode() == WriteMode.COMMENT) {
      names.addAll(List.of(COMMENT_TEXT, COMMENT_MENTIONS));
      names.addAll(COMMENT_METADATA);
    } else if (status != null) {
      names.add(status.field());
      Optional.ofNullable(status.assigneeField()).ifPresent(names::add);
    }
    return names;
  }

  public String name() {
    return name;
  }

  /** Its value, or a missing node. A renamed member comes first, and then the exact name. */
  public JsonNode valueIn(JsonNode row) {
    JsonNode found = row.path(name);
    for (Map.Entry<String, JsonNode> member : row.properties()) {
      String given = member.getKey();
      if (!given.equals(name) && renames.apply(given).equals(name)) {
        return FieldValueConverter.unwrap(member.getValue());
      } else if (found.isMissingNode() && isNamed(given)) {
        found = member.getValue();
      }
    }
    return FieldValueConverter.unwrap(found);
  }

  boolean isNamed(String given) {
    return given.equals(avroName)
        || renames.apply(given).equals(name)
        || NameSuggestions.fold(given).equals(foldedName);
  }
}
