package io.github.kintoneconnect.simulator;

import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** A condition bound to an app, which can also tell where no match needs looking for. */
interface RecordPredicate {
  /** How many of a block's records match. */
  enum Coverage {
    NONE,
    SOME,
    ALL
  }

  boolean test(StoredRecord row);

  default Coverage over(RecordBlock block) {
    return Coverage.SOME;
  }

  /** The only ids that can match, if an index knows them. */
  default Optional<Set<Long>> candidates() {
    return Optional.empty();
  }

  /** Matches what all of its terms match. */
  record All(List<RecordPredicate> terms) implements RecordPredicate {
    @Override
    public boolean test(StoredRecord row) {
      for (RecordPredicate term : terms) {
        if (!term.test(row)) {
          return false;
        }
      }
      return true;
    }

    @Override
    public Coverage over(RecordBlock block) {
      Coverage least = Coverage.ALL;
      for (RecordPredicate term : terms) {
        Coverage coverage = term.over(block);
        least = coverage.compareTo(least) < 0 ? coverage : least;
      }
      return least;
    }

    @Override
    public Optional<Set<Long>> candidates() {
      return terms.stream()
          .flatMap(term -> term.candidates().stream())
          .min(Comparator.comparingInt(Set::size));
    }
  }

  /** Matches what its term does not. */
  record Not(RecordPredicate term) implements RecordPredicate {
    @Override
    public boolean test(StoredRecord row) {
      return !term.test(row);
    }

    @Override
    public Coverage over(RecordBlock block) {
      return switch (term.over(block)) {
        case NONE -> Coverage.ALL;
        case SOME -> Coverage.SOME;
        case ALL -> Coverage.NONE;
      };
    }
  }

  static RecordPredicate any(List<RecordPredicate> terms) {
    if (terms.size() == 1) {
      return terms.get(0);
    }
    RecordPredicate any = new Not(new All(terms.stream().<RecordPredicate>map(Not::new).toList()));
    Set<Long> ids = new HashSet<>();
    for (RecordPredicate term : terms) {
      Optional<Set<Long>> candidates = term.candidates();
      if (candidates.isEmpty()) {
        return any;
      }
      ids.addAll(candidates.get());
    }
    return new Indexed(ids, any);
  }

  /** A filter whose matches are all among some ids. */
  record Indexed(Set<Long> ids, RecordPredicate filter) implements RecordPredicate {
    @Override
    public boolean test(StoredRecord row) {
      return filter.test(row);
    }

    @Override
    public Optional<Set<Long>> candidates() {
      return Optional.of(ids);
    }
  }

  /** Ids from {@code min} to {@code max}, inclusive. */
  record IdRange(long min, long max) implements RecordPredicate {
    @Override
    public boolean test(StoredRecord row) {
      return row.id >= min && row.id <= max;
    }

    @Override
    public Coverage over(RecordBlock block) {
      if (block.lastId() < min || block.firstId > max) {
        return Coverage.NONE;
      }
      return block.firstId >= min && block.lastId() <= max ? Coverage.ALL : Coverage.SOME;
    }
  }

  /** Updated times from {@code min} to {@code max}, inclusive, in epoch seconds. */
  record UpdatedRange(AppState app, long min, long max) implements RecordPredicate {
    @Override
    public boolean test(StoredRecord row) {
      long time = app.comparable(row.updatedAt);
      return time >= min && time <= max;
    }

    @Override
    public Coverage over(RecordBlock block) {
      return block.latestUpdate < min ? Coverage.NONE : Coverage.SOME;
    }
  }
}
