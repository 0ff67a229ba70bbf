package io.github.kintoneconnect.source.comments;

import io.github.kintoneconnect.source.deletes.IdSet;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Says whose comments to read next, and when the {@link CommentAllowance} permits it: signalled
 * records, then changed ones, and then the {@link CommentWalk}.
 */
public final class CommentReadPlanner {
  /** Records beyond this are left to the walk, which costs the same. */
  private static final int MAX_WAITING = 10_000;

  /** A walk that is due gets one in so many requests, however many records are waiting. */
  private static final int WALK_TURN = 5;

  private final CommentAllowance allowance;
  private final CommentWalk walk;
  private final Set<Long> signalled = new LinkedHashSet<>();
  private final Set<Long> changed = new LinkedHashSet<>();
  private @Nullable RecordCommentsRead promptRead;
  private @Nullable RecordCommentsRead walkRead;
  private LocalDate day;
  private long requests;
  private long walkRequests;

  public CommentReadPlanner(
      CommentAllowance allowance, Optional<CommentProgress> stored, Instant now) {
    this.allowance = allowance;
    this.walk = new CommentWalk(allowance, stored, now);
    this.day = dayOf(stored.map(CommentProgress::at).orElse(now));
    this.requests = stored.map(CommentProgress::requests).orElse(0L);
    this.walkRequests = stored.map(CommentProgress::walkRequests).orElse(0L);
  }

  public void signalled(Collection<Long> records) {
    add(signalled, records);
  }

  public void changed(Collection<Long> records) {
    add(changed, records);
  }

  private static void add(Set<Long> waiting, Collection<Long> records) {
    records.stream().limit(MAX_WAITING - waiting.size()).forEach(waiting::add);
  }

  /** When a changed or signalled record may be read. Empty if none is waiting. */
  public Optional<Instant> promptReadDue(Instant now) {
    if (waitingRecords() == 0) {
      return Optional.empty();
    }
    return Optional.of(promptReadsAreSpent(now) ? midnight() : now);
  }

  /** Whether a changed or signalled record may be read now. */
  public boolean mayReadPromptly(Instant now) {
    return waitingRecords() > 0 && !promptReadsAreSpent(now);
  }

  /** Whether the walk goes before the waiting records, which in a busy app never run out. */
  public boolean isTurnOfWalk(Instant now) {
    return promptRead == null
        && !walkDue(now).isAfter(now)
        && walkRequests < requestsToday(now) / WALK_TURN;
  }

  private boolean promptReadsAreSpent(Instant now) {
    long today = requestsToday(now);
    return today >= allowance.requestsPerDay()
        || today - walkRequests >= allowance.promptRequestsPerDay();
  }

  /** When the walk may make a request. */
  public Instant walkDue(Instant now) {
    boolean spent =
        requestsToday(now) >= allowance.requestsPerDay()
            || walkRequests >= allowance.walkRequestsPerDay();
    return Collections.max(List.of(spent ? midnight() : now, walkRead != null ? now : walk.due()));
  }

  /** Whether records wait, or the first walk does, because the day's allowance is spent. */
  public boolean isOverAllowance(Instant now) {
    return requestsToday(now) >= allowance.requestsPerDay()
        || (waitingRecords() > 0 && promptReadsAreSpent(now))
        || (walk.isFirst() && walkRequests >= allowance.walkRequestsPerDay());
  }

  /** The read of the record that has waited longest. Call it only if one is waiting. */
  public RecordCommentsRead promptRead() {
    if (promptRead == null) {
      long record = (signalled.isEmpty() ? changed : signalled).iterator().next();
      signalled.remove(record);
      changed.remove(record);
      promptRead = new RecordCommentsRead(record, false);
      if (walkRead != null && walkRead.record() == record) {
        // The walk's pages are older, and would take a new comment for a deleted one.
        walkRead = null;
      }
    }
    return promptRead;
  }

  /** The walk's read among these records. Empty at the end of a walk, where the next is begun. */
  public Optional<RecordCommentsRead> walkRead(IdSet records, Instant now) {
    if (walkRead == null) {
      long next = walk.next(records);
      if (next == 0) {
        walk.end(now);
      } else {
        walkRead = new RecordCommentsRead(next, true);
        if (promptRead != null && promptRead.record() == next) {
          // That read has waited for the next day, and its pages would be older than the walk's.
          promptRead = new RecordCommentsRead(next, false);
        }
      }
    }
    return Optional.ofNullable(walkRead);
  }

  /**
   * Whether the walk has read the last of these records, so that its next turn needs no request.
   */
  public boolean walkIsAtItsEnd(IdSet records) {
    return walkRead == null && walk.afterId() > 0 && walk.remaining(records) == 0;
  }

  /** Counts a request, whether or not it succeeds. */
  public void requestMade(boolean ofWalk, Instant now) {
    requests = requestsToday(now) + 1;
    if (ofWalk) {
      walkRequests++;
      walk.requestMade(now);
    }
  }

  /** Goes on to another record, once this one's messages are sent or it is given up. */
  public void finished(RecordCommentsRead read) {
    if (read.isOfWalk()) {
      walk.passed(read.record());
      walkRead = null;
    } else {
      promptRead = null;
    }
  }

  public CommentProgress progress(Instant now) {
    long today = requestsToday(now);
    return new CommentProgress(now, walk.afterId(), !walk.isFirst(), today, walkRequests);
  }

  public CommentWalk walk() {
    return walk;
  }

  /** The changed and signalled records that have not been read. */
  public int waitingRecords() {
    return signalled.size() + changed.size() + (promptRead == null ? 0 : 1);
  }

  /** A clock that steps back grants no second day. */
  private long requestsToday(Instant now) {
    if (dayOf(now).isAfter(day)) {
      day = dayOf(now);
      requests = 0;
      walkRequests = 0;
    }
    return requests;
  }

  private Instant midnight() {
    return day.plusDays(1).atStartOfDay(ZoneOffset.UTC).toInstant();
  }

  private static LocalDate dayOf(Instant time) {
    return LocalDate.ofInstant(time, ZoneOffset.UTC);
  }
}
