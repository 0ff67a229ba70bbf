package io.github.kintoneconnect.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kintoneconnect.client.KintoneClient;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.common.validation.ConfigWarning;
import io.github.kintoneconnect.compatibility.ReleaseFixtures;
import io.github.kintoneconnect.simulator.ApiCall;
import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.FaultRule;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.Permission;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.UndocumentedBehaviour.AppOrder;
import io.github.kintoneconnect.source.config.SourceConfig;
import io.github.kintoneconnect.source.discovery.AppDiscovery;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.management.JMException;
import org.apache.kafka.common.config.ConfigValue;
import org.apache.kafka.connect.connector.ConnectorContext;
import org.apache.kafka.connect.errors.RetriableException;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** {@code kintone.apps=*}. */
class EveryAppTest {
  @RegisterExtension final Pipeline pipeline = new Pipeline();

  private final KintoneSimulator kintone = pipeline.kintone;
  private final KintoneSourceConnector connector = new KintoneSourceConnector();
  private final BlockingQueue<String> toWorker = new LinkedBlockingQueue<>();
  private final List<KintoneClient> clients = new ArrayList<>();

  @BeforeEach
  void logIn() {
    kintone.accounts().addUser("etl", "ETL").password("etl", "s3cret");
    pipeline
        .set("kintone.apps", "*")
        .set("kintone.username", "etl")
        .set("kintone.password", "s3cret");
    connector.initialize(
        new ConnectorContext() {
          @Override
          public void requestTaskReconfiguration() {
            toWorker.add("reconfigure");
          }

          @Override
          public void raiseError(Exception e) {
            toWorker.add(e.getMessage());
          }
        });
  }

  @AfterEach
  void stop() {
    connector.stop();
    clients.forEach(KintoneClient::close);
  }

  @Test
  void theMetricsOfEachReleaseKeepTheirNames() throws IOException, JMException {
    connector.start(pipeline.settings);

    List<String> names =
        ReleaseFixtures.metricNames("type=source-discovery-metrics,connector=test");

    assertThat(names)
        .containsAll(ReleaseFixtures.linesOfEveryRelease("source-discovery-metrics.txt", names));
  }

  @Test
  void everyViewableAppIsReadWhateverItsSpace() {
    app(AppSpec.named("Plain").id(1));
    app(AppSpec.named("In a space").id(2).space(7));
    app(AppSpec.named("With guests").id(3).guestSpace(8));
    app(AppSpec.named("Survey").id(4)).permit("etl", Permission.ADD);
    app(AppSpec.named("Secret").id(5)).permit("etl");
    app(AppSpec.named("Closed").id(6).guestSpace(9)).startMaintenance();

    startOneTask();

    assertThat(pipeline.drain())
        .extracting(SourceRecord::topic)
        .containsExactlyInAnyOrder("kintone.1", "kintone.2", "kintone.3");
    assertThat(appsOfTasks(1)).containsExactly(List.of(1L, 2L, 3L, 6L));
  }

  @Test
  void spacesAndExclusionsNarrowTheAppsAndOwnSettingsApply() {
    app(AppSpec.named("Plain").id(1));
    app(AppSpec.named("A").id(2).space(7));
    app(AppSpec.named("B").id(3).space(7));
    app(AppSpec.named("C").id(4).guestSpace(8));
    app(AppSpec.named("D").id(5).space(9));
    pipeline.set("kintone.apps", "＊").set("kintone.spaces", "7、８").set("kintone.apps.exclude", "3");
    pipeline.set("kintone.app.4.topic", "shared").set("kintone.app.99.topic", "later");

    assertThat(mistakes()).isEmpty();
    startOneTask();

    assertThat(pipeline.drain())
        .extracting(SourceRecord::topic)
        .containsExactlyInAnyOrder("kintone.2", "shared");
  }

  @Test
  void aNewAppHasTheTasksReconfiguredAndAppsSpreadEvenly() throws InterruptedException {
    connector.start(pipeline.set("apps.discovery.interval.ms", 20).settings);
    assertThat(connector.taskConfigs(3)).isEmpty();

    for (int id : List.of(3, 6, 9, 12, 15, 18, 21)) {
      app(AppSpec.named("App").id(id));
      assertThat(nextRequest()).isEqualTo("reconfigure");
    }

    assertThat(appsOfTasks(3))
        .containsExactly(List.of(3L, 12L, 21L), List.of(6L, 15L), List.of(9L, 18L));
  }

  @Test
  void anAppThatIsDeletedOrHiddenStopsAloneWithoutTombstonesAndResumesFromItsOffset() {
    SimulatedApp deleted = app(AppSpec.named("A").id(1));
    SimulatedApp hidden = app(AppSpec.named("B").id(2));
    startOneTask();
    pipeline.drain();
    AppDiscovery discovery = discovery();
    assertThat(refresh(discovery)).containsExactly(1L, 2L);

    deleted.deleteApp();
    hidden.permit("etl");
    assertThat(pipeline.run(Duration.ofMinutes(20))).isEmpty();
    assertThat(pipeline.metric(deleted, "app-failed")).isOne();
    assertThat(refresh(discovery)).isEmpty();

    hidden.permit("etl", Permission.VIEW);
    hidden.update(1, Map.of("title", "later"));
    assertThat(refresh(discovery)).containsExactly(2L);
    assertThat(Pipeline.story(pipeline.start().run(Pipeline.ROUND))).containsExactly("change 1@2");
  }

  @ParameterizedTest
  @EnumSource(AppOrder.class)
  void noAppIsMissedInAnyOrderOfTheList(AppOrder order) {
    IntStream.rangeClosed(1, 230).forEach(id -> kintone.createApp(AppSpec.named("App").id(id)));
    kintone.undocumented().appOrder(order);
    AppDiscovery discovery = discovery();

    assertThat(refresh(discovery)).hasSize(230);
    assertThat(refresh(discovery)).hasSize(230);
  }

  @Test
  void anAppThatADeletionMovesBetweenTwoPagesIsKept() {
    List<SimulatedApp> apps =
        IntStream.rangeClosed(1, 120)
            .mapToObj(id -> kintone.createApp(AppSpec.named("App").id(id)))
            .toList();
    AppDiscovery discovery = discovery();

    listings().once().inject(Fault.after(call -> apps.get(0).deleteApp()));
    assertThat(refresh(discovery)).contains(101L).hasSize(119);

    listings().once().inject(Fault.after(call -> apps.get(1).deleteApp()));
    assertThat(refresh(discovery)).contains(102L);
  }

  @Test
  void aListingThatFailsDropsNothingAndAnUnlistedAppStaysThroughAnOutage() {
    SimulatedApp app = app(AppSpec.named("A").id(1));
    AppDiscovery discovery = discovery();
    refresh(discovery);

    listings().once().inject(Fault.html(503));
    assertThatThrownBy(discovery::refresh).isInstanceOf(KintoneException.class);

    app.deleteApp();
    FaultRule outage = kintone.faults().on(call -> !isListing(call)).inject(Fault.html(503));
    assertThat(refresh(discovery)).containsExactly(1L);
    outage.clear();
    assertThat(refresh(discovery)).isEmpty();
  }

  @Test
  void anAppInMaintenanceDoesNotKeepTheOthersFromBeingFound() {
    app(AppSpec.named("Plain").id(1));
    app(AppSpec.named("Closed").id(2).space(7));
    FaultRule maintenance =
        kintone
            .faults()
            .on(call -> call.api().matches("app(\\.json)?"))
            .inject(Fault.error(403, "GAIA_NO02"));
    AppDiscovery discovery = discovery();

    assertThat(refresh(discovery)).containsExactly(1L);

    maintenance.clear();
    assertThat(refresh(discovery)).containsExactly(1L, 2L);
  }

  @Test
  void withoutSnapshotsANewAppCostsTheOthersNoEdit() {
    SimulatedApp quiet = app(AppSpec.named("A").id(1));
    kintone.clock().advance(Duration.ofMinutes(10));
    pipeline.set("snapshot.mode", "never");
    startOneTask();
    pipeline.run(Pipeline.ROUND);

    quiet.update(1, Map.of("title", "just before the tasks restart"));
    kintone.clock().advance(Duration.ofSeconds(10));

    assertThat(SignalsTestBase.story(pipeline.start().drain())).containsExactly("change 1@2");
  }

  @Test
  void anAppThatASharedSettingDoesNotFitWaitsEvenIfItIsAloneInItsTask() {
    SimulatedApp app = app(AppSpec.named("New").id(1));
    pipeline.set("kintone.query", "rank != \"x\"");
    startOneTask();
    assertThat(pipeline.drain()).isEmpty();
    assertThat(pipeline.metric(app, "app-failed")).isOne();

    app.form().add(Field.text("rank"));

    assertThat(Pipeline.story(pipeline.run(Duration.ofMinutes(20))))
        .containsExactly("snapshot 1@1");
  }

  @Test
  void aConnectorThatStartsInAnOutageLeavesTheRunningTasksAlone() throws InterruptedException {
    app(AppSpec.named("A").id(1));
    FaultRule outage = listings().inject(Fault.html(503));
    connector.start(pipeline.set("apps.discovery.interval.ms", 20).settings);

    assertThatThrownBy(() -> connector.taskConfigs(2)).isInstanceOf(RetriableException.class);

    outage.clear();
    assertThat(nextRequest()).isEqualTo("reconfigure");
    assertThat(appsOfTasks(2)).containsExactly(List.of(1L));
  }

  @Test
  void aPasswordThatIsChangedFailsTheConnectorAfterOneTry() throws InterruptedException {
    connector.start(pipeline.set("apps.discovery.interval.ms", 20).settings);

    kintone.accounts().password("etl", "another");

    assertThat(nextRequest()).startsWith("Stopped looking for apps");
    assertThat(kintone.accounts().failedLogins("etl")).isOne();
  }

  @Test
  void aTokenIsRefusedWithTheReasonAndWithoutACall() {
    SimulatedApp app = app(AppSpec.named("A").id(1));
    pipeline.settings.keySet().removeAll(List.of("kintone.username", "kintone.password"));
    pipeline.set("kintone.api.token", app.token());

    assertThat(mistakes().get("kintone.apps")).contains("password or OAuth", "belongs to one app");
    assertThat(app.usage().httpCalls()).isZero();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          kintone.apps             | *,1        | kintone.apps             | either * or a list
          kintone.spaces           | sales      | kintone.spaces           | by their ids
          kintone.apps.exclude     | 1-3        | kintone.apps.exclude     | is not an id
          kintone.guest.space.id   | 5          | kintone.guest.space.id   | kintone.spaces
          kintone.space            | 5          | kintone.space            | Did you mean kintone.spaces?
          kintone.app.1.topic      | kintone.77 | kintone.app.1.topic      | App 77 has this topic
          kintone.app.77.page.size | 0          | kintone.app.77.page.size | not a page size
          kintone.app.1.querry     | x          | kintone.app.1.querry     | kintone.app.1.query
          kintone.password         | wrong      | kintone.password         | CB_WA01
          """)
  void aMistakeIsNamed(String setting, String value, String blamed, String words) {
    app(AppSpec.named("A").id(1));
    pipeline.set(setting, value);

    assertThat(mistakes()).containsOnlyKeys(blamed);
    assertThat(mistakes().get(blamed)).contains(words);
  }

  @Test
  void narrowingAListOfIdsIsRefused() {
    pipeline.set("kintone.apps", "1").set("kintone.spaces", "7");

    assertThat(mistakes().get("kintone.spaces")).contains("Set kintone.apps to *");
  }

  @Test
  void whatMayAppearLaterIsOnlyAWarning() {
    app(AppSpec.named("A").id(1).space(7));
    pipeline
        .set("kintone.spaces", "8")
        .set("kintone.apps.exclude", "9")
        .set("kintone.app.1.topic", "a");

    assertThat(mistakes()).isEmpty();
    assertThat(SourceConfigValidator.validate(pipeline.settings).warnings())
        .extracting(ConfigWarning::setting)
        .containsExactly(
            "kintone.spaces", "kintone.apps.exclude", "kintone.app.1.*", "kintone.apps");
  }

  @Test
  void anOutageFailsValidationUnlessItIsLenient() {
    listings().inject(Fault.html(503));
    assertThat(mistakes()).containsOnlyKeys("kintone.base.url");

    pipeline.set("validation.mode", "lenient");
    assertThat(mistakes()).isEmpty();
  }

  private SimulatedApp app(AppSpec spec) {
    SimulatedApp app = kintone.createApp(spec.fields(Field.text("title")));
    app.insert(Map.of("title", "first"));
    return app;
  }

  private void startOneTask() {
    connector.start(pipeline.settings);
    pipeline.settings.putAll(connector.taskConfigs(1).get(0));
    pipeline.start();
  }

  private List<List<Long>> appsOfTasks(int maxTasks) {
    List<List<Long>> shares = new ArrayList<>();
    for (Map<String, String> settings : connector.taskConfigs(maxTasks)) {
      shares.add(
          KintoneSourceTask.appsOf(new SourceConfig(settings), settings).stream()
              .map(app -> app.id())
              .toList());
    }
    return shares;
  }

  private String nextRequest() throws InterruptedException {
    return toWorker.poll(1, TimeUnit.MINUTES);
  }

  private AppDiscovery discovery() {
    SourceConfig config = new SourceConfig(pipeline.settings);
    KintoneClient client = config.common().openClient(kintone.clock());
    clients.add(client);
    return new AppDiscovery(config.discovery().orElseThrow(), client);
  }

  private static List<Long> refresh(AppDiscovery discovery) {
    return discovery.refresh().stream().map(it -> it.app().id()).toList();
  }

  private FaultRule listings() {
    return kintone.faults().on(EveryAppTest::isListing);
  }

  private static boolean isListing(ApiCall call) {
    return call.api().startsWith("apps");
  }

  private Map<String, String> mistakes() {
    return connector.validate(pipeline.settings).configValues().stream()
        .filter(value -> !value.errorMessages().isEmpty())
        .collect(
            Collectors.toMap(ConfigValue::name, value -> String.join("\n", value.errorMessages())));
  }
}
