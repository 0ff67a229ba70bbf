package io.github.kintoneconnect.sink;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.AssigneeType;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.ProcessAction;
import io.github.kintoneconnect.simulator.ProcessEntity;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StatusPropertyTest extends StatusTestBase {
  private static final List<String> STATUSES = List.of("New", "Review", "Done", "Rejected", "Lost");

  @ParameterizedTest(name = "seed {0}")
  @ValueSource(longs = {1, 2, 3, 4, 5, 6, 7, 8})
  void crashesAndLostResponsesLeaveEachRecordAtItsLastEventsStatus(long seed) {
    Random random = new Random(seed);
    app.process()
        .removeAction("Approve")
        .action(ProcessAction.of("Approve", "Review", "Done").when("amount < 100"))
        .action("Rework", "Rejected", "New");
    Map<String, List<String>> next =
        Map.of(
            "New", List.of("New", "Review", "Rejected", "Review"),
            "Review", List.of("Review", "Rejected", "New", "Done"),
            "Rejected", List.of("New", "Review"),
            "Done", List.of("Done"));
    kintone
        .faults()
        .on(call -> call.isWrite() || call.isProcessWrite())
        .withProbability(0.2, seed)
        .inject(Fault.loseResponse());
    kintone.faults().on(call -> true).withProbability(0.05, seed + 20).inject(Fault.html(503));
    FakeWorker worker =
        started(
            moving(
                "errors.tolerance",
                seed % 2 == 0 ? "all" : "none",
                "kintone.daily.request.budget",
                "0"));
    Map<String, String> expected = new HashMap<>();
    for (int i = 0; i < 120; i++) {
      int dice = random.nextInt(16);
      if (dice < 9) {
        String key = "K" + random.nextInt(10);
        List<String> options = next.get(expected.getOrDefault(key, "New"));
        String status = options.get(random.nextInt(options.size()));
        expected.put(key, status);
        int amount = random.nextInt(status.equals("Done") ? 100 : 200);
        worker.send("{'key':'" + key + "','amount':" + amount + ",'state':'" + status + "'}");
      } else if (dice == 9) {
        worker.crash();
      } else if (dice == 10) {
        worker.commit();
      }
      worker.step();
    }
    worker.drain();

    assertThat(worker.letters).isEmpty();
    expected.forEach((key, status) -> assertThat(status(key)).as(key).isEqualTo(status));
  }

  @ParameterizedTest(name = "seed {0}")
  @ValueSource(longs = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10})
  void inARandomProcessTheDryRunShowsWhatTheSinkThenDoes(long seed) {
    Random random = new Random(seed);
    List<String> conditions =
        List.of(
            "",
            "",
            "amount >= 5",
            "amount < 5 and note in (\"a\", \"b\")",
            "(note != \"a\" or amount = 3) and amount <= 8");
    for (int i = 0; i < 5; i++) {
      app.process()
          .action(
              ProcessAction.of(
                      "Action " + i,
                      STATUSES.get(random.nextInt(5)),
                      List.of("New", "Done", "Rejected", "Lost").get(random.nextInt(4)))
                  .when(conditions.get(random.nextInt(conditions.size()))));
    }
    app.process()
        .assignees(
            "Done", AssigneeType.ONE, ProcessEntity.user(USER), ProcessEntity.user("sales-02"));
    app.insert(Map.of("key", "K0", "amount", 7, "note", "a"));
    List<String> events = new ArrayList<>();
    for (int i = 0; i < 60; i++) {
      events.add(
          "{'key':'K"
              + random.nextInt(12)
              + "','amount':"
              + random.nextInt(10)
              + (random.nextBoolean() ? "" : ",'note':'" + "abc".charAt(random.nextInt(3)) + "'")
              + ",'state':'"
              + STATUSES.get(random.nextInt(5))
              + "','next':'sales-0"
              + (1 + random.nextInt(3))
              + "'}");
    }
    FakeWorker worker = started(withStatus(sinkAsUser(app, "kintone.daily.request.budget", "0")));
    List<DryRun.Outcome> planned = dryRun(worker, events);
    worker.send(events.toArray()).drain();

    assertThat(worker.rejected())
        .isEqualTo(
            LongStream.range(0, events.size())
                .filter(i -> planned.get((int) i).action() == DryRun.Action.REJECT)
                .boxed()
                .toList());
    assertThat(worker.metric("status-actions-total"))
        .isPositive()
        .isEqualTo(planned.stream().mapToLong(outcome -> outcome.processActions().size()).sum());
  }
}
