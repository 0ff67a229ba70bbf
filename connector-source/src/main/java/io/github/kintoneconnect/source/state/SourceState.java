package io.github.kintoneconnect.source.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the source remembers of one app beside its position: small values by section and id. Every
 * change is passed on to be stored with the next message, so change the state first, and then take
 * the offset of the message that makes the change true. One thread uses it at a time.
 */
public final class SourceState {
  /** Comes before the first id, and after the last. */
  public static final long NO_ID = -1;

  public static final int MAX_VALUE_BYTES = 256 << 10;

  private final Map<StateSection, ValuesById> sections = new EnumMap<>(StateSection.class);
  private final Deque<Runnable> undo = new ArrayDeque<>();
  private final Consumer<StateChange> log;

  /** Takes what is told of each change. */
  public SourceState(Consumer<StateChange> log) {
    this.log = log;
  }

  /** The caller must not change the bytes. */
  public byte @Nullable [] get(StateSection section, long id) {
    return values(section).get(id);
  }

  public Optional<String> text(StateSection section, long id) {
    return Optional.ofNullable(get(section, id)).map(bytes -> new String(bytes, UTF_8));
  }

  /** Reads a list of texts. It is empty if there is no value. */
  public List<String> texts(StateSection section, long id) {
    return text(section, id).stream()
        .flatMap(joined -> Stream.of(joined.split(" ", -1)))
        .map(text -> URLDecoder.decode(text, UTF_8))
        .toList();
  }

  /** The lowest id above the given one that has a value, or {@link #NO_ID}. */
  public long nextId(StateSection section, long afterId) {
    return values(section).nextId(afterId);
  }

  /** The ids that have a value, lowest first. The state may be changed on the way. */
  public LongStream ids(StateSection section) {
    return LongStream.iterate(nextId(section, NO_ID), id -> id != NO_ID, id -> nextId(section, id));
  }

  public int size(StateSection section) {
    return values(section).size();
  }

  /** About what all values take in a log of changes, before compression. */
  public long bytes() {
    return sections.values().stream().mapToLong(ValuesById::bytes).sum();
  }

  public void put(StateSection section, long id, String value) {
    put(section, id, value.getBytes(UTF_8));
  }

  public void put(StateSection section, long id, List<String> texts) {
    put(
        section,
        id,
        texts.stream()
            .map(text -> URLEncoder.encode(text, UTF_8))
            .collect(Collectors.joining(" ")));
  }

  public void put(StateSection section, long id, byte[] value) {
    if (id < 0 || value.length > MAX_VALUE_BYTES) {
      throw new IllegalArgumentException(
          "An offset cannot hold " + value.length + " bytes for id " + id + " of " + section + ".");
    }
    set(section, id, value);
  }

  public void remove(StateSection section, long id) {
    set(section, id, null);
  }

  public void clear(StateSection section) {
    ValuesById before = values(section);
    if (before.size() > 0) {
      undo.push(() -> sections.put(section, before));
      sections.remove(section);
      log.accept(new StateChange(section, StateChange.ALL, null));
    }
  }

  private void set(StateSection section, long id, byte @Nullable [] value) {
    ValuesById values = values(section);
    byte[] before = values.get(id);
    if (!Arrays.equals(before, value)) {
      undo.push(() -> values.set(id, before));
      values.set(id, value);
      log.accept(new StateChange(section, id, value));
    }
  }

  /** Applies a change that is already stored. */
  public void load(StateChange change) {
    if (change.id() == StateChange.ALL) {
      sections.remove(change.section());
    } else {
      values(change.section()).set(change.id(), change.value());
    }
  }

  /** From now on, {@link #rollBack} returns to the present values. */
  public void setSavepoint() {
    undo.clear();
  }

  public void rollBack() {
    while (!undo.isEmpty()) {
      undo.pop().run();
    }
  }

  private ValuesById values(StateSection section) {
    return sections.computeIfAbsent(section, unused -> new ValuesById());
  }
}
