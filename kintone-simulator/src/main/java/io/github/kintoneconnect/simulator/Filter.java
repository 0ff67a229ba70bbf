package io.github.kintoneconnect.simulator;

import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** A condition bound to an app, which can also tell where no match needs looking for. */
interface Filter {
  /** How many of a page's records match. */
  enum Coverage {
    NONE,
    SOME,
    ALL
  }

  boolean test(Row row);

  default Coverage over(Page page) {
    return Coverage.SOME;
  }

  /** The only ids that can match, if an index knows them. */
  default Optional<Set<Long>> candidates() {
    return Optional.empty();
  }

  /** Matches what all of its terms match. */
  record All(List<Filter> terms) implements Filter {
    @Override
    public boolean test(Row row) {
      for (Filter term : terms) {
        if (!term.test(row)) {
          return false;
        }
      }
      return true;
    }

    @Override
    public Coverage over(Page page) {
      Coverage least = Coverage.ALL;
      for (Filter term : terms) {
        Coverage coverage = term.over(page);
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
  record Not(Filter term) implements Filter {
    @Override
    public boolean test(Row row) {
      return !term.test(row);
    }

    @Override
    public Coverage over(Page page) {
      return switch (term.over(page)) {
        case NONE -> Coverage.ALL;
        case SOME -> Coverage.SOME;
        case ALL -> Coverage.NONE;
      };
    }
  }

  static Filter any(List<Filter> terms) {
    if (terms.size() == 1) {
      return terms.get(0);
    }
    Filter any = new Not(new All(terms.stream().<Filter>map(Not::new).toList()));
    Set<Long> ids = new HashSet<>();
    for (Filter term : terms) {
      Optional<Set<Long>> candidates = term.candidates();
      if (candidates.isEmpty()) {
        return any;
      }
      ids.addAll(candidates.get());
    }
    return new Indexed(ids, any);
  }

  /** A filter whose matches are all among some ids. */
  record Indexed(Set<Long> ids, Filter filter) implements Filter {
    @Override
    public boolean test(Row row) {
      return filter.test(row);
    }

    @Override
    public Optional<Set<Long>> candidates() {
      return Optional.of(ids);
    }
  }

  /** Ids from {@code min} to {@code max}, inclusive. */
  record IdRange(long min, long max) implements Filter {
    @Override
    public boolean test(Row row) {
      return row.id >= min && row.id <= max;
    }

    @Override
    public Coverage over(Page page) {
      if (page.lastId() < min || page.firstId > max) {
        return Coverage.NONE;
      }
      return page.firstId >= min && page.lastId() <= max ? Coverage.ALL : Coverage.SOME;
    }
  }

  /** Updated times from {@code min} to {@code max}, inclusive, in epoch seconds. */
  record UpdatedRange(App app, long min, long max) implements Filter {
    @Override
    public boolean test(Row row) {
      long time = app.comparable(row.updatedAt);
      return time >= min && time <= max;
    }

    @Override
    public Coverage over(Page page) {
      return page.latestUpdate < min ? Coverage.NONE : Coverage.SOME;
    }
  }
}
