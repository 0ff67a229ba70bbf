package io.github.kintoneconnect.it.faults;

import io.github.kintoneconnect.cluster.Message;
import io.github.kintoneconnect.simulator.ApiCall;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.SimulatedComment;
import io.github.kintoneconnect.simulator.sample.OrdersApp;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BiPredicate;
import java.util.function.IntFunction;

/**
 * An app of the mirror source whose comments are read, with its seeded changes. It is small, so
 * that a run has many walks.
 */
final class CommentedApp {
  private static final int RECORDS = 25;

  private final SimulatedApp app;
  private final Random random;
  private final IntFunction<Map<String, Object>> orders;
  private final Map<String, Integer> counts = new TreeMap<>();
  private int inserted = RECORDS;

  CommentedApp(KintoneSimulator kintone, long seed) {
    this.app = kintone.createApp(OrdersApp.spec("問い合わせ"));
    this.random = new Random(seed);
    this.orders = OrdersApp.records(seed);
    app.seed(RECORDS, orders);
    for (Fault fault : List.of(Fault.html(503), Fault.cutOffResponse())) {
      kintone
          .faults()
          .on(ApiCall::isCommentRead)
          .withProbability(0.02, random.nextLong())
          .inject(fault);
    }
  }

  long id() {
    return app.id();
  }

  String topic() {
    return MirrorPipeline.TOPIC_PREFIX + "." + app.id() + ".comments";
  }

  /** What adds this app to a source with these settings. */
  Map<String, String> settingsAfter(Map<String, String> source) {
    return Map.of(
        "kintone.apps",
        source.get("kintone.apps") + "," + app.id(),
        "kintone.app." + app.id() + ".api.token",
        app.token(),
        "kintone.app." + app.id() + ".comments.enabled",
        "true");
  }

  /** Takes whether a comment may be deleted, by its record's id and its own. */
  synchronized void step(BiPredicate<Long, Long> mayDelete) {
    List<Long> ids = app.ids();
    // The first records come to have several pages of comments.
    long id = ids.get(random.nextInt(random.nextInt(4) == 0 ? 2 : ids.size()));
    List<Long> comments = app.comments(id).stream().map(SimulatedComment::id).toList();
    int kind = random.nextInt(40);
    if (kind < 10) {
      app.addComment(id, "コメント " + random.nextInt(1_000));
      count("comments");
    } else if (kind < 12) {
      app.update(id, Map.of(OrdersApp.NOTE, "編集"));
    } else if (kind < 20 && !comments.isEmpty()) {
      long comment = comments.get(random.nextInt(comments.size()));
      if (mayDelete.test(id, comment)) {
        app.deleteComment(id, comment);
        count("deleted comments");
      }
    } else if (kind < 22
        && id > 2
        && !comments.isEmpty()
        && comments.stream().allMatch(it -> mayDelete.test(id, it))) {
      app.delete(id);
      app.insert(orders.apply(inserted++));
      count("deleted records with comments");
    }
  }

  synchronized Map<String, Integer> counts() {
    return new TreeMap<>(counts);
  }

  List<String> differencesFrom(List<Message> topic) {
    Map<String, String> sent = new TreeMap<>();
    topic.forEach(
        message ->
            sent.compute(
                name(message),
                (name, old) ->
                    message.isTombstone() ? null : message.valueJson().path("text").asText()));
    Map<String, String> stored = new TreeMap<>();
    app.ids()
        .forEach(id -> app.comments(id).forEach(it -> stored.put(id + "/" + it.id(), it.text())));
    Set<String> names = new TreeSet<>(sent.keySet());
    names.addAll(stored.keySet());
    return names.stream()
        .filter(name -> !stored.getOrDefault(name, "").equals(sent.getOrDefault(name, "")))
        .map(
            name ->
                "Comment "
                    + name
                    + " is "
                    + stored.get(name)
                    + ", but its topic has "
                    + sent.get(name))
        .toList();
  }

  /** The messages that send a comment or its tombstone again. */
  static List<String> repeatsIn(List<Message> topic) {
    Set<String> present = new HashSet<>();
    List<String> repeats = new ArrayList<>();
    for (Message message : topic) {
      if (!(message.isTombstone() ? present.remove(name(message)) : present.add(name(message)))) {
        repeats.add(
            "A second message of comment " + name(message) + " at offset " + message.offset());
      }
    }
    return repeats;
  }

  private static String name(Message message) {
    return message.keyJson().path("_id") + "/" + message.keyJson().path("_comment_id");
  }

  private void count(String kind) {
    counts.merge(kind, 1, Integer::sum);
  }
}
