package io.github.kintoneconnect.source.offset;

import io.github.kintoneconnect.source.state.SourceState;
import io.github.kintoneconnect.source.state.StateChange;
import io.github.kintoneconnect.source.state.StateSection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * How far a state has been copied into new segments, after which the older ones are not needed.
 *
 * @param from the segment in which the copying began
 * @param id the next value to copy in that section
 */
record StateRewrite(long from, StateSection section, long id) {
  private static final List<StateSection> SECTIONS =
      Stream.of(StateSection.values())
          .sorted(Comparator.comparingInt(StateSection::number))
          .toList();

  /** The highest number that every JSON tool keeps exactly. */
  private static final long ABOVE_EVERY_ID = (1L << 53) - 1;

  static StateRewrite beginning(long segment) {
    return new StateRewrite(segment, SECTIONS.get(0), 0);
  }

  /** This rewrite with nothing left to copy, while it waits for the older segments to be stored. */
  StateRewrite copied() {
    return new StateRewrite(from, SECTIONS.get(SECTIONS.size() - 1), ABOVE_EVERY_ID);
  }

  /**
   * Copies values until the log has a given size, and returns where to go on, unless it is done.
   */
  Optional<StateRewrite> copy(SourceState state, StateChangeLog log, int upTo) {
    for (StateSection current : SECTIONS.subList(SECTIONS.indexOf(section), SECTIONS.size())) {
      long after = current == section ? id - 1 : SourceState.NO_ID;
      for (long next = state.nextId(current, after);
          next != SourceState.NO_ID;
          next = state.nextId(current, next)) {
        if (log.size() >= upTo) {
          return Optional.of(new StateRewrite(from, current, next));
        }
        log.append(new StateChange(current, next, state.get(current, next)));
      }
    }
    return Optional.empty();
  }
}
