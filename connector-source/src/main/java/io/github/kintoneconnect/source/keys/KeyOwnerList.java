package io.github.kintoneconnect.source.keys;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.kintoneconnect.source.state.SourceState;
import io.github.kintoneconnect.source.state.StateChange;
import io.github.kintoneconnect.source.state.StateSection;
import java.util.List;
import java.util.Objects;

/**
 * The business keys as an offset of format 1 holds them.
 *
 * @param field the code of the key field, or empty if no keys are kept
 * @param owners in the order of their ids
 */
public record KeyOwnerList(String field, List<KeyOwner> owners) {
  /** The most that format 1 holds. */
  public static final int MAX_KEYS = 200_000;

  /** Kintone allows a unique value 64 characters. */
  public static final int MAX_KEY_BYTES = 256;

  public static final KeyOwnerList NONE = new KeyOwnerList("", List.of());

  /** The keys that a state holds. */
  public static KeyOwnerList of(SourceState state) {
    return new KeyOwnerList(
        KeyOwnerIndex.storedField(state),
        state
            .ids(StateSection.KEYS)
            .mapToObj(id -> Objects.requireNonNull(KeyOwner.stored(state, id)))
            .toList());
  }

  /** Migrates these keys. */
  public void loadInto(SourceState state) {
    if (!field.isEmpty()) {
      state.load(new StateChange(StateSection.KEY_FIELD, 0, field.getBytes(UTF_8)));
      owners.forEach(
          owner -> state.load(new StateChange(StateSection.KEYS, owner.id(), owner.toBytes())));
    }
  }
}
