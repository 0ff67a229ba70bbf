package io.github.kintoneconnect.source.keys;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.kintoneconnect.source.state.SourceState;
import io.github.kintoneconnect.source.state.StateSection;
import java.util.Arrays;
import java.util.Objects;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * Finds a record by its key. It is a hash table of ids and hashes alone, which looks the keys
 * themselves up in the state: a million take 16 MB, where a map of strings would take 130.
 */
final class RecordIdsByKey {
  private static final long FREE = 0;

  private final SourceState state;

  /** A hash in the high half of each slot, and an id in the low half. */
  private long[] slots = new long[16];

  private int size;

  RecordIdsByKey(SourceState state) {
    this.state = state;
    state.ids(StateSection.KEYS).forEach(this::add);
  }

  @Nullable KeyOwner find(String key) {
    int hash = hash(key.getBytes(UTF_8));
    for (int at = home(hash); slots[at] != FREE; at = next(at)) {
      if (hashOf(slots[at]) == hash) {
        int recordId = (int) slots[at];
        KeyOwner owner = KeyOwner.stored(state, recordId);
        if (owner != null && owner.key().equals(key)) {
          return owner;
        }
      }
    }
    return null;
  }

  /** Takes a record whose key the state has just been given. */
  void add(long id) {
    if (++size > slots.length / 4 * 3) {
      long[] old = slots;
      slots = new long[old.length * 2];
      Arrays.stream(old).filter(slot -> slot != FREE).forEach(this::place);
    }
    place(slotOf(id));
  }

  /** Takes a record whose key the state still has. */
  void remove(long id) {
    long slot = slotOf(id);
    int at = home(hashOf(slot));
    while (slots[at] != slot) {
      at = next(at);
    }
    slots[at] = FREE;
    size--;
    // A search stops at a free slot, so those that were pushed past this one are placed again.
    for (at = next(at); slots[at] != FREE; at = next(at)) {
      long later = slots[at];
      slots[at] = FREE;
      place(later);
    }
  }

  private void place(long slot) {
    int at = home(hashOf(slot));
    while (slots[at] != FREE) {
      at = next(at);
    }
    slots[at] = slot;
  }

  private long slotOf(long id) {
    return ((long) hash(Objects.requireNonNull(state.get(StateSection.KEYS, id))) << Integer.SIZE)
        | id;
  }

  private static int hash(byte[] stored) {
    CRC32 hash = new CRC32();
    hash.update(stored, 0, KeyOwner.keyLength(stored));
    return (int) hash.getValue();
  }

  private static int hashOf(long slot) {
    return (int) (slot >>> Integer.SIZE);
  }

  private int home(int hash) {
    return hash & (slots.length - 1);
  }

  private int next(int at) {
    return (at + 1) & (slots.length - 1);
  }
}
