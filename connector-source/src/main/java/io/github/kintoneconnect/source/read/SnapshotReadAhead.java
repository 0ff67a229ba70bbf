package io.github.kintoneconnect.source.read;

import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.common.throttle.RequestPurpose;
import io.github.kintoneconnect.source.plan.SnapshotRangePlanner;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads several pages of one snapshot at once, and hands them over in the order of their ids.
 *
 * <p>Each call asks for a page above an id, so its answer has every record from there to its last
 * one. An answer is used only if it begins at or below the snapshot's position, and only for the
 * records above it. So a wrong guess of where a page begins can cost a request, but never a record.
 * Every call begins after the snapshot's first answer, so the next scan finds what changes later.
 */
final class SnapshotReadAhead {
  private static final Logger LOG = LoggerFactory.getLogger(SnapshotReadAhead.class);

  /** After a slow-down, one more call may run at once for every so many pages. */
  private static final int PAGES_PER_SPEED_UP = 10;

  private final AppReadContext context;
  private final int pageSize;
  private final SnapshotRangePlanner ranges;
  private final RecentBusinessKeys recentKeys;

  /** Running, or answered and not yet used. Lowest id first. */
  private final Deque<Call> calls = new ArrayDeque<>();

  private int threads;
  private int pagesAtThisSpeed;

  /**
   * A call for the page above {@code afterId}.
   *
   * @param positionAtStart every record up to this id had been read when the call began
   */
  private record Call(
      long afterId,
      long positionAtStart,
      CompletableFuture<PageFetcher.Answer> answer,
      ReadAheadThreads owner) {
    boolean hasFailed() {
      return answer.isDone()
          && (answer.isCompletedExceptionally() || answer.join().page().warning().isPresent());
    }

    Optional<List<KintoneRecord>> records() {
      return answer.isDone() && !hasFailed()
          ? Optional.of(answer.join().page().records())
          : Optional.empty();
    }

    void await() {
      answer.handle((page, failure) -> true).join();
    }
  }

  /** Begins after a full page, with which so many records were left to read. */
  SnapshotReadAhead(AppReadContext context, List<KintoneRecord> firstPage, long toRead) {
    this.context = context;
    this.pageSize = context.config().readPlan().scans().pageSize();
    this.threads = context.config().snapshotThreads();
    this.recentKeys = new RecentBusinessKeys(context);
    this.ranges =
        new SnapshotRangePlanner(
            pageSize,
            SnapshotRangePlanner.allowedExtraRequests(
                FormMapping.REQUESTS + toRead / pageSize + 1));
    ranges.pageRead(firstPage.get(0).id(), lastId(firstPage));
  }

  /** Whether a call has begun that may hold the records after this id. */
  boolean covers(long position) {
    return !calls.isEmpty() && calls.getFirst().afterId() <= position;
  }

  /** Begins as many calls as are allowed, for the records after this id. */
  void startCalls(
      long position,
      long remaining,
      LongFunction<Supplier<PageFetcher.Answer>> callAbove,
      ReadAheadThreads spare) {
    if (!context.throttle().waitBefore(0, RequestPurpose.BACKLOG).isZero()) {
      slowDown("the domain is near its limit of concurrent requests");
      return;
    }
    while (calls.size() < threads && calls.stream().noneMatch(Call::hasFailed)) {
      boolean guess = covers(position);
      long afterId = guess ? nextGuess(position) : position;
      if ((guess && !isWorthGuessing(position, remaining))
          || !context.throttle().budget().hasReserveFor(calls.size() + 1, RequestPurpose.BACKLOG)
          || !spare.reservePage(context.config().snapshotThreads())) {
        break;
      }
      LOG.debug("Reading ahead in app {}, above the id {}.", context.config().id(), afterId);
      Call call =
          new Call(
              afterId,
              position,
              CompletableFuture.supplyAsync(callAbove.apply(afterId), spare.executor()),
              spare);
      if (guess) {
        calls.addLast(call);
      } else {
        calls.addFirst(call);
      }
    }
    context.scans().snapshotPagesAhead(calls.size());
  }

  /**
   * The records after this id, from a call that has begun or else from the given one. Empty if the
   * call that had begun was of no use.
   */
  Optional<PageFetcher.Answer> next(long position, Supplier<PageFetcher.Answer> directCall) {
    if (!covers(position)) {
      PageFetcher.Answer answer = directCall.get();
      if (answer.page().warning().isEmpty()) {
        learnFrom(answer, answer);
      }
      return Optional.of(answer);
    }
    Call call = calls.getFirst();
    call.await();
    if (call.hasFailed()) {
      dropFailedCalls();
      return Optional.of(PageFetcher.join(call.answer()));
    }
    remove(call);
    PageFetcher.Answer whole = call.answer().join();
    PageFetcher.Answer answer = whole.above(position);
    if (recentKeys.anyTakenAbove(call.positionAtStart(), answer.page().records())) {
      LOG.debug("A key has moved in app {}, so pages are read again.", context.config().id());
      wasted(pageSize);
      discard();
      return Optional.empty();
    }
    wasted(answer.repeated());
    if (answer.repeated() == pageSize) {
      return Optional.empty();
    }
    learnFrom(whole, answer);
    return Optional.of(answer);
  }

  /** Lets the calls end, and drops their answers. */
  void discard() {
    for (Call call : List.copyOf(calls)) {
      call.await();
      remove(call);
      wasted(pageSize);
    }
  }

  /** Lets the calls end, and keeps their answers. */
  void await() {
    calls.forEach(Call::await);
  }

  private void learnFrom(PageFetcher.Answer whole, PageFetcher.Answer used) {
    List<KintoneRecord> wholePage = whole.page().records();
    if (wholePage.size() == pageSize) {
      ranges.pageRead(wholePage.get(0).id(), lastId(wholePage));
    }
    recentKeys.remember(used.page().records());
    recentKeys.forgetUpTo(
        calls.stream().mapToLong(Call::positionAtStart).min().orElse(Long.MAX_VALUE));
    if (threads < context.config().snapshotThreads() && ++pagesAtThisSpeed >= PAGES_PER_SPEED_UP) {
      pagesAtThisSpeed = 0;
      threads++;
    }
  }

  private boolean isWorthGuessing(long position, long remaining) {
    boolean endIsKnown =
        calls.stream().anyMatch(call -> call.records().filter(this::isLastPage).isPresent());
    long guesses = calls.stream().filter(call -> call.afterId() != position).count();
    // A scan ends at a page that is not full, so one is needed even if it is empty.
    return !endIsKnown
        && (long) calls.size() * pageSize <= remaining
        && ranges.canRisk(guesses + 1);
  }

  /** Where the calls that have begun are known or expected to end. */
  private long nextGuess(long position) {
    long idsPerPage = ranges.idsPerPage();
    return calls.stream()
        .mapToLong(
            call ->
                call.records()
                    .filter(records -> !records.isEmpty())
                    .map(SnapshotReadAhead::lastId)
                    .orElse(call.afterId() + idsPerPage))
        .reduce(position, Math::max);
  }

  /** Calls that fail together are one failure, and cause one backoff. */
  private void dropFailedCalls() {
    await();
    List<Call> failed = calls.stream().filter(Call::hasFailed).toList();
    failed.forEach(this::remove);
    // Reading one page at a time would have met the first failure too.
    wasted((failed.size() - 1) * pageSize);
    slowDown("a call has failed");
  }

  private void slowDown(String reason) {
    pagesAtThisSpeed = 0;
    if (threads > 1) {
      threads /= 2;
      LOG.debug(
          "The snapshot of app {} slows to {} pages at once, because {}.",
          context.config().id(),
          threads,
          reason);
    }
  }

  private void remove(Call call) {
    calls.remove(call);
    call.owner().releasePage();
    context.scans().snapshotPagesAhead(calls.size());
  }

  private void wasted(int records) {
    long before = ranges.extraRequests();
    ranges.wasted(records);
    context.scans().extraSnapshotRequests(ranges.extraRequests() - before);
  }

  private boolean isLastPage(List<KintoneRecord> records) {
    return records.size() < pageSize;
  }

  private static long lastId(List<KintoneRecord> records) {
    return records.get(records.size() - 1).id();
  }
}
