package io.github.kintoneconnect.simulator;

import io.github.kintoneconnect.simulator.http.RawResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** The calls that list, add and delete comments. They run under the domain's lock. */
final class CommentApi {
  private static final int PAGE_SIZE = 10;

  private CommentApi() {}

  static RawResponse list(CallContext context, AuthenticatedCaller caller) {
    CallParameters params = context.call.params;
    String order = params.text("order").toLowerCase(Locale.ROOT);
    if (!List.of("", "asc", "desc").contains(order)) {
      throw BilingualMessage.NOT_AN_OPTION.with(order).at("order");
    }
    int offset = params.number("offset", 0, Integer.MAX_VALUE, 0);
    int limit = params.number("limit", 1, PAGE_SIZE, PAGE_SIZE);
    List<SimulatedComment> all =
        new ArrayList<>(appOfViewableRecord(context, caller).comments.of(params.id("record")));
    boolean ascending = order.equals("asc");
    if (!ascending) {
      Collections.reverse(all);
    }
    boolean before = offset > 0 && !all.isEmpty();
    boolean after = (long) offset + limit < all.size();
    return PlainJson.response(
        200,
        Map.of(
            "comments",
                all.stream()
                    .skip(offset)
                    .limit(limit)
                    .map(it -> it.json(context.domain.accounts))
                    .toList(),
            "older", ascending ? before : after,
            "newer", ascending ? after : before));
  }

  static RawResponse add(CallContext context, AuthenticatedCaller caller) {
    AppState app = appOfViewableRecord(context, caller);
    CallParameters params = context.call.params;
    var comment = new CallParameters(params.object("comment"), "comment.");
    List<CommentMention> mentions = new ArrayList<>();
    for (Object item : comment.list("mentions", CommentStore.MAX_MENTIONS)) {
      mentions.add(
          mention(
              new CallParameters(
                  PlainJson.object(item), "comment.mentions[" + mentions.size() + "].")));
    }
    long id =
        WriteTransaction.run(
            context.domain,
            caller,
            Duration.ZERO,
            transaction -> {
              transaction.firesWebhooks = true;
              return app.comments.add(
                  transaction,
                  app,
                  params.id("record"),
                  comment.text("text"),
                  List.copyOf(mentions));
            });
    return PlainJson.response(200, Map.of("id", Long.toString(id)));
  }

  static RawResponse delete(CallContext context, AuthenticatedCaller caller) {
    AppState app = appOfViewableRecord(context, caller);
    CallParameters params = context.call.params;
    return WriteTransaction.run(
        context.domain,
        caller,
        Duration.ZERO,
        transaction -> {
          app.comments.delete(transaction, app, params.id("record"), params.id("comment"));
          return PlainJson.response(200, Map.of());
        });
  }

  private static CommentMention mention(CallParameters item) {
    String type = item.requiredText("type");
    return new CommentMention(
        item.requiredText("code"),
        Stream.of(CommentMention.TargetType.values())
            .filter(known -> known.name().equals(type))
            .findFirst()
            .orElseThrow(() -> BilingualMessage.NOT_AN_OPTION.with(type).at(item.path() + "type")));
  }

  private static AppState appOfViewableRecord(CallContext context, AuthenticatedCaller caller) {
    AppState app = ReadApi.viewable(context, caller);
    app.comments.requireEnabled();
    app.shown(context.call.params.id("record"));
    return app;
  }
}
