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
  private final WritableForm layout;
  private final Map<ServerCheckedValue, String> holders = new HashMap<>();
  private final Map<ServerCheckedValue, Integer> freedIn = new HashMap<>();

  UniqueValueTracker(WritableForm layout, RecordCache known) {
    this.layout = layout;
    if (!layout.otherUniques().isEmpty()) {
      known
          .records()
          .forEach(
              (key, current) -> held(current.values()).forEach(claim -> holders.put(claim, key)));
    }
  }

  /**
   * Whether the server derives a value that ties records together, so that no edit is independent.
   */
  static boolean areHidden(WritableForm layout) {
    return layout.otherUniques().stream().anyMatch(field -> layout.defaultOf(field.code()) == null)
        || layout.form().fieldsAndColumns().stream()
            .map(FormField::lookup)
            .anyMatch(lookup -> lookup != null && Objects.equals(lookup.app(), layout.app()));
  }

  boolean areKnownIn(CurrentRecord current) {
    return current.isAbsent()
        || layout.otherUniques().stream()
            .allMatch(field -> current.values().containsKey(field.code()));
  }

  /** The codes whose values differ, where an unknown value differs from any known one. */
  List<String> changed(Map<String, FieldValue> before, Map<String, FieldValue> after) {
    return layout.otherUniques().stream()
        .filter(field -> !claim(field, before).equals(claim(field, after)))
        .map(FormField::code)
        .toList();
  }

  /** Why a record cannot take these values, if another is known to hold one. */
  Optional<String> clash(Map<String, FieldValue> before, Map<String, FieldValue> after) {
    return taken(before, after).stream()
        .filter(holders::containsKey)
        .findFirst()
        .map(
            claim -> {
              String holder = Objects.requireNonNull(holders.get(claim));
              return "Field "
                  + UserText.quote(claim.code())
                  + ": "
                  + UserText.quote(claim.value())
                  + " must be unique, and "
                  + (holder.isEmpty() ? "an earlier event" : "the record " + UserText.quote(holder))
                  + " has it.";
            });
  }

  /** The first request that runs after all that free the values taken. */
  int earliest(Map<String, FieldValue> before, Map<String, FieldValue> after) {
    return taken(before, after).stream()
        .mapToInt(claim -> freedIn.getOrDefault(claim, -1) + 1)
        .max()
        .orElse(0);
  }

  void move(RecordWrite entry, Map<String, FieldValue> before, Map<String, FieldValue> after) {
    for (ServerCheckedValue freed : taken(after, before)) {
      holders.remove(freed);
      freedIn.put(freed, entry.request);
    }
    taken(before, after).forEach(claim -> holders.put(claim, entry.key));
  }

  private List<ServerCheckedValue> taken(Map<String, FieldValue> from, Map<String, FieldValue> to) {
    if (layout.otherUniques().isEmpty()) {
      return List.of();
    }
    List<ServerCheckedValue> had = held(from);
    return held(to).stream().filter(claim -> !had.contains(claim)).toList();
  }

  private List<ServerCheckedValue> held(Map<String, FieldValue> values) {
    return layout.otherUniques().stream()
        .flatMap(field -> claim(field, values).stream())
        .filter(claim -> !claim.value().isEmpty())
        .toList();
  }

  private static Optional<ServerCheckedValue> claim(
      FormField field, Map<String, FieldValue> values) {
    return field.access() == FieldWritability.WRITABLE
            && values.get(field.code()) instanceof FieldValue.Scalar scalar
        ? Optional.of(
            new ServerCheckedValue(field.code(), KeyValues.spelling(field, scalar.text())))
        : Optional.empty();
  }
}
