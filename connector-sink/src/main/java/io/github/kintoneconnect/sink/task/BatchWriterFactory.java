package io.github.kintoneconnect.sink.task;

import io.github.kintoneconnect.sink.comment.CommentWriter;
import io.github.kintoneconnect.sink.lookup.LookupRefreshWriter;
import io.github.kintoneconnect.sink.status.StatusWriter;
import io.github.kintoneconnect.sink.write.BatchWriter;
import io.github.kintoneconnect.sink.write.RouteWriter;
import io.github.kintoneconnect.sink.write.WriterContext;

/** Chooses how a route's events are written. */
final class BatchWriterFactory {
  private BatchWriterFactory() {}

  static BatchWriter create(WriterContext context) {
    return switch (context.target().route().writeMode()) {
      case UPSERT, INSERT, UPDATE ->
          context.target().route().status() == null
              ? new RouteWriter(context)
              : new StatusWriter(context);
      case REFRESH_LOOKUPS -> new LookupRefreshWriter(context);
      case COMMENT -> new CommentWriter(context);
    };
  }
}
