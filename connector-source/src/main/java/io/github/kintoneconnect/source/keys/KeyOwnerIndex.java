package io.github.kintoneconnect.source.keys;

import io.github.kintoneconnect.source.state.SourceState;
import io.github.kintoneconnect.source.state.StateSection;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Knows which record holds which key in the topic, and so which keys a message leaves without one.
 */
public final class KeyOwnerIndex {
  private final SourceState state;
  private final String field;
  private RecordIdsByKey byKey;

  /** Why a record no longer has its key. */
  public enum ReleaseReason {
    /** The record is gone. */
    DELETED,
    /** The record lives on, under another key or none. */
    KEY_CHANGED,
    /** Another record has the key now. What became of this one is not known yet. */
    TAKEN_OVER
  }

  /** A key that its record no longer has. */
  public record ReleasedKey(KeyOwner owner, ReleaseReason reason) {}

  /** Takes the code of the field whose keys are remembered, or an empty one for none. */
  public KeyOwnerIndex(SourceState state, String field) {
    this.state = state;
    this.field = field;
    this.byKey = new RecordIdsByKey(state);
  }

  /** The code of the field whose keys a state holds, or an empty one. */
  public static String storedField(SourceState state) {
    return state.text(StateSection.KEY_FIELD, 0).orElse("");
  }

  /** Forgets the keys if they are of another field, and returns that field's code. */
  public Optional<String> forgetOtherField() {
    String before = storedField(state);
    if (before.equals(field)) {
      return Optional.empty();
    }
    state.clear(StateSection.KEYS);
    state.clear(StateSection.KEY_FIELD);
    if (isInUse()) {
      state.put(StateSection.KEY_FIELD, 0, field);
    }
    byKey = new RecordIdsByKey(state);
    return before.isEmpty() ? Optional.empty() : Optional.of(before);
  }

  public int size() {
    return state.size(StateSection.KEYS);
  }

  /** Whether messages have business keys that are remembered. */
  public boolean isInUse() {
    return !field.isEmpty();
  }

  public boolean hasKey(long id) {
    return state.get(StateSection.KEYS, id) != null;
  }

  /** Null if the topic has no key of that record. */
  public @Nullable KeyOwner owner(long id) {
    return KeyOwner.stored(state, id);
  }

  /**
   * The keys to {@link #release}, in order, before a record is emitted.
   *
   * @param now null if its key is empty
   */
  public List<ReleasedKey> releasedBy(long id, @Nullable KeyOwner now) {
    KeyOwner before = owner(id);
    if (!isInUse() || Objects.equals(before, now)) {
      return List.of();
    }
    List<ReleasedKey> released = new ArrayList<>();
    if (before != null && (now == null || !before.key().equals(now.key()))) {
      released.add(new ReleasedKey(before, ReleaseReason.KEY_CHANGED));
    }
    // The last owner's deletion may be found minutes later, and must not then remove this record.
    KeyOwner previousOwner = now == null ? null : byKey.find(now.key());
    if (previousOwner != null && previousOwner.id() != id) {
      released.add(new ReleasedKey(previousOwner, ReleaseReason.TAKEN_OVER));
    }
    return released;
  }

  public void release(long id) {
    if (hasKey(id)) {
      byKey.remove(id);
      state.remove(StateSection.KEYS, id);
    }
  }

  /** Takes a key that no other record has, for a record that has no other. */
  public void assign(KeyOwner owner) {
    if (isInUse()) {
      boolean known = hasKey(owner.id());
      state.put(StateSection.KEYS, owner.id(), owner.toBytes());
      if (!known) {
        byKey.add(owner.id());
      }
    }
  }
}
