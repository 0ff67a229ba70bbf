package io.github.kintoneconnect.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.common.config.ConfigValue;
import org.apache.kafka.connect.source.SourceConnector;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ValidationTest {
  @RegisterExtension final Pipeline pipeline = new Pipeline();

  private final SimulatedApp app =
      pipeline.app(
          AppSpec.named("Orders")
              .id(7)
              .fields(
                  Field.text("customer").label("顧客名"),
                  Field.number("qty"),
                  Field.users("owner"),
                  Field.table("rows", Field.text("item"))));

  private List<ConfigValue> validate() {
    return new KintoneSourceConnector().validate(pipeline.settings).configValues();
  }

  private Map<String, String> mistakes() {
    return validate().stream()
        .filter(value -> !value.errorMessages().isEmpty())
        .collect(
            Collectors.toMap(ConfigValue::name, value -> String.join("\n", value.errorMessages())));
  }

  @Test
  void aGoodConfigInOrdinarySpellingsPassesInTwoReadsAndFieldsAreRecommended() {
    pipeline
        .set("kintone.base.url", pipeline.kintone.baseUrl() + "/")
        .set("kintone.apps", " ７ ,")
        .set("snapshot.mode", "Initial")
        .set("kintone.query", " ")
        .set("kintone.fields", "$id, qty");
    assertThat(mistakes()).isEmpty();
    assertThat(app.usage().countedRequests()).isEqualTo(2);
    assertThat(validate())
        .filteredOn(value -> value.name().equals("kintone.fields"))
        .singleElement()
        .satisfies(
            value ->
                assertThat(value.recommendedValues())
                    .contains("customer", "rows")
                    .doesNotContain("Status"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      kintone.apps                  | ,                                | Name at least one app
      kintone.apps                  | https://example.cybozu.com/k/7/  | Use 7 as the app id
      kintone.app.7.api.token       | wrongsecret                      | Check the credentials
      kintone.app.7.api.token       | ${env:wrongsecret}               | config.providers
      kintone.app.7.guest.space.id  | x                                | is not an id
      kintone.query                 | qty > 1 limit 5                  | At character 9: remove "limit"
      kintone.query                 | qty like "1"                     | At character 5
      kintone.query                 | owner in ("nobody")              | GAIA_IL26
      kintone.app.7.query           | 顧客名 = "a"                     | is a label: use the field code "customer"
      kintone.app.7.query           | qty >                            | At character 6
      kintone.fields                | custmer                          | Did you mean "customer"?
      kintone.app.7.fields          | item                             | name its table, "rows"
      kintone.fields                | Status                           | switched off
      kintone.app.7.topic           | 受注                             | cannot name a topic
      topic.prefix                  | a b                              | cannot name a topic
      kintone.app.7.qeury           | qty > 1                          | Did you mean kintone.app.7.query?
      kintone.apps.7.query          | qty > 1                          | Did you mean kintone.app.7.query?
      kintone.app.7.apitoken        | wrongsecret                      | Did you mean kintone.app.7.api.token?
      kintone.app.8.topic           | orders                           | is not in kintone.apps
      kintone.app.topic             | orders                           | kintone.app.ID.NAME
      kintone.qeury                 | qty > 1                          | Did you mean kintone.query?
      kintone.app.7.deletes.confirm | true                             | record id
      kintone.app.7.page.size       | 501                              | Use 1 to 500
      page.size                     | 0                                | at least 1
      field.renames                 | qtty:n                           | Did you mean "qty"?
      field.renames                 | qty:customer                     | would both be named "customer"
      field.renames                 | item:_id                         | the connector uses itself
      decimal.handling.mode         | exact                            | precise, string, double
      deletes.max.share             | NaN                              | from 0 to 1
      poll.interval.ms              | 0                                | at least 1
      """)
  void aMistakeLandsOnItsSettingWithTheFix(String setting, String value, String fix) {
    pipeline.set(setting, value);
    assertThat(mistakes())
        .containsOnlyKeys(setting)
        .extractingByKey(setting)
        .asString()
        .contains(fix);
    assertThat(validate() + pipeline.log()).doesNotContain("wrongsecret", app.token());
  }

  @Test
  void aNullOrBlankSettingIsUnsetOrReportedAndNeverThrown() {
    Map<String, String> good = new HashMap<>(pipeline.settings);
    for (String name : new KintoneSourceConnector().config().names()) {
      for (String value : new String[] {null, "", " "}) {
        pipeline.settings.clear();
        pipeline.settings.putAll(good);
        pipeline.settings.put(name, value);

        assertThat(mistakes().keySet()).isSubsetOf(name);
      }
    }
  }

  @Test
  void eachAppsMistakeIsReportedAtOnce() {
    SimulatedApp guest = pipeline.app(AppSpec.named("Guest").guestSpace(5));
    pipeline.app(AppSpec.named("Gone")).deleteApp();
    pipeline.set("kintone.app.7.fields", "nothing");
    assertThat(mistakes())
        .containsOnlyKeys("kintone.app.7.fields", "kintone.guest.space.id", "kintone.apps");
    assertThat(mistakes().get("kintone.guest.space.id")).contains("app " + guest.id());
  }

  @Test
  void aFieldCodeThatClashesWithTheIdIsResolvedByARename() {
    app.form().add(Field.text("_id"));
    assertThat(mistakes().get("field.renames")).contains("\"_id:other_name\"");
    pipeline.set("field.renames", "_id:legacy_id");
    assertThat(mistakes()).isEmpty();
  }

  @Test
  void aTaskLogsAMisspeltSettingButNotWhatWasAddedToItsConfig() {
    KintoneSourceConnector connector = new KintoneSourceConnector();
    connector.start(pipeline.set("query", "wrongsecret").settings);
    pipeline.settings.putAll(connector.taskConfigs(1).get(0));
    pipeline.set("task.class", connector.taskClass().getName()).start();

    assertThat(pipeline.log())
        .containsOnlyOnce("Neither the source nor Kafka Connect")
        .contains("Did you mean kintone.query?")
        .doesNotContain("wrongsecret");
  }

  @Test
  void aValidationAndATaskStartEachMakeOneFailedLoginForManyApps() {
    IntStream.range(0, 20).forEach(unused -> pipeline.app(0));
    pipeline.settings.keySet().removeIf(name -> name.endsWith(".api.token"));
    pipeline.kintone.accounts().password("sales-01", "right");
    pipeline.set("kintone.username", "sales-01").set("kintone.password", "wrong");

    assertThat(mistakes()).containsOnlyKeys("kintone.password");
    assertThat(pipeline.kintone.accounts().failedLogins("sales-01")).isEqualTo(1);

    assertThatThrownBy(() -> pipeline.start().drain()).hasMessageContaining("CB_WA01");
    assertThat(pipeline.kintone.accounts().failedLogins("sales-01")).isEqualTo(2);
  }

  @Test
  void twoAppsCannotShareATopic() {
    pipeline.set("kintone.app." + pipeline.app(0).id() + ".topic", "kintone.7");
    assertThat(mistakes().values()).singleElement().asString().contains("App 7 has this topic too");
  }

  @Test
  void anOutageAndMissingSettingsAreReportedAndNotThrown() {
    pipeline.kintone.faults().onAnyCall().inject(Fault.html(503));
    assertThat(mistakes()).containsOnlyKeys("kintone.base.url");
    pipeline.settings.clear();
    assertThat(mistakes()).containsOnlyKeys("kintone.base.url", "kintone.apps");
  }

  @Test
  void theConnectorIsAServiceAndEverySettingCanBeDrawn() {
    SourceConnector connector = ServiceLoader.load(SourceConnector.class).findFirst().orElseThrow();
    assertThat(connector).isInstanceOf(KintoneSourceConnector.class);
    assertThat(connector.config().configKeys().values())
        .allSatisfy(
            key ->
                assertThat(List.of(key.group, key.displayName, key.documentation))
                    .noneMatch(String::isBlank));
    assertThat(
            connector
                .config()
                .configKeys()
                .get("snapshot.mode")
                .recommender
                .validValues("snapshot.mode", Map.of()))
        .containsExactly("initial", "never");
  }
}
