package io.github.kintoneconnect.source.state;

import org.jspecify.annotations.Nullable;

/** A value that is set or removed, or a section that is emptied. */
public final class StateChange {
  /** In place of an id, for a change that empties its section. */
  public static final long ALL = -1;

  private final StateSection section;
  private final long id;
  private final byte @Nullable [] value;

  /** Takes null for a removal. */
  public StateChange(StateSection section, long id, byte @Nullable [] value) {
    this.section = section;
    this.id = id;
    this.value = value;
  }

  public StateSection section() {
    return section;
  }

  public long id() {
    return id;
  }

  public byte @Nullable [] value() {
    return value;
  }
}
