package io.github.kintoneconnect.source;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.ApiCall;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.SimulatedComment;
import io.github.kintoneconnect.simulator.SimulatedRecord;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The comments topic through edits, faults, stops and kills in random order. */
class CommentHistoryTest {
  private static final String FILTER = "qty >= 0";

  @RegisterExtension final Pipeline pipeline = new Pipeline();

  /** The records whose comments reached the topic without their offsets. */
  private final Set<Long> uncommitted = new HashSet<>();

  private final SimulatedApp app = pipeline.app(15);

  static IntStream seeds() {
    return IntStream.range(0, Integer.getInteger("comments.seeds", 6));
  }

  /** A kill keeps the offset of the last message in the topic, as exactly-once does. */
  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void theCompactedTopicEqualsTheCommentsAndNoMessageIsRepeated(int seed) {
    play(seed, false);

    Set<String> present = new HashSet<>();
    for (SourceRecord message : CommentsTopic.in(pipeline.topic)) {
      String name = CommentsTopic.name(message);
      assertThat(message.value() == null ? present.remove(name) : present.add(name))
          .as("seed %d: comment %s is news", seed, name)
          .isTrue();
    }
  }

  /**
   * A kill also loses the offsets of the last messages. No connector can know what those held, so
   * nothing is deleted from their records until a walk has passed.
   */
  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void theCompactedTopicEqualsTheCommentsWhenAKillLosesOffsets(int seed) {
    play(seed, true);
  }

  private void play(int seed, boolean losesOffsets) {
    Random random = new Random(seed * 7919L + 1);
    pipeline
        .kintone
        .undocumented()
        .commentsMoveUpdatedTime(seed % 3 > 0)
        .commentsRaiseRevision(seed % 3 > 1);
    for (Fault fault : List.of(Fault.html(503), Fault.tooManyRequests(), Fault.cutOffResponse())) {
      pipeline
          .kintone
          .faults()
          .on(ApiCall::isRead)
          .withProbability(0.02, random.nextLong())
          .inject(fault);
      pipeline
          .kintone
          .faults()
          .on(ApiCall::isCommentRead)
          .withProbability(0.03, random.nextLong())
          .inject(fault);
    }
    pipeline
        .set("comments.enabled", true)
        .set("kintone.query", FILTER)
        .set("kintone.daily.request.budget", 0);
    pipeline
        .set("deletes.interval.ms", 60_000)
        .set("app.failure.mode", seed % 2 == 0 ? "fail" : "isolate")
        .start();

    for (int round = 0; round < 30; round++) {
      IntStream.range(0, random.nextInt(6)).forEach(unused -> write(random));
      if (random.nextInt(6) == 0) {
        pipeline.kintone.clock().advance(Duration.ofSeconds(random.nextInt(600)));
        pipeline.start();
      }
      if (losesOffsets && round > 0 && random.nextInt(4) == 0) {
        killBeforeTheCommit();
      } else if (!uncommitted.isEmpty() && random.nextInt(6) == 0) {
        pipeline.run(Duration.ofMinutes(6));
        uncommitted.clear();
      }
      pipeline.run(Duration.ofSeconds(random.nextInt(90)), 1 + random.nextInt(12));
    }
    pipeline.kintone.faults().clear();
    pipeline.run(Duration.ofMinutes(10));

    List<Long> records = app.records(FILTER).stream().map(SimulatedRecord::id).toList();
    assertThat(CommentsTopic.compacted(pipeline.topic))
        .as("seed %d", seed)
        .isEqualTo(CommentsTopic.of(app, records));
    assertThat(CommentsTopic.story(pipeline.topic))
        .as("seed %d", seed)
        .anyMatch(it -> it.startsWith("delete"));
  }

  private void killBeforeTheCommit() {
    for (SourceRecord message : pipeline.runWithoutCommit(Duration.ofSeconds(45))) {
      uncommitted.add(Pipeline.id(message));
    }
    pipeline.start();
  }

  private void write(Random random) {
    List<Long> ids = app.ids();
    long id = ids.get(random.nextInt(random.nextBoolean() ? 3 : ids.size()));
    List<SimulatedComment> comments = app.comments(id);
    int kind = random.nextInt(12);
    if (kind < 6 && uncommitted.contains(id)) {
      kind = 11;
    }
    switch (kind) {
      case 0 -> {
        app.delete(id);
        app.insert(Map.of("qty", 1));
      }
      case 1 -> app.update(id, Map.of("qty", random.nextInt(-2, 3)));
      case 2, 3, 4, 5 -> {
        if (!comments.isEmpty()) {
          app.deleteComment(id, comments.get(random.nextInt(comments.size())).id());
        }
      }
      case 6 -> IntStream.range(0, 14).forEach(i -> app.addComment(id, "burst " + i));
      default -> app.addComment(id, "コメント " + random.nextInt(1000));
    }
  }
}
