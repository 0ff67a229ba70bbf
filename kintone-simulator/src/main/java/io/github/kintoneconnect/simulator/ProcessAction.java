package io.github.kintoneconnect.simulator;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** An action that leads from one status to another. Immutable. */
public final class ProcessAction {
  final String name;
  final String from;
  final String to;
  final String condition;

  /** Null for a {@code PRIMARY} action. */
  final @Nullable List<ProcessEntity> executors;

  private final Map<String, String> nameByLanguage;

  private ProcessAction(
      String name,
      String from,
      String to,
      String condition,
      @Nullable List<ProcessEntity> executors,
      Map<String, String> nameByLanguage) {
    this.name = name;
    this.from = from;
    this.to = to;
    this.condition = condition;
    this.executors = executors;
    this.nameByLanguage = nameByLanguage;
  }

  public static ProcessAction of(String name, String from, String to) {
    return new ProcessAction(name, from, to, "", null, Map.of());
  }

  /** Sets the {@code filterCond}, a query that the record must match. */
  public ProcessAction when(String query) {
    return new ProcessAction(name, from, to, query, executors, nameByLanguage);
  }

  /** Makes it {@code SECONDARY}: open to these people, or with none to all, whoever is assigned. */
  public ProcessAction secondary(ProcessEntity... executableBy) {
    return new ProcessAction(name, from, to, condition, List.of(executableBy), nameByLanguage);
  }

  /** Names it for callers whose display language is {@code ja}, {@code en} or {@code zh}. */
  public ProcessAction localized(String language, String localName) {
    Map<String, String> names = new HashMap<>(nameByLanguage);
    names.put(language, localName);
    return new ProcessAction(name, from, to, condition, executors, names);
  }

  String nameIn(String language) {
    return nameByLanguage.getOrDefault(language, name);
  }

  Map<String, Object> json(String language) {
    Map<String, Object> json =
        new TreeMap<>(
            Map.of("name", nameIn(language), "from", from, "to", to, "filterCond", condition));
    json.put("type", executors == null ? "PRIMARY" : "SECONDARY");
    if (executors != null) {
      json.put(
          "executableUser",
          Map.of("entities", executors.stream().map(ProcessEntity::json).toList()));
    }
    return json;
  }
}
