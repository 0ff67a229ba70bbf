package io.github.kintoneconnect.sink;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.SimulatedRecord;
import io.github.kintoneconnect.simulator.sample.EveryFieldApp;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;

/** A simulator for each test, with an app of customers for lookups. */
abstract class SinkTestBase {
  final KintoneSimulator kintone = KintoneSimulator.startAt(Instant.parse("2025-04-01T00:00:00Z"));
  final SimulatedApp customers = EveryFieldApp.createCustomers(kintone);
  private final List<FakeWorker> workers = new ArrayList<>();

  /** An app with the unique text field {@code key} and these others. */
  SimulatedApp app(Field... fields) {
    return kintone.createApp(
        AppSpec.named("Target").fields(Field.text("key").unique()).fields(fields));
  }

  Field lookup() {
    return Field.lookup("customer", customers, "code");
  }

  /** A sink into the app, with settings as name, value, name, value. It can read the customers. */
  FakeWorker sink(SimulatedApp app, String... settings) {
    FakeWorker worker = new FakeWorker(kintone, app, settings);
    worker.settings.replace(
        "kintone.api.token", app.token(), app.token() + "," + customers.token());
    workers.add(worker);
    return worker;
  }

  static SimulatedRecord record(SimulatedApp app, String key) {
    return app.find("key", key).orElseThrow();
  }

  /** What the connector logs while the action runs. */
  static String logOf(Runnable action) {
    PrintStream original = System.err;
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    System.setErr(new PrintStream(log, true, UTF_8));
    try {
      action.run();
    } finally {
      System.setErr(original);
    }
    return log.toString(UTF_8);
  }

  @AfterEach
  void stopAll() {
    workers.forEach(FakeWorker::close);
    kintone.close();
  }
}
