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
  private @Nullable Early early;

  /** A page, and when its call began and ended on the worker's clock. */
  record Answer(RecordPage page, Instant sent, Instant received) {}

  private record Early(Query query, CompletableFuture<Answer> answer) {}

  PageFetcher(KintoneApp app, Clock clock) {
    this.app = app;
    this.clock = clock;
  }

  void begin(Query query, Executor executor) {
    early = new Early(query, CompletableFuture.supplyAsync(() -> call(query), executor));
  }

  boolean hasBegun() {
    return early != null;
  }

  /** The answer or the failure of the call that has begun for this query, or else of a new one. */
  Answer answer(Query query) {
    Early begun = early;
    discard();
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
  void awaitEnd() {
    if (early != null) {
      early.answer().handle((answer, failure) -> true).join();
    }
  }

  void discard() {
    awaitEnd();
    early = null;
  }

  private Answer call(Query query) {
    Instant sent = clock.instant();
    return new Answer(app.records(query), sent, clock.instant());
  }
}
