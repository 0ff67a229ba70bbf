package io.github.kintoneconnect.sink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kintoneconnect.simulator.ApiCall;
import io.github.kintoneconnect.simulator.CommentMention;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.SimulatedComment;
import io.github.kintoneconnect.simulator.UndocumentedBehaviour;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.kafka.connect.sink.SinkRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CommentsSinkTest extends SinkTestBase {
  private final SimulatedApp app = app(Field.text("note"));
  private final long a = app.insert(Map.of("key", "A"));
  private final long b = app.insert(Map.of("key", "B"));

  private FakeWorker commenting(String... settings) {
    FakeWorker worker = sink(app, settings);
    worker.settings.put("write.mode", "comment");
    return worker;
  }

  /** As a person reads them. */
  private List<String> texts(long record) {
    return app.comments(record).stream()
        .map(comment -> comment.postedText().replaceAll("\\p{Cf}", ""))
        .toList();
  }

  @Test
  void textStaysTextAndOnlyMentionsMention() {
    commenting()
        .send(
            "{'key':'A','text':'@sales-01 <b>確認</b>\\n𠮷','note':'not written'}",
            "{'key':'A','text':12,'mentions':['sales-02',{'code':'managers','type':'group'},'sales-02']}",
            "{'key':'B','text':'https://example.com/a'}")
        .drain();

    assertThat(texts(a)).containsExactly("@sales-01 <b>確認</b>\n𠮷", "12");
    assertThat(app.comments(a))
        .extracting(SimulatedComment::mentions)
        .containsExactly(
            List.of(), List.of(CommentMention.user("sales-02"), CommentMention.group("managers")));
    assertThat(app.comments(b).get(0).postedText()).startsWith("https://example.com/a ");
    assertThat(app.record(a).text("note")).isEmpty();
  }

  @Test
  void aReplayPostsNothingAndASecondEventWithTheSameTextPostsAgain() {
    FakeWorker worker = commenting("linger.ms", "0").send("{'key':'A','text':'OK'}").drain();
    for (int i = 0; i < 25; i++) {
      worker.send("{'key':'A','text':'OK'}");
    }
    worker.poll();
    worker.crash().send("{'key':'A','text':'OK'}").drain();

    assertThat(texts(a)).hasSize(27).containsOnly("OK");
    assertThat(worker.metric("comments-replayed-total")).isEqualTo(25);
    assertThat(worker.metric("comments-posted-total")).isEqualTo(1);
  }

  @Test
  void anEventThatWasADeadLetterDoesNotHideThePostedOnesAfterIt() {
    FakeWorker worker =
        commenting("linger.ms", "0")
            .send("{'key':'C','text':'early'}", "{'key':'A','text':'once'}");
    worker.poll();
    long c = app.insert(Map.of("key", "C"));
    worker.crash().drain();

    assertThat(texts(c)).containsExactly("early");
    assertThat(texts(a)).containsExactly("once");
  }

  @Test
  void eventsProducedWhileTheTaskRunsNeedNoReadOfComments() {
    FakeWorker worker = commenting();
    worker.timestamps = true;
    worker.send("{'key':'A','text':'1'}", "{'key':'A','text':'2'}").drain();
    kintone.clock().advance(Duration.ofMinutes(2));
    app.resetUsage();
    worker.send("{'key':'B','text':'3'}", "{'key':'B','text':'4'}").drain();
    assertThat(app.usage().countedRequests()).isEqualTo(3);

    worker.regainAt(0);
    worker.drain();
    assertThat(texts(b)).containsExactly("3", "4");
  }

  @ParameterizedTest
  @ValueSource(strings = {"invisible", "visible", "none"})
  void aLostResponseOrRequestGivesOneComment(String marker) {
    kintone.faults().on(ApiCall::isCommentWrite).skipping(1).once().inject(Fault.dropRequest());
    kintone.faults().on(ApiCall::isCommentWrite).skipping(2).once().inject(Fault.loseResponse());
    FakeWorker worker = commenting("comment.marker", marker);
    for (int i = 0; i < 5; i++) {
      worker.send("{'key':'A','text':'OK'}");
    }
    worker.drain();

    assertThat(worker.metric("retries-total")).isGreaterThanOrEqualTo(2);
    assertThat(app.comments(a))
        .hasSize(5)
        .extracting(SimulatedComment::postedText)
        .allMatch(
            text ->
                text.matches(
                    Map.of(
                            "none",
                            "OK",
                            "visible",
                            "OK\n\\[kafka:\\w{12}]",
                            "invisible",
                            "OK\\p{Cf}{24}")
                        .get(marker)));
  }

  @Test
  void withoutAMarkerAnEarlierCommentIsNotTakenForOneWhoseRequestWasLost() {
    kintone.faults().on(ApiCall::isCommentWrite).skipping(2).once().inject(Fault.dropRequest());
    commenting("comment.marker", "none")
        .send("{'key':'A','text':'OK'}", "{'key':'B','text':'OK'}", "{'key':'A','text':'OK'}")
        .drain();

    assertThat(texts(a)).containsExactly("OK", "OK");
  }

  @Test
  void aCommentThatOnlyEndsWithTheTextIsNotTakenForOneWhoseRequestWasLost() {
    commenting("comment.marker", "none", "linger.ms", "0")
        .send("{'key':'A','text':'Not OK'}")
        .poll();
    kintone.faults().on(ApiCall::isCommentWrite).once().inject(Fault.dropRequest());
    commenting("linger.ms", "0").send("{'key':'A','text':'OK'}").drain();

    assertThat(texts(a)).containsExactly("Not OK", "OK");
  }

  @Test
  void aLostResponseIsRememberedWhileOtherCommentsOvertakeItsEvent() {
    FakeWorker worker = commenting("linger.ms", "0", "reference.wait.ms", "60000");
    worker.timestamps = true;
    worker.send("{'key':'B','text':'first'}").drain();
    kintone.clock().advance(Duration.ofMinutes(2));
    kintone.faults().on(ApiCall::isCommentWrite).once().inject(Fault.loseResponse());
    worker.send("{'key':'A','text':'once'}").poll();
    app.update(a, Map.of("key", "away"));
    worker.append("other", null, null, null, Map.of("key", "B", "text", "second"));
    worker.runFor(Duration.ofSeconds(20));
    assertThat(texts(b)).containsExactly("first", "second");
    app.update(a, Map.of("key", "A"));
    worker.drain();

    assertThat(texts(a)).containsExactly("once");
    assertThat(worker.letters).isEmpty();
  }

  @Test
  void theMarkerOfAnEventNeverChanges() {
    commenting("comment.marker", "visible").send("{'key':'A','text':'OK'}").drain();
    commenting().send("{'key':'A','text':'OK'}").drain();

    assertThat(app.comments(a))
        .extracting(SimulatedComment::postedText)
        .containsExactly("OK\n[kafka:fdce719249fe]");
  }

  @Test
  void aTenantThatDropsInvisibleCharactersGetsVisibleMarkers() {
    kintone.undocumented().commentsDropInvisibleCharacters(true);
    FakeWorker worker = commenting().send("{'key':'A','text':'1'}", "{'key':'A','text':'2'}");

    assertThat(logOf(worker::drain)).contains("Set comment.marker=visible");
    worker.regainAt(1);
    worker.drain();
    assertThat(texts(a)).hasSize(2).last().asString().startsWith("2\n[kafka:");
  }

  @Test
  void eachBadEventIsOneDeadLetterAndTheDryRunAgrees() {
    kintone
        .undocumented()
        .refuse(UndocumentedBehaviour.UnknownRefusal.UNKNOWN_MENTION, 403, "GAIA_XX99");
    List<String> events =
        List.of(
            "{'key':'A','text':'" + "あ".repeat(65_535) + "'}",
            "{'key':'A','text':'" + "あ".repeat(65_536) + "'}",
            "{'key':'nobody','text':'x'}",
            "{'key':'A','text':' '}",
            "{'key':'A','body':'x'}",
            "{'key':'A','text':'x','mentions':[{'code':'a','type':'TEAM'}]}",
            "{'key':'A','text':'x','mentions':[1,2,3,4,5,6,7,8,9,10,11]}",
            "{'key':'A','_deleted':true}",
            "{'key':'B','text':'last'}");
    FakeWorker worker = commenting();
    List<DryRun.Outcome> planned =
        DryRun.of(
            worker.settings,
            events.stream()
                .map(
                    event ->
                        new SinkRecord("events", 0, null, null, null, event.replace('\'', '"'), 0))
                .toList());
    assertThat(app.usage().writeCalls()).isZero();
    worker.send(events.toArray()).send("{'key':'B','text':'x','mentions':'ghost'}").drain();

    assertThat(worker.rejected()).containsExactly(1L, 2L, 3L, 4L, 5L, 6L, 9L);
    assertThat(worker.letters.get(6).reason()).contains("USER \"ghost\"");
    assertThat(planned)
        .extracting(outcome -> outcome.action().name())
        .containsExactly(
            "COMMENT", "REJECT", "REJECT", "REJECT", "REJECT", "REJECT", "REJECT", "SKIP",
            "COMMENT");
    for (FakeWorker.Letter letter : worker.letters.subList(0, 6)) {
      assertThat(letter.reason()).endsWith(planned.get((int) letter.offset()).reason());
    }
    assertThat(texts(a)).singleElement().asString().hasSize(65_535);
    assertThat(texts(b)).containsExactly("last");
  }

  @Test
  void aRecordThatIsDeletedMeanwhileIsADeadLetter() {
    kintone.faults().on(ApiCall::isCommentWrite).once().inject(Fault.before(call -> app.delete(a)));
    FakeWorker worker =
        commenting().send("{'key':'A','text':'1'}", "{'key':'B','text':'2'}").drain();

    assertThat(worker.rejected()).containsExactly(0L);
    assertThat(texts(b)).containsExactly("2");
  }

  @Test
  void aCommentWaitsForItsRecordAndKeepsItsPlace() {
    FakeWorker worker =
        commenting("reference.wait.ms", "60000")
            .send("{'key':'C','text':'1'}", "{'key':'A','text':'2'}", "{'key':'never','text':'3'}")
            .runFor(Duration.ofSeconds(20));
    assertThat(texts(a)).isEmpty();
    long c = app.insert(Map.of("key", "C"));
    worker.drain();

    assertThat(List.of(texts(c), texts(a))).containsExactly(List.of("1"), List.of("2"));
    assertThat(worker.rejected()).containsExactly(2L);
  }

  @Test
  void aSmallBudgetOnlySlowsComments() {
    FakeWorker worker = commenting("kintone.daily.request.budget", "30");
    for (int i = 0; i < 30; i++) {
      worker.send("{'key':'A','text':'OK'}");
    }
    worker.drain();

    assertThat(texts(a)).hasSize(30);
    assertThat(app.requestsByDay().values())
        .hasSizeGreaterThan(1)
        .allMatch(requests -> requests <= 30);
  }

  @Test
  void theSourcesCommentsAndRenamedMembersAreRead() {
    FakeWorker worker =
        commenting(
            "kintone.update.key", "$id", "field.renames", "body:text", "unknown.fields", "reject");
    assertThat(SinkConfigValidator.validate(worker.settings).logWarnings().configValues())
        .allMatch(value -> value.errorMessages().isEmpty());
    worker
        .send(
            "{'_id':"
                + b
                + ",'_comment_id':3,'text':'a','createdAt':0,'creator':{'code':'x'},'mentions':[]}",
            "{'$id':" + b + ",'body':'b'}",
            "{'$id':" + b + ",'body':'c','mention':'sales-01'}")
        .drain();

    assertThat(texts(b)).containsExactly("a", "b");
    assertThat(worker.rejected()).containsExactly(2L);
  }

  @Test
  void anAppWithoutCommentsFailsValidationAndTheTaskAndLosesNothing() {
    app.form().comments(false);
    FakeWorker worker = commenting().send("{'key':'A','text':'1'}");

    assertThat(SinkConfigValidator.validate(worker.settings).logWarnings().configValues())
        .anyMatch(
            value ->
                value.name().equals("write.mode")
                    && value.errorMessages().toString().contains("Comments are off"));
    assertThatThrownBy(worker::drain).hasMessageContaining("Turn on comments");
    assertThat(worker.letters).isEmpty();
  }

  @ParameterizedTest(name = "seed {0}")
  @ValueSource(longs = {1, 2, 3, 4, 5, 6})
  void crashesRebalancesAndLostResponsesPostEachEventOnceAndInOrder(long seed) {
    Random random = new Random(seed);
    kintone.undocumented().commentsRaiseRevision(seed % 3 == 0);
    kintone
        .faults()
        .on(ApiCall::isCommentWrite)
        .withProbability(0.15, seed)
        .inject(Fault.loseResponse());
    kintone
        .faults()
        .on(ApiCall::isCommentWrite)
        .withProbability(0.05, seed + 10)
        .inject(Fault.htmlAfterCommit(504));
    kintone.faults().on(call -> true).withProbability(0.05, seed + 20).inject(Fault.html(503));
    FakeWorker worker = commenting("kintone.daily.request.budget", "0");
    worker.timestamps = seed % 2 == 0;
    Map<String, List<String>> expected = Map.of("A", new ArrayList<>(), "B", new ArrayList<>());
    worker.send("{'key':'A','text':'first'}").poll();
    expected.get("A").add("first");
    for (int i = 0; i < 150; i++) {
      int dice = random.nextInt(20);
      if (dice < 7) {
        String key = random.nextBoolean() ? "A" : "B";
        String text = "確認" + random.nextInt(2);
        expected.get(key).add(text);
        worker.send("{'key':'" + key + "','text':'" + text + "'}");
      } else if (dice == 7) {
        worker.crash();
      } else if (dice == 8) {
        worker.loseAndRegainPartitions();
      } else if (dice == 9) {
        worker.commit();
      } else if (dice == 10) {
        kintone.clock().advance(Duration.ofMinutes(2));
      }
      worker.step();
    }
    worker.drain();

    assertThat(texts(a)).isEqualTo(expected.get("A"));
    assertThat(texts(b)).isEqualTo(expected.get("B"));
    assertThat(worker.letters).isEmpty();
  }
}
