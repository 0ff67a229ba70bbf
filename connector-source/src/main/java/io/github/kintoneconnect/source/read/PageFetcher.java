package io.github.kintoneconnect.source.read;

import io.github.kintoneconnect.client.KintoneApp;
import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.client.record.RecordPage;
import java.time.Clock;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** One app's calls for records, of which one can begin before its answer is wanted. */
final class PageFetcher {
  private final KintoneApp app;
  private final Clock clock;
  private @Nullable Prefetch prefetch;

  /** A page, and when its call began and ended on the worker's clock. */
  record Answer(RecordPage page, Instant sent, Instant received) {}

  private record Prefetch(Query query, CompletableFuture<Answer> answer) {}

  PageFetcher(KintoneApp app, Clock clock) {
    this.app = app;
    this.clock = clock;
  }

  void prefetch(Query query, Executor executor) {
    prefetch = new Prefetch(query, CompletableFuture.supplyAsync(() -> call(query), executor));
  }

  boolean hasPrefetch() {
    return prefetch != null;
  }

  /** The answer or the failure of the call that has begun for this query, or else of a new one. */
  Answer fetch(Query query) {
    Prefetch begun = prefetch;
    discardPrefetch();
    if (begun == null || !begun.query().equals(query)) {
      return call(query);
    }
    try {
      return begun.answer().join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException failure ? failure : e;
    }
  }

  /** Lets a call that has begun end, so that the app never has two at a time. */
  void awaitPrefetch() {
    if (prefetch != null) {
      prefetch.answer().handle((answer, failure) -> true).join();
    }
  }

  void discardPrefetch() {
    awaitPrefetch();
    prefetch = null;
  }

  private Answer call(Query query) {
    Instant sent = clock.instant();
    return new Answer(app.records(query), sent, clock.instant());
  }
}
