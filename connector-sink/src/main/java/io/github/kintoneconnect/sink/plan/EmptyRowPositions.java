package io.github.kintoneconnect.sink.plan;

import java.util.LinkedHashSet;
import java.util.Set;

/**
 * The positions whose latest event was a row without values. In the app such a row looks like one
 * that only keeps a position open. Only the most recent are remembered.
 */
final class EmptyRowPositions {
  private static final int MAX_REMEMBERED = 10_000;

  private record Position(String key, int row) {}

  private final Set<Position> positions = new LinkedHashSet<>();

  void set(String key, int row, boolean empty) {
    Position position = new Position(key, row);
    positions.remove(position);
    if (empty && positions.add(position) && positions.size() > MAX_REMEMBERED) {
      positions.remove(positions.iterator().next());
    }
  }

  boolean contains(String key, int row) {
    return positions.contains(new Position(key, row));
  }
}
