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

  /**
   * A key that its record no longer has.
   *
   * @param changed whether the record is known to live on, under another key or none
   */
  public record Vacancy(KeyOwner holder, boolean changed, KeyOwnerList after) {}

  /**
   * What one record does to the keys.
   *
   * @param vacancies the deletions to emit first, in order
   * @param holder null if the record ends without a key
   */
  public record Move(List<Vacancy> vacancies, @Nullable KeyOwner holder, KeyOwnerList after) {}

  /** Goes on from a stored list. With {@link KeyOwnerList#NONE}, nothing is ever remembered. */
  public KeyOwnerIndex(KeyOwnerList stored) {
    this.list = stored;
    stored.holders().forEach(this::index);
  }

  public KeyOwnerList list() {
    return list;
  }

  public int size() {
    return byId.size();
  }

  /** The move for a record that was read, with its key unless that is empty. */
  public Move read(long id, @Nullable KeyOwner now) {
    KeyOwner before = byId.get(id);
    if (list.field().isEmpty() || Objects.equals(before, now)) {
      return new Move(List.of(), null, list);
    }
    List<Vacancy> vacancies = new ArrayList<>();
    KeyOwnerList after = list;
    if (before != null && (now == null || !before.key().equals(now.key()))) {
      after = after.with(id, null);
      vacancies.add(new Vacancy(before, true, after));
    }
    // The last holder's deletion may be found minutes later, and must not then remove this record.
    KeyOwner rival = now == null ? null : byKey.get(now.key());
    if (rival != null && rival.id() != id) {
      after = after.with(rival.id(), null);
      vacancies.add(new Vacancy(rival, false, after));
    }
    return new Move(vacancies, now, now == null ? after : after.with(id, now));
  }

  /** The move for a record that is gone. It vacates nothing if the topic has no key of its. */
  public Move deleted(long id) {
    KeyOwner before = byId.get(id);
    KeyOwnerList after = before == null ? list : list.with(id, null);
    return new Move(
        before == null ? List.of() : List.of(new Vacancy(before, false, after)), null, after);
  }

  /** Carries out a move, once its messages are certain to be emitted. */
  public void make(Move move) {
    for (Vacancy vacancy : move.vacancies()) {
      byId.remove(vacancy.holder().id());
      byKey.remove(vacancy.holder().key());
    }
    KeyOwner holder = move.holder();
    if (holder != null) {
      index(holder);
    }
    list = move.after();
  }

  private void index(KeyOwner holder) {
    byId.put(holder.id(), holder);
    byKey.put(holder.key(), holder);
  }
}
