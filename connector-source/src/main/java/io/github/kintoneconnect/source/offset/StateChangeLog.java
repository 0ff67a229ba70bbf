package io.github.kintoneconnect.source.offset;

import io.github.kintoneconnect.source.deletes.IdSet;
import io.github.kintoneconnect.source.state.SourceState;
import io.github.kintoneconnect.source.state.StateChange;
import io.github.kintoneconnect.source.state.StateSection;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Changes to the state, in order, as bytes. One thread appends, while the worker's commit thread
 * may read what came before.
 */
final class StateChangeLog extends ByteArrayOutputStream {
  private static final int REMOVED = -1;

  /** Far more than a segment holds, even of values that compress well. */
  private static final int MAX_UNPACKED_BYTES = 64 << 20;

  synchronized void append(StateChange change) {
    byte[] value = change.value();
    Varints.write(change.section().number(), this);
    Varints.write(change.id(), this);
    Varints.write(value == null ? REMOVED : value.length, this);
    if (value != null) {
      writeBytes(value);
    }
  }

  synchronized byte[] between(int from, int to) {
    return Arrays.copyOfRange(buf, from, to);
  }

  synchronized void truncate(int length) {
    count = length;
  }

  /**
   * The last change to each value as a string. Each has its section, the step from the last id, how
   * many bytes it shares with the last value or -1 for a removal, and its remaining bytes.
   */
  static String pack(byte[]... logs) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    long lastId = 0;
    byte[] lastValue = {};
    for (StateChange change : lastChanges(logs)) {
      byte[] value = change.value();
      Varints.write(change.section().number(), out);
      Varints.write(change.id() - lastId, out);
      lastId = change.id();
      if (value == null) {
        Varints.write(REMOVED, out);
      } else {
        int mismatch = Arrays.mismatch(lastValue, value);
        int shared = mismatch < 0 ? value.length : mismatch;
        Varints.write(shared, out);
        Varints.write(value.length - shared, out);
        out.write(value, shared, value.length - shared);
        lastValue = value;
      }
    }
    return OffsetCompression.deflate(out.toByteArray());
  }

  /** The changes in an offset of format 2. It throws if they are damaged. */
  static List<StateChange> storedIn(long app, Map<String, ?> offset) {
    return OffsetFormat.explaining(
        app, () -> new OffsetFields(offset).packed(SegmentHeader.STATE, StateChangeLog::unpack));
  }

  private static List<StateChange> unpack(String packed) throws IOException {
    InputStream in =
        new ByteArrayInputStream(OffsetCompression.inflate(packed, MAX_UNPACKED_BYTES));
    List<StateChange> changes = new ArrayList<>();
    long id = 0;
    long bytes = 0;
    byte[] value = {};
    while (in.available() > 0) {
      StateSection section = section(in);
      id += Varints.read(in);
      long shared = Varints.read(in);
      // A comment's id here is made of its record's and its own.
      require(id >= StateChange.ALL && (id <= IdSet.MAX_ID || section == StateSection.COMMENTS));
      if (shared == REMOVED) {
        changes.add(new StateChange(section, id, null));
      } else {
        long rest = Varints.read(in);
        require(id >= 0 && shared >= 0 && shared <= value.length);
        require(
            rest >= 0 && rest <= Math.min(in.available(), SourceState.MAX_VALUE_BYTES - shared));
        value = Arrays.copyOf(value, (int) (shared + rest));
        bytes += value.length;
        require(
            in.readNBytes(value, (int) shared, (int) rest) == rest && bytes <= MAX_UNPACKED_BYTES);
        changes.add(new StateChange(section, id, value));
      }
    }
    return changes;
  }

  /** In the order of sections and ids, which puts the emptying of a section first. */
  private static List<StateChange> lastChanges(byte[][] logs) {
    Map<StateSection, Map<Long, StateChange>> sections = new EnumMap<>(StateSection.class);
    try {
      for (byte[] log : logs) {
        InputStream in = new ByteArrayInputStream(log);
        while (in.available() > 0) {
          StateSection section = section(in);
          long id = Varints.read(in);
          int length = (int) Varints.read(in);
          Map<Long, StateChange> byId =
              sections.computeIfAbsent(section, unused -> new TreeMap<>());
          if (id == StateChange.ALL) {
            byId.clear();
          }
          byId.put(
              id, new StateChange(section, id, length == REMOVED ? null : in.readNBytes(length)));
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return sections.values().stream().flatMap(byId -> byId.values().stream()).toList();
  }

  private static StateSection section(InputStream in) throws IOException {
    return StateSection.withNumber(Varints.read(in))
        .orElseThrow(() -> new IOException("it has a section that this release does not know"));
  }

  private static void require(boolean sound) throws IOException {
    if (!sound) {
      throw new IOException("not a list of changes");
    }
  }
}
