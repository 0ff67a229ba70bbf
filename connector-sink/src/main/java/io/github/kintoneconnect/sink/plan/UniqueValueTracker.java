package io.github.kintoneconnect.sink.plan;

import io.github.kintoneconnect.client.form.FieldWritability;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.names.KeyValues;
import io.github.kintoneconnect.sink.convert.WritableForm;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/**
 * Follows the values of unique fields other than the key, through which events of different keys
 * depend on each other.
 */
final class UniqueValueTracker {
  private final WritableForm form;
  private final Map<ServerCheckedValue, String> holders = new HashMap<>();
  private final Map<ServerCheckedValue, Integer> freedIn = new HashMap<>();

  UniqueValueTracker(WritableForm form, RecordCache cache) {
    this.form = form;
    if (!form.otherUniques().isEmpty()) {
      cache
          .records()
          .forEach(
              (key, current) ->
                  held(current.values()).forEach(checked -> holders.put(checked, key)));
    }
  }

  /**
   * Whether the server derives a value that ties records together, so that no edit is independent.
   */
  static boolean hasHiddenDependencies(WritableForm form) {
    return form.otherUniques().stream().anyMatch(field -> form.defaultOf(field.code()) == null)
        || form.form().fieldsAndColumns().stream()
            .map(FormField::lookup)
            .anyMatch(lookup -> lookup != null && Objects.equals(lookup.app(), form.app()));
  }

  boolean areKnownIn(CurrentRecord current) {
    return current.isAbsent()
        || form.otherUniques().stream()
            .allMatch(field -> current.values().containsKey(field.code()));
  }

  /** The codes whose values differ, where an unknown value differs from any known one. */
  List<String> changed(Map<String, FieldValue> before, Map<String, FieldValue> after) {
    return form.otherUniques().stream()
        .filter(field -> !checked(field, before).equals(checked(field, after)))
        .map(FormField::code)
        .toList();
  }

  /** Why a record cannot take these values, if another is known to hold one. */
  Optional<String> duplicateValue(Map<String, FieldValue> before, Map<String, FieldValue> after) {
    return taken(before, after).stream()
        .filter(holders::containsKey)
        .findFirst()
        .map(
            checked -> {
              String holder = Objects.requireNonNull(holders.get(checked));
              return "Field "
                  + UserText.quote(checked.code())
                  + ": "
                  + UserText.quote(checked.value())
                  + " must be unique, and "
                  + (holder.isEmpty() ? "an earlier event" : "the record " + UserText.quote(holder))
                  + " has it.";
            });
  }

  /** The first request that runs after all that free the values taken. */
  int earliest(Map<String, FieldValue> before, Map<String, FieldValue> after) {
    return taken(before, after).stream()
        .mapToInt(checked -> freedIn.getOrDefault(checked, -1) + 1)
        .max()
        .orElse(0);
  }

  void move(RecordWrite entry, Map<String, FieldValue> before, Map<String, FieldValue> after) {
    for (ServerCheckedValue freed : taken(after, before)) {
      holders.remove(freed);
      freedIn.put(freed, entry.request);
    }
    taken(before, after).forEach(checked -> holders.put(checked, entry.key));
  }

  private List<ServerCheckedValue> taken(Map<String, FieldValue> from, Map<String, FieldValue> to) {
    if (form.otherUniques().isEmpty()) {
      return List.of();
    }
    List<ServerCheckedValue> had = held(from);
    return held(to).stream().filter(checked -> !had.contains(checked)).toList();
  }

  private List<ServerCheckedValue> held(Map<String, FieldValue> values) {
    return form.otherUniques().stream()
        .flatMap(field -> checked(field, values).stream())
        .filter(checked -> !checked.value().isEmpty())
        .toList();
  }

  private static Optional<ServerCheckedValue> checked(
      FormField field, Map<String, FieldValue> values) {
    return field.access() == FieldWritability.WRITABLE
            && values.get(field.code()) instanceof FieldValue.Scalar scalar
        ? Optional.of(
            new ServerCheckedValue(field.code(), KeyValues.spelling(field, scalar.text())))
        : Optional.empty();
  }
}
