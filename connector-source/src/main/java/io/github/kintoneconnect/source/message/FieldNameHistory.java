package io.github.kintoneconnect.source.message;

import io.github.kintoneconnect.source.state.SourceState;
import io.github.kintoneconnect.source.state.StateSection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The names that an app's fields have had under {@code field.names=label}. Labels can be edited at
 * any time, and a consumer would put the values of a field that takes over a name into the column
 * of the field that had it.
 *
 * @param owners the code of the field that last had each name
 * @param keyName by its code, the name of the business key. It stays when the label changes, since
 *     later messages and tombstones would not replace those under the old key
 */
public record FieldNameHistory(Map<ScopedName, String> owners, Map<String, String> keyName) {
  public static final FieldNameHistory NONE = new FieldNameHistory(Map.of(), Map.of());

  private static final long KEY_NAME = 0;

  /**
   * A name within one struct.
   *
   * @param scope the name of the table whose column it is, or a mark for the app's own fields
   */
  public record ScopedName(String scope, String name) {}

  public static FieldNameHistory of(SourceState state) {
    Map<ScopedName, String> owners = new HashMap<>();
    Map<String, String> keyName = new HashMap<>();
    state
        .ids(StateSection.FIELD_NAMES)
        .forEach(
            id -> {
              List<String> parts = state.texts(StateSection.FIELD_NAMES, id);
              if (id == KEY_NAME) {
                keyName.put(parts.get(0), parts.get(1));
              } else {
                owners.put(new ScopedName(parts.get(0), parts.get(1)), parts.get(2));
              }
            });
    return new FieldNameHistory(owners, keyName);
  }

  /** Makes this the history that a state holds. */
  public void storeIn(SourceState state) {
    if (equals(of(state))) {
      return;
    }
    state.clear(StateSection.FIELD_NAMES);
    keyName.forEach(
        (code, name) -> state.put(StateSection.FIELD_NAMES, KEY_NAME, List.of(code, name)));
    long id = KEY_NAME;
    for (Map.Entry<ScopedName, String> owner : owners.entrySet()) {
      state.put(
          StateSection.FIELD_NAMES,
          ++id,
          List.of(owner.getKey().scope(), owner.getKey().name(), owner.getValue()));
    }
  }
}
