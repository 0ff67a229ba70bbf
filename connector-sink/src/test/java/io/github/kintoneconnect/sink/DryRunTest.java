package io.github.kintoneconnect.sink;

import static io.github.kintoneconnect.sink.DryRun.Action.DELETE;
import static io.github.kintoneconnect.sink.DryRun.Action.INSERT;
import static io.github.kintoneconnect.sink.DryRun.Action.REJECT;
import static io.github.kintoneconnect.sink.DryRun.Action.SKIP;
import static io.github.kintoneconnect.sink.DryRun.Action.UPDATE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.connect.sink.SinkRecord;
import org.junit.jupiter.api.Test;

class DryRunTest extends SinkTestBase {
  private final SimulatedApp app =
      app(
          Field.number("n"),
          lookup(),
          Field.file("files"),
          Field.table("items", Field.date("day")));

  private List<DryRun.Outcome> run(String... events) {
    return DryRun.of(
        sink(app, "delete.enabled", "true", "attachments.enabled", "true").settings,
        IntStream.range(0, events.length)
            .mapToObj(
                i -> new SinkRecord("events", 0, null, null, null, events[i].replace('\'', '"'), i))
            .toList());
  }

  @Test
  void aTwoWaySinkIsTriedAsAOneWaySinkWithAWarning() {
    app.form().add(Field.text("sync"));

    List<DryRun.Outcome> outcomes =
        DryRun.of(
            sink(app, "sync.field", "sync", "sync.conflict.winner", "this_app").settings,
            List.of(new SinkRecord("events", 0, null, null, null, Map.of("key", "K", "n", 1), 0)));

    assertThat(outcomes.get(0).action()).isEqualTo(DryRun.Action.INSERT);
    assertThat(outcomes.get(0).warnings()).singleElement().asString().contains("two-way sync");
  }

  @Test
  void eachEventIsJudgedAfterThoseBeforeItAndNothingIsSent() {
    app.insert(Map.of("key", "old", "n", 1));
    kintone.logRequests(100);
    List<DryRun.Outcome> outcomes =
        run(
            "{'key':'K','n':'１,０００','customer':'C-1','items':[{'day':'2024/7/5'}],'files':[{'name':'a.txt','content':'YQ=='}],'extra':1}",
            "{'key':'K','n':1000}",
            "{'key':'K','n':2}",
            "{'key':'K','_deleted':true}",
            "{'key':'K','n':2}",
            "{'key':'old','n':1.0}",
            "{'key':'old','n':'x'}",
            "{'key':'old','customer':'nobody'}");

    assertThat(outcomes)
        .extracting(DryRun.Outcome::action)
        .containsExactly(INSERT, SKIP, UPDATE, DELETE, INSERT, SKIP, REJECT, REJECT);
    assertThat(outcomes.get(0).values())
        .isEqualTo(
            Map.of(
                "key",
                "K",
                "n",
                "1000",
                "customer",
                "C-1",
                "items",
                List.of(Map.of("day", "2024-07-05")),
                "files",
                List.of("a.txt")));
    assertThat(outcomes.get(0).warnings())
        .singleElement()
        .asString()
        .contains("\"extra\" is not a field");
    assertThat(outcomes.get(6))
        .satisfies(
            outcome ->
                assertThat(outcome.app() + outcome.key() + outcome.reason())
                    .startsWith(app.id() + "oldField \"n\""));
    assertThat(kintone.requests()).allMatch(call -> call.method().equals("GET"));
  }

  @Test
  void aSetUpFaultNamesItsSetting() {
    app.apiToken().revoke();

    assertThatThrownBy(() -> run("{'key':'K'}"))
        .isInstanceOf(SettingException.class)
        .hasMessageStartingWith("kintone.api.token");
  }

  @Test
  void theExpectedRequestsFollowTheSettings() {
    assertThat(String.join(" ", DryRun.expectedRequests(sink(app).settings)))
        .contains("up to 2 requests", "2000 events in a backlog up to 24", "at most 5000");
    assertThat(
            String.join(
                " ",
                DryRun.expectedRequests(
                    sink(app, "write.mode", "insert", "kintone.daily.request.budget", "0")
                        .settings)))
        .contains("up to 20", "no daily budget");
  }
}
