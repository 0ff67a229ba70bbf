package io.github.kintoneconnect.sink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.Permission;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.sink.config.SinkConfig;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.kafka.common.config.ConfigValue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ValidationTest extends SinkTestBase {
  private final SimulatedApp app =
      app(
          Field.text("name").label("氏名"),
          Field.number("order_no").label("受注番号").unique(),
          Field.calc("total", "order_no * 2"));

  private List<ConfigValue> validate(String... settings) {
    Map<String, String> all = sink(app, settings).settings;
    all.putIfAbsent("topics", "events,other");
    return new KintoneSinkConnector().validate(all).configValues();
  }

  private static Map<String, String> mistakes(List<ConfigValue> values) {
    return values.stream()
        .filter(value -> !value.errorMessages().isEmpty())
        .collect(Collectors.toMap(ConfigValue::name, value -> value.errorMessages().toString()));
  }

  @Test
  void aGoodConfigCostsOneReadAndIsOfferedTheKeys() {
    List<ConfigValue> values =
        validate(
            "write.mode",
            "UPSERT",
            "kintone.app",
            " " + app.id() + " ",
            "time.zone",
            "asia/tokyo",
            "field.renames",
            "_id:order_no");

    assertThat(mistakes(values)).isEmpty();
    assertThat(values)
        .filteredOn(value -> value.name().equals("kintone.update.key"))
        .singleElement()
        .satisfies(key -> assertThat(key.recommendedValues()).containsExactly("key", "order_no"));
    assertThat(app.usage().countedRequests()).isEqualTo(1);
    assertThat(app.usage().writeCalls()).isZero();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      kintone.api.token | wrong-secret | Check the credentials
      kintone.api.token | ${env:wrong-secret} | config.providers
      kintone.topic.other.api.token | ${file:/secrets:wrong-secret} | config.providers
      kintone.base.url | ${env:KINTONE_BASE_URL} | config.providers
      kintone.app | 999 | Check the app id
      kintone.app | https://example.cybozu.com/k/12/ | Use 12 as the app id
      kintone.app | ' ' | Set the id of the app
      kintone.update.key | ' ' | Set the code
      kintone.update.key | name | Prohibit duplicate values
      kintone.update.key | 受注番号 | use the field code "order_no"
      kintone.update.key | order_on | Did you mean "order_no"?
      kintone.update.key | $id | write.mode=update
      kintone.updatekey | key | Did you mean kintone.update.key?
      kintone.topic.other.app | 999 | Check the app id
      kintone.topic.other.update.key | name | Prohibit duplicate values
      kintone.topic.other.api.token | wrong-secret | Check the credentials
      kintone.topic.other.api.tokn | wrong-secret | comes one of app, update.key
      kintone.topic.ohter.app | 1 | Did you mean "other"?
      field.renames | a:氏名 | use the field code "name"
      field.renames | a:total | read-only
      write.mode | merge | upsert, insert, update
      time.zone | Tokyo | Asia/Tokyo
      batch.size | 101 | 100
      """)
  void aMistakeLandsOnItsSettingWithTheFix(String setting, String value, String fix) {
    List<ConfigValue> values = validate(setting, value);

    assertThat(mistakes(values)).containsOnlyKeys(setting);
    assertThat(mistakes(values).get(setting)).contains(fix);
    assertThat(values.toString()).doesNotContain("wrong-secret", app.token());
  }

  @Test
  void aNullOrBlankSettingIsUnsetOrReportedAndNeverThrown() {
    for (String name : new KintoneSinkConnector().config().names()) {
      for (String value : new String[] {null, "", " "}) {
        Map<String, String> settings = sink(app, "topics", "events").settings;
        settings.put(name, value);

        assertThat(mistakes(new KintoneSinkConnector().validate(settings).configValues()).keySet())
            .isSubsetOf(name);
      }
    }
  }

  @Test
  void whatDeletesAndLookupsNeedIsChecked() {
    assertThat(mistakes(validate("write.mode", "insert", "delete.enabled", "true")))
        .containsOnlyKeys("delete.enabled");

    app.apiToken().permit(Permission.ADD, Permission.EDIT, Permission.DELETE);
    assertThat(mistakes(validate())).isEmpty();
    assertThat(mistakes(validate("delete.enabled", "true")).get("kintone.api.token"))
        .contains("permission to view");

    app.form().add(lookup().required());
    customers.apiToken().permit(Permission.ADD);
    assertThat(mistakes(validate()).get("kintone.api.token")).contains("lookup \"customer\"");
  }

  @Test
  void aGuestSpaceAppAsksForItsSpace() {
    SimulatedApp guest =
        kintone.createApp(AppSpec.named("Guest").guestSpace(3).fields(Field.text("key").unique()));

    assertThat(
            mistakes(
                validate(
                    "kintone.app", Long.toString(guest.id()), "kintone.api.token", guest.token())))
        .containsOnlyKeys("kintone.guest.space.id");
  }

  @Test
  void aWrongGuestSpaceIsNamedBesideThePermissionThatSeemsToBeMissing() {
    assertThat(mistakes(validate("kintone.topic.other.guest.space.id", "3")).values())
        .singleElement()
        .asString()
        .contains("guest space 3, as kintone.topic.other.guest.space.id says");
  }

  @Test
  void aPasswordThatLooksLikeAReferenceIsAccepted() {
    kintone.accounts().password("sales-01", "a${b:c}");

    assertThat(
            mistakes(
                validate(
                    "kintone.api.token",
                    "",
                    "kintone.username",
                    "sales-01",
                    "kintone.password",
                    "a${b:c}")))
        .isEmpty();
  }

  @Test
  void topicsThatAllHaveAnAppNeedNoDefault() {
    assertThat(
            mistakes(
                validate(
                    "topics",
                    "events",
                    "kintone.app",
                    "",
                    "kintone.topic.events.app",
                    Long.toString(app.id()))))
        .isEmpty();
  }

  @Test
  void aTaskLogsAMisspeltSettingButNotWhatWasAddedToItsConfig() {
    FakeWorker sink = sink(app, "timezone", "wrong-secret", "task.class", "KintoneSinkTask");
    sink.settings.putAll(SinkConfig.forTask(sink.settings, 0, 2));

    assertThat(logOf(() -> sink.send("{'key':'K'}").drain()))
        .containsOnlyOnce("Neither the sink nor Kafka Connect")
        .contains("Did you mean time.zone?")
        .doesNotContain("wrong-secret");
    assertThat(app.size()).isEqualTo(1);
  }

  @Test
  void aValidationAndATaskStartEachMakeOneFailedLoginForManyApps() {
    kintone.accounts().password("sales-01", "right");
    FakeWorker sink =
        sink(
            app,
            "kintone.api.token",
            "",
            "kintone.username",
            "sales-01",
            "kintone.password",
            "wrong");
    for (int i = 0; i < 20; i++) {
      sink.settings.put("kintone.topic.t" + i + ".app", Long.toString(app().id()));
      sink.append("t" + i, null, null, null, Map.of("key", "K"));
    }

    assertThat(mistakes(new KintoneSinkConnector().validate(sink.settings).configValues()))
        .containsOnlyKeys("kintone.password");
    assertThat(kintone.accounts().failedLogins("sales-01")).isEqualTo(1);

    assertThatThrownBy(sink::drain).hasMessageContaining("kintone.password");
    assertThat(kintone.accounts().failedLogins("sales-01")).isEqualTo(2);
  }

  @Test
  void aUiCanDrawEverySetting() {
    assertThat(new KintoneSinkConnector().config().configKeys().values())
        .allSatisfy(
            key ->
                assertThat(List.of(key.group, key.displayName, key.documentation))
                    .noneMatch(String::isBlank));
  }

  @Test
  void normalRunningIsQuietAndAnOutageLogsNoSecret() {
    FakeWorker sink = sink(app, "kintone.topic.events.api.token", app.token());
    assertThat(logOf(() -> sink.send("{'key':'J'}").drain())).isEmpty();
    assertThat(wholeLogOf(() -> sink.send("{'key':'K'}").drain())).isEmpty();

    kintone.faults().onAnyCall().times(3).inject(Fault.html(503));
    assertThat(wholeLogOf(() -> sink.send("{'key':'L'}").drain()))
        .contains("Retrying", "answers again")
        .doesNotContain(app.token());
  }
}
