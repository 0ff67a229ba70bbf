package io.github.kintoneconnect.source.keys;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Knows which record holds which key in the topic, and so which keys a message leaves without one.
 */
public final class KeyOwnerIndex {
  private final Map<Long, KeyOwner> byId = new HashMap<>();
  private final Map<String, KeyOwner> byKey = new HashMap<>();
  private KeyOwnerList list;

  /** Why a record no longer has its key. */
  public enum ReleaseReason {
    /** The record is gone. */
    DELETED,
    /** The record lives on, under another key or none. */
    KEY_CHANGED,
    /** Another record has the key now. What became of this one is not known yet. */
    TAKEN_OVER
  }

  /** A key that its record no longer has, and the remembered keys without it. */
  public record ReleasedKey(KeyOwner owner, ReleaseReason reason, KeyOwnerList after) {}

  /**
   * What one record does to the keys.
   *
   * @param releasedKeys the deletions to emit first, in order
   * @param owner null if the record ends without a key
   */
  public record KeyChange(
      List<ReleasedKey> releasedKeys, @Nullable KeyOwner owner, KeyOwnerList after) {}

  /** Goes on from a stored list. With {@link KeyOwnerList#NONE}, nothing is ever remembered. */
  public KeyOwnerIndex(KeyOwnerList stored) {
    this.list = stored;
    stored.owners().forEach(this::index);
  }

  public KeyOwnerList list() {
    return list;
  }

  public int size() {
    return byId.size();
  }

  /** Whether messages have business keys that are remembered. */
  public boolean isInUse() {
    return !list.field().isEmpty();
  }

  public boolean hasKey(long id) {
    return byId.containsKey(id);
  }

  /** The change for a record that was read, with its key unless that is empty. */
  public KeyChange read(long id, @Nullable KeyOwner now) {
    KeyOwner before = byId.get(id);
    if (!isInUse() || Objects.equals(before, now)) {
      return new KeyChange(List.of(), null, list);
    }
    List<ReleasedKey> releasedKeys = new ArrayList<>();
    KeyOwnerList after = list;
    if (before != null && (now == null || !before.key().equals(now.key()))) {
      after = after.with(id, null);
      releasedKeys.add(new ReleasedKey(before, ReleaseReason.KEY_CHANGED, after));
    }
    // The last owner's deletion may be found minutes later, and must not then remove this record.
    KeyOwner previousOwner = now == null ? null : byKey.get(now.key());
    if (previousOwner != null && previousOwner.id() != id) {
      after = after.with(previousOwner.id(), null);
      releasedKeys.add(new ReleasedKey(previousOwner, ReleaseReason.TAKEN_OVER, after));
    }
    return new KeyChange(releasedKeys, now, now == null ? after : after.with(id, now));
  }

  /** The change for a record that is gone. It releases nothing if the record has no key. */
  public KeyChange deleted(long id) {
    KeyOwner before = byId.get(id);
    KeyOwnerList after = before == null ? list : list.with(id, null);
    return new KeyChange(
        before == null ? List.of() : List.of(new ReleasedKey(before, ReleaseReason.DELETED, after)),
        null,
        after);
  }

  /** Applies a change, once its messages are certain to be emitted. */
  public void apply(KeyChange change) {
    for (ReleasedKey released : change.releasedKeys()) {
      byId.remove(released.owner().id());
      byKey.remove(released.owner().key());
    }
    KeyOwner owner = change.owner();
    if (owner != null) {
      index(owner);
    }
    list = change.after();
  }

  private void index(KeyOwner owner) {
    byId.put(owner.id(), owner);
    byKey.put(owner.key(), owner);
  }
}
