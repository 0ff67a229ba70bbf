package io.github.kintoneconnect.sink.event;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** An object's members by their lower-case names, as ksqlDB and others change the case. */
final class EnvelopeMembers {
  private final JsonNode object;
  private final Map<String, String> spellings = new HashMap<>();

  EnvelopeMembers(JsonNode object) {
    this.object = object;
    object.fieldNames().forEachRemaining(name -> spellings.put(MemberName.of(name).folded(), name));
  }

  boolean has(String name) {
    return spellings.containsKey(name);
  }

  /** The member. JSON text in place of an object or a list of objects is parsed. */
  JsonNode get(String name) {
    JsonNode value = has(name) ? object.path(spellings.get(name)) : MissingNode.getInstance();
    if (value.isTextual()
        && (EventJson.startsWith(value.asText(), "{")
            || EventJson.startsWith(value.asText(), "[{"))) {
      try {
        return EventJson.parse(value.asText());
      } catch (BadEventException ordinaryText) {
        return value;
      }
    }
    return value;
  }

  EnvelopeMembers inside(String name) {
    return new EnvelopeMembers(LogicalTypes.unwrap(get(name)));
  }

  /** A member that names an operation, in lower case; empty if there is none. */
  String code(String name) {
    return MarkerColumn.code(get(name));
  }

  /** The first of these members that is an object or a list. */
  Optional<String> firstNested(String... names) {
    return Stream.of(names).filter(name -> get(name).isContainerNode()).findFirst();
  }

  /** Those of the names that the object has, as it spells them. */
  List<String> spelled(String... names) {
    return Stream.of(names)
        .filter(this::has)
        .map(name -> spellings.getOrDefault(name, name))
        .toList();
  }
}
