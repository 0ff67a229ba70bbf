package io.github.kintoneconnect.it.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertAll;

import io.github.kintoneconnect.cluster.Message;
import io.github.kintoneconnect.cluster.ProjectCheckout;
import io.github.kintoneconnect.cluster.Topics;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import org.awaitility.core.ConditionTimeoutException;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.parallel.Isolated;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** See docs/fault-testing.md. */
@Isolated("Its three JVMs restart often, which would starve other tests")
class FaultRunIT {
  private static final Logger LOG = LoggerFactory.getLogger(FaultRunIT.class);
  private static final long SEED = Long.parseLong(System.getProperty("faults.seed", "1"));
  private static final int ROUNDS = Integer.parseInt(System.getProperty("faults.rounds", "1"));
  private static final int SHOWN = 10;

  @AutoClose private final KintoneSimulator kintone = KintoneSimulator.start();
  private final List<MirroredApp> mirrors =
      List.of(
          MirroredApp.create(kintone, "東日本受注", MirrorPipeline.TOPIC_PREFIX),
          MirroredApp.create(kintone, "西日本受注", MirrorPipeline.TOPIC_PREFIX));

  private final CommentedApp commented = new CommentedApp(kintone, SEED);
  private final RowMirror rowMirror = RowMirror.create(kintone, mirrors.get(1).origin());

  /** What a comparison of the topics and apps found. */
  private record Findings(List<String> differences, List<String> repeats, int letters) {}

  @ParameterizedTest
  @EnumSource
  @Timeout(
      value = 1,
      unit = TimeUnit.DAYS) // Each wait has its own limit, and the rounds are counted.
  void nothingIsLostAndOnlyBadEventsAreDeadLetters(DeliveryGuarantee guarantee) throws Exception {
    assertThat(ROUNDS).as("faults.rounds").isPositive();
    String run = guarantee + " with -Dfaults.seed=" + SEED + " -Dfaults.rounds=" + ROUNDS;
    Path logs =
        ProjectCheckout.root()
            .resolve(
                "testing/integration-tests/target/faults/"
                    + guarantee.name().toLowerCase(Locale.ROOT));
    LOG.info("{}. The logs are in {}", run, logs);
    Random random = new Random(new SplittableRandom(SEED).nextLong() + guarantee.name().hashCode());
    try (MirrorPipeline pipeline = new MirrorPipeline(logs);
        BackgroundTraffic traffic =
            new BackgroundTraffic(kintone, mirrors, pipeline.topics(), guarantee, random)) {
      pipeline.startWorkers(guarantee);
      var signals = new SignalTraffic(pipeline, mirrors, SEED);
      pipeline.deploy(
          new MirrorConnectors(kintone, mirrors, guarantee),
          signals.webhookConnector(),
          commented,
          rowMirror);
      // The last mirror is the one that goes into maintenance.
      var recordFaults = new SingleRecordFaults(pipeline, mirrors.get(0));
      var disruptions = new PipelineDisruptions(kintone, pipeline, traffic, recordFaults, random);
      traffic.start();
      signals.start(kintone);
      try (var comments = new CommentTraffic(commented, pipeline.topics(), guarantee)) {
        for (int round = 1; round <= ROUNDS; round++) {
          playRound(round, pipeline, disruptions, signals, random);
        }
        comments.finish();
      }
      traffic.finish();

      Findings findings = awaitAgreement(pipeline, traffic.badEvents(), recordFaults, signals);
      LOG.info(
          "{}: {}, {}, {} bad events, {} dead letters, {} repeated messages",
          run,
          traffic.counts(),
          commented.counts(),
          traffic.badEvents().count(),
          findings.letters(),
          findings.repeats().size());
      assertAll(
          () -> assertNone(findings.differences(), "differences after " + run),
          () ->
              assertNone(
                  guarantee == DeliveryGuarantee.EXACTLY_ONCE ? findings.repeats() : List.of(),
                  "repeats after " + run));
      assertThat(traffic.counts()).containsKeys("edits", "inserts", "deletes", "key changes");
      assertThat(commented.counts())
          .containsKeys("comments", "deleted comments", "deleted records with comments");
      assertThat(findings.letters()).isPositive();
      assertThat(kintone.webhooks().flush().accepted()).as("webhooks accepted").isPositive();
    }
  }

  /** Every disruption once, each during a burst of errors, in a seeded order. */
  private void playRound(
      int round,
      MirrorPipeline pipeline,
      PipelineDisruptions disruptions,
      SignalTraffic signals,
      Random random) {
    List<PipelineDisruptions.Kind> kinds = shuffled(PipelineDisruptions.Kind.values(), random);
    List<KintoneErrorBurst> bursts = shuffled(KintoneErrorBurst.values(), random);
    // An app waits almost a minute after maintenance, which the round's second half can overlap.
    int maintenance = bursts.indexOf(KintoneErrorBurst.MAINTENANCE_MODE);
    Collections.swap(bursts, maintenance, maintenance % (bursts.size() / 2));
    for (int step = 0; step < Math.max(kinds.size(), bursts.size()); step++) {
      PipelineDisruptions.Kind kind = kinds.get(step % kinds.size());
      KintoneErrorBurst burst = bursts.get(step % bursts.size());
      LOG.info("Round {}: {} during {}", round, kind, burst);
      BooleanSupplier passed = burst.begin(kintone, mirrors, random);
      signals.sendCommands();
      disruptions.cause(kind);
      pipeline.awaitThat(burst + " to pass", passed::getAsBoolean);
    }
  }

  /** Compares until nothing differs, or until it is clear that something will go on differing. */
  private Findings awaitAgreement(
      MirrorPipeline pipeline,
      BadEvents badEvents,
      SingleRecordFaults recordFaults,
      SignalTraffic signals) {
    try {
      pipeline.awaitThat(
          "the ends to agree",
          () ->
              twinDifferences().isEmpty()
                  && compareTopicsAndApps(pipeline, badEvents, recordFaults, signals)
                      .differences()
                      .isEmpty());
    } catch (ConditionTimeoutException e) {
      LOG.error("The ends still differ", e);
    }
    return compareTopicsAndApps(pipeline, badEvents, recordFaults, signals);
  }

  private Findings compareTopicsAndApps(
      MirrorPipeline pipeline,
      BadEvents badEvents,
      SingleRecordFaults recordFaults,
      SignalTraffic signals) {
    Topics topics = pipeline.topics();
    String group = pipeline.connector(MirrorConnectors.SINK).consumerGroup();
    List<String> differences = new ArrayList<>();
    List<String> repeats = new ArrayList<>();
    for (MirroredApp mirror : mirrors) {
      List<Message> messages = topics.readAll(mirror.topic());
      TopicContent topic = new TopicContent(messages);
      signals.compare(mirror, messages, differences, repeats);
      differences.addAll(topic.differencesFrom(mirror.origin()));
      repeats.addAll(topic.repeats());
      RowTopicContent rows =
          new RowTopicContent(topics.readAll(RowTopicContent.topic(mirror.origin())));
      differences.addAll(rows.differencesFrom(mirror.origin()));
      repeats.addAll(rows.repeats());
      if (!topic.isCoveredBy(topics.committedOffsets(group, mirror.topic()))) {
        differences.add("The sink has not committed all of " + mirror.topic());
      }
    }
    differences.addAll(rowMirror.differences(pipeline));
    List<Message> comments = topics.readAll(commented.topic());
    differences.addAll(commented.differencesFrom(comments));
    repeats.addAll(CommentedApp.repeatsIn(comments));
    // Only now, when the sink has nothing left to write.
    differences.addAll(twinDifferences());
    List<Message> letters = pipeline.deadLetters();
    differences.addAll(recordFaults.differencesFrom(letters));
    differences.addAll(
        badEvents.differencesFrom(
            letters.stream().filter(it -> !recordFaults.expects(it)).toList()));
    return new Findings(differences, repeats, letters.size());
  }

  private List<String> twinDifferences() {
    return mirrors.stream().flatMap(it -> it.twinDifferences().stream()).toList();
  }

  private static void assertNone(List<String> found, String what) {
    assertThat(found)
        .withFailMessage(
            () ->
                found.size()
                    + " "
                    + what
                    + ":\n"
                    + found.stream().limit(SHOWN).collect(Collectors.joining("\n")))
        .isEmpty();
  }

  private static <T> List<T> shuffled(T[] values, Random random) {
    List<T> list = new ArrayList<>(List.of(values));
    Collections.shuffle(list, random);
    return list;
  }
}
