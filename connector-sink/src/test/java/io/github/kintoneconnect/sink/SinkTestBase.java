package io.github.kintoneconnect.sink;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.OAuthClient;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.SimulatedRecord;
import io.github.kintoneconnect.simulator.sample.EveryFieldApp;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;

/** A simulator for each test, with an app of customers for lookups. */
abstract class SinkTestBase {
  static final String USER = "sales-01";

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

  /** A sink that logs in as {@link #USER}, to whom the permissions of records and fields apply. */
  FakeWorker sinkAsUser(SimulatedApp app, String... settings) {
    kintone.accounts().password(USER, "correct horse");
    FakeWorker worker = sink(app, settings);
    worker.settings.remove("kintone.api.token");
    worker.settings.putAll(Map.of("kintone.username", USER, "kintone.password", "correct horse"));
    return worker;
  }

  /** A sink that uses OAuth as {@link #USER}, and whose bulkRequests Kintone refuses. */
  FakeWorker sinkWithoutBulkRequests(SimulatedApp app, String... settings) {
    OAuthClient client =
        kintone
            .accounts()
            .addOAuthClient("client", "secret", USER)
            .refuseBulkRequests(403, "CB_OA01");
    FakeWorker worker = sink(app, settings);
    worker.settings.remove("kintone.api.token");
    worker.settings.putAll(
        Map.of(
            "kintone.oauth.client.id",
            "client",
            "kintone.oauth.client.secret",
            "secret",
            "kintone.oauth.refresh.token",
            client.refreshToken()));
    return worker;
  }

  static SimulatedRecord record(SimulatedApp app, String key) {
    return app.find("key", key).orElseThrow();
  }

  /** The warnings and errors that the connector logs while the action runs. */
  static String logOf(Runnable action) {
    return wholeLogOf(action).replaceAll("(?m)^\\[[^]]*] INFO .*\\R", "");
  }

  /** All that the connector logs while the action runs. */
  static String wholeLogOf(Runnable action) {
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
