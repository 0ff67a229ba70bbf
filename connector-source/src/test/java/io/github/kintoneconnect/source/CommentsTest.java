package io.github.kintoneconnect.source;

import static io.github.kintoneconnect.source.CommentsTopic.story;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.ApiCall;
import io.github.kintoneconnect.simulator.CommentMention;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.FaultRule;
import io.github.kintoneconnect.simulator.Gate;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.apache.kafka.common.config.ConfigValue;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the comments topic holds. {@link CommentCostTest} has what it costs. */
class CommentsTest {
  /** Longer than a walk over 20 records takes by default. */
  private static final Duration WALK = Duration.ofMinutes(40);

  @RegisterExtension final Pipeline pipeline = new Pipeline();

  private final SimulatedApp app = pipeline.app(20);

  @BeforeEach
  void enable() {
    pipeline.set("comments.enabled", true);
  }

  @Test
  void aCommentHasTheKeyAndTheFieldsOfTheContract() {
    pipeline.kintone.accounts().addUser("sato", "佐藤").addUser("ito", "伊藤");
    app.as("sato").addComment(3, "確認\nお願いします", CommentMention.user("ito"));

    SourceRecord message = CommentsTopic.in(pipeline.start().drain()).get(0);

    Struct value = Pipeline.value(message);
    value.validate();
    assertThat(message.topic()).isEqualTo("kintone." + app.id() + ".comments");
    assertThat(message.key()).hasToString("Struct{_id=3,_comment_id=1}");
    assertThat(value.schema().fields())
        .extracting(Field::name)
        .containsExactly("_id", "_comment_id", "text", "createdAt", "creator", "mentions");
    assertThat(value.get("text")).isEqualTo("伊藤 確認\nお願いします ");
    assertThat(value.get("createdAt")).isEqualTo(Date.from(app.comments(3).get(0).createdAt()));
    assertThat(value.get("creator")).hasToString("Struct{code=sato,name=佐藤}");
    assertThat(value.get("mentions")).hasToString("[Struct{code=ito,type=USER}]");
    assertThat(Pipeline.header(message, "kintone.op")).isEqualTo("snapshot");
  }

  @Test
  void theSettingsThatShapeRecordsShapeCommentsToo() {
    pipeline.set("temporal.handling.mode", "iso").set("nested.handling.mode", "json");
    pipeline
        .set("deletes.handling.mode", "flag")
        .set("oversized.record.mode", "trim")
        .set("max.message.bytes", 5000);
    app.addComment(1, "あ".repeat(3000));

    SourceRecord trimmed = CommentsTopic.in(pipeline.start().drain()).get(0);
    String createdAt = app.comments(1).get(0).createdAt().toString();
    app.deleteComment(1, 1);
    Struct deleted = Pipeline.value(CommentsTopic.in(pipeline.run(WALK)).get(0));

    assertThat(Pipeline.value(trimmed).get("text")).isNull();
    assertThat(Pipeline.header(trimmed, "kintone.unavailable.fields")).isEqualTo("[\"text\"]");
    assertThat(Pipeline.value(trimmed).get("createdAt")).isEqualTo(createdAt);
    assertThat(Pipeline.value(trimmed).get("mentions")).isEqualTo("[]");
    assertThat(deleted).hasToString("Struct{_id=1,_comment_id=1,_deleted=true}");
  }

  @Test
  void aChangedRecordsCommentsFollowItAtOnce() {
    pipeline.start().drain();
    app.addComment(17, "new");
    app.update(17, Map.of("qty", 0));

    assertThat(pipeline.run(Pipeline.POLL))
        .extracting(SourceRecord::topic)
        .containsExactly("kintone." + app.id(), "kintone." + app.id() + ".comments");
  }

  @ParameterizedTest
  @ValueSource(longs = {0, 300_000})
  void theWalkFindsCommentsThatLeaveTheirRecordUnchangedAndSendsEachOnce(long deletesInterval) {
    app.addComment(2, "old");
    pipeline.set("deletes.interval.ms", deletesInterval).start().drain();

    app.deleteComment(2, 1);
    app.addComment(19, "new");

    assertThat(story(pipeline.run(WALK))).containsExactly("delete 2/1", "change 19/1");
    assertThat(pipeline.start().run(WALK)).isEmpty();
  }

  @Test
  void theCommentsOfARecordThatIsDeletedOrLeavesTheFilterFollowItsTombstone() {
    List.of(4L, 4L, 5L, 20L).forEach(id -> app.addComment(id, "text"));
    pipeline.set("kintone.query", "qty < 20");
    assertThat(story(pipeline.start().drain()))
        .containsExactly("snapshot 4/1", "snapshot 4/2", "snapshot 5/1");

    pipeline.stop();
    app.delete(4);
    app.update(5, Map.of("qty", 99));

    assertThat(story(pipeline.start().run(Pipeline.ROUND)))
        .containsExactly("delete 4/1", "delete 4/2", "delete 5/1");
  }

  @Test
  void moreCommentsThanOneOffsetHoldsSurviveCrashesAndGetTheirTombstones() {
    LongStream.range(0, 12_000).forEach(i -> app.addComment(1 + i % 8, "text"));
    pipeline.set("kintone.daily.request.budget", 0).start().run(Duration.ZERO, 9_999);
    assertThat(pipeline.metric(app, "state-segments")).isGreaterThan(1);

    app.delete(1, 2, 3, 4, 5, 6, 7);
    pipeline.start().run(Pipeline.ROUND, 7_777);
    pipeline.start().run(Pipeline.POLL);

    assertThat(CommentsTopic.compacted(pipeline.topic)).isEqualTo(CommentsTopic.of(app, app.ids()));
    assertThat(story(pipeline.topic)).hasSize(12_000 + 10_500);
  }

  @Test
  void heldDeletionsKeepTheirComments() {
    app.addComment(1, "text");
    pipeline.start().drain();

    app.hide(LongStream.rangeClosed(1, 18).toArray());

    assertThat(pipeline.run(WALK)).isEmpty();
    assertThat(pipeline.metric(app, "deletions-held")).isEqualTo(18);
  }

  @Test
  void aDeletionBetweenTwoPagesCostsNoOtherCommentATombstone() {
    LongStream.range(0, 25).forEach(i -> app.addComment(1, "text " + i));
    pipeline.start().drain();
    assertThat(story(pipeline.topic)).hasSize(25).startsWith("snapshot 1/1", "snapshot 1/2");

    commentReads().once().inject(Fault.after(call -> app.deleteComment(1, 20)));

    assertThat(story(pipeline.run(WALK.multipliedBy(2)))).containsExactly("delete 1/20");
  }

  @Test
  void commentsThatAreTurnedOffOrFailStopNoRecordAndLoseNothing() {
    app.addComment(1, "kept");
    pipeline.start().drain();

    app.form().comments(false);
    app.update(1, Map.of("qty", 0));
    assertThat(Pipeline.story(pipeline.run(WALK))).containsExactly("change 1@2");
    assertThat(pipeline.metric(app, "comments-off")).isOne();

    app.form().comments(true);
    FaultRule outage = commentReads().inject(Fault.html(503));
    app.addComment(2, "late");
    pipeline.run(WALK);
    app.update(3, Map.of("qty", 0));
    assertThat(Pipeline.story(pipeline.run(Pipeline.POLL))).containsExactly("change 3@2");
    assertThat(pipeline.metric(app, "comments-failures-total")).isPositive();

    outage.clear();
    assertThat(story(pipeline.run(WALK))).containsExactly("change 2/1");
    assertThat(pipeline.metric(app, "comments-off")).isZero();
  }

  @Test
  void aCallForCommentsThatHangsHoldsUpNoRecord() {
    Gate gate = new Gate();
    app.addComment(1, "slow");
    FaultRule hang = commentReads().once().inject(Fault.holdResponse(gate));
    pipeline.start();
    while (hang.hits() == 0) {
      pipeline.poll();
    }

    app.update(2, Map.of("qty", 0));
    pipeline.kintone.clock().advance(Pipeline.POLL);
    List<SourceRecord> meanwhile = new ArrayList<>();
    while (meanwhile.isEmpty()) {
      meanwhile.addAll(pipeline.poll());
    }
    gate.open();

    assertThat(Pipeline.story(meanwhile)).containsExactly("change 2@2");
    assertThat(story(pipeline.drain())).containsExactly("snapshot 1/1");
  }

  @Test
  void aCommentThatKafkaRefusesIsReadAgain() {
    List.of(1L, 1L, 1L).forEach(id -> app.addComment(id, "text"));
    pipeline.set("errors.tolerance", "all").start();
    pipeline.take().forEach(pipeline.offsets::acknowledge);
    List<SourceRecord> comments = pipeline.take();

    comments.forEach(pipeline.offsets::acknowledge);
    pipeline.reportUnwritten(comments.get(1));

    assertThat(story(pipeline.start().drain())).containsExactly("snapshot 1/2", "snapshot 1/3");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          comments.budget.share               | 0                  | comments.budget.share               | above 0
          kintone.app.1.comments.budget.share | half               | kintone.app.1.comments.budget.share | above 0
          kintone.app.1.comments.enabled      | yes                | kintone.app.1.comments.enabled      | true nor false
          kintone.app.1.comment.enabled       | true               | kintone.app.1.comment.enabled       | kintone.app.1.comments.enabled?
          kintone.app.2.topic                 | kintone.1.comments | comments.enabled                    | topic of app 2
          heartbeat.topic                     | kintone.1.comments | comments.enabled                    | heartbeats
          """)
  void aMistakeIsNamed(String setting, String value, String blamed, String words) {
    pipeline.app(0);
    pipeline.set("heartbeat.interval.ms", 1000).set(setting, value);

    assertThat(mistakes()).containsOnlyKeys(blamed);
    assertThat(mistakes().get(blamed)).contains(words);
  }

  @Test
  void validationRefusesAnAppWhoseCommentsAreTurnedOff() {
    app.form().comments(false);
    assertThat(mistakes().get("comments.enabled")).contains("turned off in app " + app.id());

    pipeline.set("kintone.app." + app.id() + ".comments.enabled", false);
    assertThat(mistakes()).isEmpty();
  }

  private FaultRule commentReads() {
    return pipeline.kintone.faults().on(ApiCall::isCommentRead);
  }

  private Map<String, String> mistakes() {
    return new KintoneSourceConnector()
        .validate(pipeline.settings).configValues().stream()
            .filter(value -> !value.errorMessages().isEmpty())
            .collect(
                Collectors.toMap(
                    ConfigValue::name, value -> String.join("\n", value.errorMessages())));
  }
}
