package io.github.kintoneconnect.source;

import static io.github.kintoneconnect.source.Pipeline.ROUND;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.source.plan.DeletionHoldPolicy;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.kafka.connect.data.Struct;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** An app of 3,000 records is emptied, and 2,900 of them are imported again under the same keys. */
class NightlyImportTest {
  private static final List<String> GONE =
      IntStream.range(2900, 3000).mapToObj(index -> "K" + index).toList();
  private static final Duration QUIET = ROUND.multipliedBy(DeletionHoldPolicy.QUIET_CHECKS + 1);

  @RegisterExtension final Pipeline pipeline = new Pipeline();

  private final SimulatedApp app =
      pipeline.app(AppSpec.named("Items").fields(Field.text("key").unique()));

  @BeforeEach
  void snapshot() {
    importKeys(0, 3000);
    pipeline.kintone.clock().advance(Duration.ofMinutes(10));
    pipeline.set("key.field", "key").set("key.takeover.mode", "update").start().drain();
    pipeline.topic.clear();
  }

  private void importKeys(int from, int to) {
    app.seed(to - from, index -> Map.of("key", "K" + (from + index)));
  }

  private List<String> tombstones() {
    return pipeline.topic.stream()
        .filter(message -> message.value() == null)
        .map(message -> ((Struct) message.key()).getString("key"))
        .toList();
  }

  @ParameterizedTest
  @CsvSource({
    "0, 2900, false",
    "5, 2900, false",
    "0, 1600, false",
    "2, 400, false",
    "5, 2900, true",
    "0, 1600, true",
    "2, 400, true"
  })
  void onlyTheKeysThatStayAwayGetTombstones(int checksWhileEmpty, int partSize, boolean restarts) {
    app.deleteAll();
    pipeline.run(ROUND.multipliedBy(checksWhileEmpty));
    for (int from = 0; from < 2900; from += partSize) {
      importKeys(from, Math.min(2900, from + partSize));
      if (restarts) {
        pipeline.start();
      }
      pipeline.run(ROUND.multipliedBy(2), restarts ? 333 : Integer.MAX_VALUE);
    }
    pipeline.run(QUIET, restarts ? 40 : Integer.MAX_VALUE);
    pipeline.run(QUIET);

    assertThat(tombstones()).isEqualTo(GONE);
    assertThat(pipeline.topic).hasSize(3000);
    assertThat(pipeline.metric(app, "deletions-held")).isZero();
  }

  @Test
  void heldDeletionsAreCountedByTheKeysThatAreStillMissing() {
    app.deleteAll();
    pipeline.run(ROUND);
    assertThat(pipeline.metric(app, "deletions-held")).isEqualTo(3000);

    importKeys(0, 1000);
    pipeline.run(QUIET.multipliedBy(2));

    assertThat(pipeline.metric(app, "deletions-held")).isEqualTo(2000);
    assertThat(tombstones()).isEmpty();
  }

  @Test
  void theNextNightIsHeldTooAfterARestartThatForgotTheEndOfTheLastCheck() {
    app.deleteAll();
    importKeys(0, 3000);
    pipeline.run(QUIET);

    app.deleteAll();
    pipeline.start().run(QUIET.multipliedBy(2));

    assertThat(tombstones()).isEmpty();
    assertThat(pipeline.metric(app, "deletions-held")).isEqualTo(3000);
  }

  @Test
  void aCheckThatMeetsTheEmptyingHalfWayDeletesNothing() {
    LongStream.rangeClosed(2601, 3000).forEach(app::delete);
    pipeline
        .kintone
        .faults()
        .on(Pipeline::isCount)
        .once()
        .inject(
            Fault.before(
                first ->
                    pipeline
                        .kintone
                        .faults()
                        .on(call -> Pipeline.isCount(call) && !call.query().contains("$id <= 3000"))
                        .once()
                        .inject(
                            Fault.before(
                                second ->
                                    LongStream.rangeClosed(2501, 2600).forEach(app::delete)))));

    pipeline.run(ROUND);
    assertThat(pipeline.metric(app, "deletions-held")).isEqualTo(500);
    app.deleteAll();
    importKeys(0, 2900);
    pipeline.run(QUIET.multipliedBy(2));

    assertThat(tombstones()).isEqualTo(GONE);
  }

  @Test
  void anOrdinaryDeletionDoesNotWait() {
    LongStream.rangeClosed(2901, 3000).forEach(app::delete);

    pipeline.run(ROUND);

    assertThat(tombstones()).isEqualTo(GONE);
  }

  @Test
  void byDefaultEachKeyGetsATombstoneAndTheHoldEndsAtTheNextCheck() {
    app.deleteAll();
    pipeline.set("key.takeover.mode", "tombstone").start().run(ROUND);

    importKeys(0, 2900);
    pipeline.run(ROUND);

    assertThat(tombstones()).hasSize(3000).endsWith(GONE.toArray(String[]::new));
  }

  @Test
  void aConfirmationEndsTheWaitForAnImport() {
    app.deleteAll();
    importKeys(0, 2900);
    pipeline.run(ROUND);
    assertThat(tombstones()).isEmpty();

    pipeline.set("kintone.app." + app.id() + ".deletes.confirm", 3000).start().drain();

    assertThat(tombstones()).isEqualTo(GONE);
  }
}
