package io.github.kintoneconnect.it.sink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.Topics;
import io.github.kintoneconnect.cluster.Worker;
import io.github.kintoneconnect.it.harness.ClusterTest;
import io.github.kintoneconnect.it.harness.TestCluster;
import io.github.kintoneconnect.simulator.ApiCall;
import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.AssigneeType;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.Gate;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.ProcessAction;
import io.github.kintoneconnect.simulator.ProcessEntity;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** The example configs for comments and statuses, on a worker that is killed in mid-call. */
@ClusterTest
class CommentsAndStatusIT {
  private static final Duration PATIENCE = Duration.ofMinutes(3);
  private static final int RECORDS = 150;
  private static final int COMMENTS = 30;

  @AutoClose private final KintoneSimulator kintone = KintoneSimulator.start();

  @Test
  void aKilledWorkerPostsNoCommentTwiceAndTheMirrorGetsEveryStatus(TestCluster cluster)
      throws InterruptedException {
    SimulatedApp origin = appWithProcess("Origin");
    SimulatedApp mirror = appWithProcess("Mirror");
    for (int i = 0; i < RECORDS; i++) {
      long id = origin.insert(Map.of("key", "K" + i, "amount", 1));
      if (i % 3 > 0) {
        origin.takeAction(id, "申請", "Administrator");
      }
      if (i % 3 > 1) {
        origin.takeAction(id, "承認");
      }
    }
    SimulatedApp tickets = kintone.createApp("Tickets", Field.text("key").unique());
    long ticket = tickets.insert(Map.of("key", "T-1"));
    String records = cluster.createTopic("records", 2);
    String comments = cluster.createTopic("comments", 1);
    cluster
        .topics()
        .send(
            IntStream.rangeClosed(0, COMMENTS)
                .mapToObj(
                    i ->
                        Topics.message(
                            comments,
                            i < COMMENTS ? "T-1" : "T-2",
                            "{\"text\": \"確認しました\", \"mentions\": [\"sales-01\"]}"))
                .toList());
    Gate commentAnswer = new Gate();
    Gate actionAnswer = new Gate();
    kintone
        .faults()
        .on(ApiCall::isCommentWrite)
        .skipping(12)
        .once()
        .inject(Fault.holdResponse(commentAnswer));
    kintone.faults().on(ApiCall::isProcessWrite).once().inject(Fault.holdResponse(actionAnswer));

    Worker worker = cluster.startWorker(options -> options);
    deploy(
        cluster,
        worker,
        "mirror-source.json",
        origin,
        Map.of(
            "kintone.apps",
            Long.toString(origin.id()),
            "kintone.app." + origin.id() + ".topic",
            records,
            "key.field",
            "key",
            "poll.interval.ms",
            "200"));
    Connector statusSink = deploySink(cluster, worker, "sink-status.json", mirror, records);
    Connector commentSink = deploySink(cluster, worker, "sink-comments.json", tickets, comments);
    commentAnswer.awaitArrival(PATIENCE);
    actionAnswer.awaitArrival(PATIENCE);
    worker.kill();
    assertThat(tickets.comments(ticket)).hasSize(13);
    commentAnswer.open();
    actionAnswer.open();
    origin.takeAction(2, "承認");
    worker.restart();

    cluster.topics().awaitCommitted(commentSink.consumerGroup(), comments, COMMENTS + 1);
    assertThat(tickets.comments(ticket))
        .hasSize(COMMENTS)
        .allMatch(
            comment -> comment.postedText().startsWith("確認しました") && comment.mentions().size() == 1);
    assertThat(cluster.topics().await(comments + ".dead-letters", 1))
        .singleElement()
        .satisfies(
            letter ->
                assertThat(letter.headers().get("__connect.errors.exception.message"))
                    .contains("nothing to comment on"));
    await()
        .atMost(PATIENCE)
        .untilAsserted(() -> assertThat(statuses(mirror)).isEqualTo(statuses(origin)));
    assertThat(metric(worker, commentSink, tickets, "comments-replayed-total")).isPositive();
    assertThat(metric(worker, statusSink, mirror, "rejected-total")).isZero();
  }

  private SimulatedApp appWithProcess(String name) {
    SimulatedApp app =
        kintone.createApp(
            AppSpec.named(name)
                .japanese()
                .statuses("未処理", "確認中", "完了")
                .fields(Field.text("key").unique(), Field.number("amount")));
    app.process()
        .action(ProcessAction.of("申請", "未処理", "確認中").when("amount > 0"))
        .action("承認", "確認中", "完了")
        .assignees(
            "確認中",
            AssigneeType.ONE,
            ProcessEntity.user("Administrator"),
            ProcessEntity.user("sales-01"));
    return app;
  }

  private static Map<String, String> statuses(SimulatedApp app) {
    return app.records().stream()
        .collect(
            Collectors.toMap(
                record -> record.text("key"), record -> record.text("ステータス") + record.list("作業者")));
  }

  private Connector deploySink(
      TestCluster cluster, Worker worker, String example, SimulatedApp app, String topic) {
    return deploy(
        cluster,
        worker,
        example,
        app,
        Map.of(
            "topics",
            topic,
            "kintone.app",
            Long.toString(app.id()),
            "kintone.update.key",
            "key",
            "errors.deadletterqueue.topic.name",
            topic + ".dead-letters",
            // A killed task holds its partitions this long.
            "consumer.override.session.timeout.ms",
            "6000"));
  }

  private Connector deploy(
      TestCluster cluster,
      Worker worker,
      String example,
      SimulatedApp app,
      Map<String, String> settings) {
    return worker
        .connect()
        .create(
            cluster
                .example(example)
                .with(
                    Map.of(
                        "kintone.base.url",
                        kintone.baseUrl(),
                        "kintone.api.token",
                        app.token(),
                        "kintone.daily.request.budget",
                        "0"))
                .with(settings));
  }

  private static long metric(Worker worker, Connector connector, SimulatedApp app, String name) {
    return (Long)
        worker
            .jmx()
            .attribute(
                "kafka.connect.kintone:type=sink-metrics,connector="
                    + connector.name()
                    + ",task=0,app="
                    + app.id(),
                name);
  }
}
