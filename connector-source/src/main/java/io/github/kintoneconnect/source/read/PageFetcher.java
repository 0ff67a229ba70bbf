package io.github.kintoneconnect.source.read;

import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.client.record.RecordPage;
import io.github.kintoneconnect.source.plan.ReadRequest;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One app's calls for records, which can begin before their answers are wanted: one for a scan of
 * changes, and several for a snapshot.
 */
final class PageFetcher {
  private final AppReadContext context;
  private final Function<ReadRequest, Query> queries;
  private @Nullable Prefetch prefetch;

  /** Present from a snapshot's first full page to its last. */
  private @Nullable SnapshotReadAhead snapshot;

  /**
   * A page, and when its call began and ended on the worker's clock.
   *
   * @param repeated how many records were taken out of it, because an earlier page had them
   */
  record Answer(RecordPage page, Instant sent, Instant received, int repeated) {
    /** The same answer without the records up to an id. */
    Answer above(long id) {
      List<KintoneRecord> later = page.records().stream().filter(it -> it.id() > id).toList();
      return new Answer(
          new RecordPage(later, page.types(), page.totalCount(), page.serverTime(), page.warning()),
          sent,
          received,
          page.records().size() - later.size());
    }
  }

  private record Prefetch(Query query, CompletableFuture<Answer> answer) {}

  PageFetcher(AppReadContext context, Function<ReadRequest, Query> queries) {
    this.context = context;
    this.queries = queries;
  }

  /** Begins the call for a scan's next page, and in a snapshot those for the pages after it. */
  void prefetch(ReadRequest next, ReadAheadThreads spare) {
    if (next instanceof ReadRequest.SnapshotPage page) {
      if (snapshot != null) {
        snapshot.startCalls(
            page.afterId(),
            context.scans().snapshotRemaining(),
            afterId -> {
              Query query = queries.apply(new ReadRequest.SnapshotPage(afterId));
              return () -> call(query);
            },
            spare);
      }
    } else if (spare.otherApps() == 0) {
      Query query = queries.apply(next);
      prefetch =
          new Prefetch(query, CompletableFuture.supplyAsync(() -> call(query), spare.executor()));
    }
  }

  /** Whether this request needs no further call. */
  boolean hasPrefetch(ReadRequest request) {
    return request instanceof ReadRequest.SnapshotPage page
        ? snapshot != null && snapshot.covers(page.afterId())
        : prefetch != null;
  }

  /**
   * The answer or the failure of a call that has begun for this request, or else of a new one.
   * Empty if those that had begun were of no use.
   */
  Optional<Answer> fetch(ReadRequest request) {
    Query query = queries.apply(request);
    if (request instanceof ReadRequest.SnapshotPage page && prefetch == null) {
      return fetchSnapshotPage(page.afterId(), query);
    }
    Prefetch begun = prefetch;
    discardPrefetch();
    return Optional.of(
        begun != null && begun.query().equals(query) ? join(begun.answer()) : call(query));
  }

  private Optional<Answer> fetchSnapshotPage(long afterId, Query query) {
    Optional<Answer> answer =
        snapshot == null ? Optional.of(call(query)) : snapshot.next(afterId, () -> call(query));
    answer.filter(it -> it.page().warning().isEmpty()).ifPresent(it -> followSnapshot(it, query));
    return answer;
  }

  private void followSnapshot(Answer answer, Query query) {
    RecordPage page = answer.page();
    if (page.records().size() + answer.repeated() < query.limit()) {
      discardPrefetch();
      snapshot = null;
    } else if (snapshot == null) {
      long toRead = page.totalCount().orElseGet(context.scans()::snapshotRemaining);
      snapshot = new SnapshotReadAhead(context, page.records(), toRead);
    }
  }

  /** Lets the calls that have begun end, so that none runs beside a call of another kind. */
  void awaitPrefetch() {
    if (prefetch != null) {
      prefetch.answer().handle((answer, failure) -> true).join();
    }
    if (snapshot != null) {
      snapshot.await();
    }
  }

  void discardPrefetch() {
    awaitPrefetch();
    prefetch = null;
    if (snapshot != null) {
      snapshot.discard();
    }
  }

  /** Waits for a call, and throws its failure as it is. */
  static Answer join(CompletableFuture<Answer> call) {
    try {
      return call.join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException failure ? failure : e;
    }
  }

  private Answer call(Query query) {
    Instant sent = context.clock().instant();
    return new Answer(context.app().records(query), sent, context.clock().instant(), 0);
  }
}
