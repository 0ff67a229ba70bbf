package io.github.kintoneconnect.sink;

import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.ProcessAction;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.connect.sink.SinkRecord;

/** An app whose records go from New through Review to Done, and to Rejected. Lost has no way in. */
abstract class StatusTestBase extends SinkTestBase {
  final SimulatedApp app =
      kintone.createApp(
          AppSpec.named("Requests")
              .statuses("New", "Review", "Done", "Rejected", "Lost")
              .fields(Field.text("key").unique(), Field.number("amount"), Field.text("note")));

  StatusTestBase() {
    app.process()
        .action(ProcessAction.of("Submit", "New", "Review").localized("ja", "申請"))
        .action("Approve", "Review", "Done")
        .action("Reject", "Review", "Rejected");
  }

  FakeWorker moving(String... settings) {
    return withStatus(sink(app, settings));
  }

  static FakeWorker withStatus(FakeWorker worker) {
    worker.settings.putAll(Map.of("status.field", "state", "status.assignee.field", "next"));
    worker.timestamps = true;
    return worker;
  }

  /** Starts the task, so that the events that follow cannot be replays. */
  FakeWorker started(FakeWorker worker) {
    worker.poll();
    kintone.clock().advance(Duration.ofSeconds(1));
    return worker;
  }

  String status(String key) {
    return record(app, key).text("Status");
  }

  long recordAt(String key, String status, String... assignees) {
    long id = app.insert(Map.of("key", key));
    app.changeStatus(id, status, assignees);
    return id;
  }

  static List<DryRun.Outcome> dryRun(FakeWorker worker, List<String> events) {
    return DryRun.of(
        worker.settings,
        events.stream()
            .map(
                event -> new SinkRecord("events", 0, null, null, null, event.replace('\'', '"'), 0))
            .toList());
  }
}
