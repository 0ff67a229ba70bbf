package io.github.kintoneconnect.client.tenant;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.client.AppAccess;
import io.github.kintoneconnect.client.KintoneApp;
import io.github.kintoneconnect.client.KintoneClient;
import io.github.kintoneconnect.client.PlainHttpCalls;
import io.github.kintoneconnect.client.connection.BaseUrl;
import io.github.kintoneconnect.client.connection.Credentials;
import io.github.kintoneconnect.client.connection.Secret;
import io.github.kintoneconnect.client.connection.TenantConnection;
import io.github.kintoneconnect.client.connection.UserLogin;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.FormFieldType;
import io.github.kintoneconnect.client.listing.ListedApp;
import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.client.query.QueryCondition;
import io.github.kintoneconnect.client.query.QueryOperand;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.client.write.RecordDeletion;
import io.github.kintoneconnect.client.write.RecordUpdate;
import io.github.kintoneconnect.client.write.SavedRecord;
import io.github.kintoneconnect.client.write.UpdateTarget;
import io.github.kintoneconnect.client.write.WriteRequest;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;

/**
 * An empty app to write in: a tenant's if the {@code KINTONE_SCRATCH_*} variables name one, and
 * otherwise the simulator's. Only records whose keys this run made up are ever deleted.
 */
final class ScratchApp implements AutoCloseable {
  final KintoneApp app;
  private final KintoneClient client;
  private final KintoneSimulator simulator;
  private final SimulatedApp simulated;
  private final Path findingsFile;
  private final String keyPrefix = "check-" + UUID.randomUUID() + "-";
  private final List<String> findings = new CopyOnWriteArrayList<>();
  private final AtomicInteger keys = new AtomicInteger();
  private boolean readable;
  private final PlainHttpCalls http;

  /** The findings go to {@code target/tenant-NAME.txt}. */
  ScratchApp(String findingsName) {
    findingsFile = Path.of("target", "tenant-" + findingsName + ".txt");
    String address = System.getenv("KINTONE_SCRATCH_BASE_URL");
    AppAccess access;
    if (address == null) {
      simulator = KintoneSimulator.start();
      simulated =
          simulator.createApp(
              "Scratch",
              Field.text("key").unique(),
              Field.number("amount"),
              Field.table("rows", Field.number("qty")));
      address = simulator.baseUrl();
      access = new AppAccess(simulated.id(), null, Credentials.ApiTokens.parse(simulated.token()));
    } else {
      simulator = null;
      simulated = null;
      access =
          new AppAccess(
              Long.parseLong(variable("KINTONE_SCRATCH_APP")),
              null,
              Credentials.ApiTokens.parse(variable("KINTONE_SCRATCH_API_TOKEN")));
    }
    client =
        new KintoneClient(
            TenantConnection.to(BaseUrl.parse(address)),
            "kafka-connect-kintone tenant check",
            Clock.systemUTC());
    app = client.app(access, report -> {});
    http =
        new PlainHttpCalls(
            address,
            "X-Cybozu-API-Token",
            simulated == null ? variable("KINTONE_SCRATCH_API_TOKEN") : simulated.token());
    note("Checked against", simulator == null ? "a tenant" : "the simulator");
  }

  void requireEmptyWithItsFields() {
    assertThat(app.form().fieldsAndColumns())
        .as("The scratch app's fields; see docs/tenant-check.md")
        .extracting(FormField::code)
        .contains("key", "amount", "rows", "qty");
    assertThat(app.records(Query.where(null).idsOnly().limitedTo(1)).records())
        .as("The scratch app must be empty")
        .isEmpty();
    readable = true;
  }

  static boolean isOnTenant() {
    return System.getenv("KINTONE_SCRATCH_BASE_URL") != null;
  }

  /** Makes on the simulator the set-up that a person has made on a tenant. */
  void simulate(Consumer<SimulatedApp> setUp) {
    if (simulated != null) {
      setUp.accept(simulated);
    }
  }

  SimulatedApp addSimulatedApp(Field... fields) {
    return simulator.createApp("Other", fields);
  }

  /** The app with a password. The client sends a wrong one once, so a run cannot lock the user. */
  KintoneApp asUser() {
    return with(new Credentials.UserPassword(user()));
  }

  UserLogin user() {
    if (simulator != null) {
      simulator.accounts().password("sales-01", "password");
      return login("sales-01", "password");
    }
    return login(variable("KINTONE_SCRATCH_USERNAME"), variable("KINTONE_SCRATCH_PASSWORD"));
  }

  /** Every app that the user can list, in the order of the pages. */
  List<ListedApp> listApps() {
    List<ListedApp> apps = new ArrayList<>();
    List<ListedApp> page;
    do {
      page = client.listApps(new Credentials.UserPassword(user()), List.of(), apps.size());
      apps.addAll(page);
    } while (page.size() == ListedApp.PAGE_SIZE);
    return apps;
  }

  KintoneApp otherAppAsUser(long id, Long guestSpace) {
    return client.app(
        new AppAccess(id, guestSpace, new Credentials.UserPassword(user())), report -> {});
  }

  /** A call that the client has no use for. Single quotes in the body stand for double ones. */
  void send(String method, String api, String body) throws IOException {
    http.send(method, "/k/v1/" + api + ".json", body.replace('\'', '"'));
  }

  void simulateDomain(Consumer<KintoneSimulator> setUp) {
    if (simulator != null) {
      setUp.accept(simulator);
    }
  }

  /** Skips the test on a tenant, unless KINTONE_SCRATCH_CHECK names this check. */
  static void assumeChosen(String check) {
    if (isOnTenant()) {
      String chosen = variable("KINTONE_SCRATCH_CHECK");
      assertThat(chosen)
          .as("KINTONE_SCRATCH_CHECK")
          .isIn(
              "min-length",
              "lookup",
              "rows",
              "hidden-field",
              "read-only-field",
              "read-only-record",
              "maintenance",
              "oauth",
              "comments",
              "process",
              "apps",
              "webhooks");
      Assumptions.assumeTrue(chosen.equals(check));
    }
  }

  KintoneApp underOAuth() {
    if (simulator != null) {
      String token = simulator.accounts().addOAuthClient("id", "secret", "sales-01").refreshToken();
      return with(new Credentials.OAuth(login("id", "secret"), new Secret(token)));
    }
    return with(
        new Credentials.OAuth(
            login(
                variable("KINTONE_SCRATCH_OAUTH_CLIENT_ID"),
                variable("KINTONE_SCRATCH_OAUTH_CLIENT_SECRET")),
            new Secret(variable("KINTONE_SCRATCH_OAUTH_REFRESH_TOKEN"))));
  }

  private KintoneApp with(Credentials credentials) {
    return client.app(new AppAccess(app.id(), null, credentials), report -> {});
  }

  private static UserLogin login(String name, String password) {
    return new UserLogin(name, new Secret(password));
  }

  /** {@code accepted}, or Kintone's error code. */
  static String outcomeOf(Runnable call) {
    try {
      call.run();
      return "accepted";
    } catch (KintoneException refused) {
      return refused.error().orElseThrow(() -> refused).code();
    }
  }

  static String variable(String name) {
    return Objects.requireNonNull(System.getenv(name), "Set " + name).strip();
  }

  String newKey() {
    return keyPrefix + keys.incrementAndGet();
  }

  static WriteRequest upsertOf(String key, Map<String, FieldValue> values) {
    return new WriteRequest.Update(
        List.of(new RecordUpdate(new UpdateTarget.Key("key", key), values, null)), true);
  }

  SavedRecord upsert(String key, Map<String, FieldValue> values) {
    return app.write(List.of(upsertOf(key, values))).get(0).get(0);
  }

  List<KintoneRecord> find(String key, QueryCondition... more) {
    Stream<QueryCondition> byKey =
        Stream.of(QueryCondition.in("key", List.of(QueryOperand.of(key))));
    return app.records(
            Query.where(QueryCondition.allOf(Stream.concat(byKey, Stream.of(more)).toList())))
        .records();
  }

  String codeOf(FormFieldType systemField) {
    return app.form().fieldOfType(systemField).orElseThrow().code();
  }

  /** Records the answer to a question on which the connectors are right either way. */
  void note(String question, Object answer) {
    findings.add(question + ": " + answer);
  }

  @Override
  public void close() throws IOException {
    try (client;
        simulator) {
      Files.write(findingsFile, findings);
      if (!readable) {
        return;
      }
      List<RecordDeletion> own =
          app.records(Query.where(null).limitedTo(WriteRequest.MAX_RECORDS)).records().stream()
              .filter(
                  record ->
                      record.values().get("key") instanceof FieldValue.Text key
                          && key.text().startsWith(keyPrefix))
              .map(record -> new RecordDeletion(record.id(), null))
              .toList();
      if (!own.isEmpty()) {
        app.write(List.of(new WriteRequest.Delete(own)));
      }
    }
  }
}
