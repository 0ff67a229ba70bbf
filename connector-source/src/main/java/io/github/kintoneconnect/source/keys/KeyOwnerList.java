package io.github.kintoneconnect.source.keys;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The owners at one message, as its offset stores them. It is immutable, and a change shares all
 * that came before, so every message can have its own at no cost until a commit reads one.
 */
public final class KeyOwnerList {
  /** Bounds the heap, and the time to write an offset. */
  public static final int MAX_KEYS = 200_000;

  /** Kintone allows a unique value 64 characters. */
  public static final int MAX_KEY_BYTES = 256;

  public static final KeyOwnerList NONE = new KeyOwnerList("", List.of());

  private static final int MIN_CHANGES_TO_MERGE = 2_000;

  private final String field;
  private final List<KeyOwner> base;
  private final @Nullable Change latest;
  private final int changes;

  /** Not a record, whose methods would recurse through the whole chain. */
  private static final class Change {
    final long id;
    final @Nullable KeyOwner owner;
    final @Nullable Change earlier;

    Change(long id, @Nullable KeyOwner owner, @Nullable Change earlier) {
      this.id = id;
      this.owner = owner;
      this.earlier = earlier;
    }
  }

  /** The keys of a field, in the order of their records' ids. */
  public KeyOwnerList(String field, List<KeyOwner> owners) {
    this(field, owners, null, 0);
  }

  private KeyOwnerList(String field, List<KeyOwner> base, @Nullable Change latest, int changes) {
    this.field = field;
    this.base = base;
    this.latest = latest;
    this.changes = changes;
  }

  /** The code of the key field, or empty if no keys are kept. */
  public String field() {
    return field;
  }

  /** In the order of their ids. */
  public List<KeyOwner> owners() {
    Set<Long> changed = new HashSet<>();
    List<KeyOwner> newer = new ArrayList<>();
    for (Change change = latest; change != null; change = change.earlier) {
      if (changed.add(change.id) && change.owner != null) {
        newer.add(change.owner);
      }
    }
    return Stream.concat(
            base.stream().filter(owner -> !changed.contains(owner.id())), newer.stream())
        .sorted(Comparator.comparingLong(KeyOwner::id))
        .toList();
  }

  /** This list with a record's key replaced, or with none for null. */
  KeyOwnerList with(long id, @Nullable KeyOwner owner) {
    KeyOwnerList from =
        changes > Math.max(MIN_CHANGES_TO_MERGE, base.size() / 4)
            ? new KeyOwnerList(field, owners())
            : this;
    return new KeyOwnerList(field, from.base, new Change(id, owner, from.latest), from.changes + 1);
  }
}
