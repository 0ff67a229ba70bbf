package io.github.kintoneconnect.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.common.validation.ConfigWarning;
import io.github.kintoneconnect.common.validation.ConnectorRole;
import io.github.kintoneconnect.common.validation.UnknownSettings;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConfigWarningsTest extends CliTestBase {
  private static final String SECRET = "s3cret";

  /** The warnings of a check that passes, by setting. */
  private Map<String, String> warnings(String config) throws IOException {
    Result result = run("check", "--json", config);
    assertThat(result.status()).as(result.out()).isZero();
    assertThat(result.out() + result.err()).doesNotContain(SECRET);
    Map<String, String> warnings = new HashMap<>();
    for (JsonNode warning : result.jsonLines().get(0).required("warnings")) {
      warnings.merge(
          warning.path("setting").asText(), warning.path("message").asText(), String::concat);
    }
    return warnings;
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      sink   | timezone                          | Did you mean time.zone?
      sink   | TIME_ZONE                         | Did you mean time.zone?
      sink   | timeZone                          | Did you mean time.zone?
      sink   | ｔｉｍｅ．ｚｏｎｅ                | Did you mean time.zone?
      sink   | 'time.zone '                      | Did you mean time.zone?
      sink   | delete.enable                     | Did you mean delete.enabled?
      sink   | write-mdoe                        | Did you mean write.mode?
      sink   | update.key                        | Did you mean kintone.update.key?
      sink   | sink.write.mode                   | Did you mean write.mode?
      sink   | linger                            | Did you mean linger.ms?
      sink   | insert.mode                       | Did you mean write.mode?
      sink   | pk.fields                         | Did you mean kintone.update.key?
      sink   | primary.key.mode                  | kintone.update.key
      sink   | table.name.format                 | Did you mean kintone.app?
      sink   | db.timezone                       | Did you mean time.zone?
      sink   | db.timezon                        | Did you mean time.zone?
      sink   | auto.create                       | never changes an app's form
      sink   | max.retries                       | retry.timeout.ms
      sink   | connection.password               | Did you mean kintone.password?
      sink   | poll.interval.ms                  | a setting of the source
      sink   | topic.creation.default.partitions | a setting of the source
      sink   | topic.orders.eu.update_key        | Did you mean kintone.topic.orders.eu.update.key?
      sink   | topic.regex                       | Did you mean topics.regex?
      sink   | error.tolerance                   | Did you mean errors.tolerance?
      sink   | errors.deadletterqueue.topic      | Did you mean errors.deadletterqueue.topic.name?
      sink   | value.converter.schema.enable     | Did you mean value.converter.schemas.enable?
      sink   | value.convertor.schemas.enabled   | Did you mean value.converter.schemas.enable?
      sink   | max.poll.records                  | Did you mean consumer.override.max.poll.records?
      sink   | consumer.max.poll.records         | Did you mean consumer.override.max.poll.records?
      sink   | consumer.override.max.poll.record | Did you mean consumer.override.max.poll.records?
      sink   | transforms.mask.fields            | listed in transforms
      sink   | bootstrap.servers                 | worker's own properties
      source | query                             | Did you mean kintone.query?
      source | kintnoe.query                     | Did you mean kintone.query?
      source | KINTONE_API_TOKEN                 | Did you mean kintone.api.token?
      source | poll.interval                     | Did you mean poll.interval.ms?
      source | task.max                          | Did you mean tasks.max?
      source | task.count                        | Did you mean tasks.max?
      source | table.whitelist                   | Did you mean kintone.apps?
      source | table.include.list                | Did you mean kintone.apps?
      source | column.include.list               | Did you mean kintone.fields?
      source | batch.max.rows                    | Did you mean page.size?
      source | tombstones.on.delete              | Did you mean deletes.handling.mode?
      source | time.precision.mode               | Did you mean temporal.handling.mode?
      source | message.key.columns               | Did you mean key.field?
      source | incrementing.column.name          | need no setting
      source | condition                         | Did you mean kintone.query?
      source | topics                            | kintone.app.ID.topic
      source | write.mode                        | a setting of the sink
      source | errors.deadletterqueue.topic.name | a setting of the sink
      source | app.1.query                       | Did you mean kintone.app.1.query?
      source | KINTONE_APP_1_KEY_FIELD           | Did you mean kintone.app.1.key.field?
      source | producer.compression.type         | Did you mean producer.override.compression.type?
      source | topic.creation.default.partition  | Did you mean topic.creation.default.partitions?
      source | topic.creation.cleanup.policy     | topic.creation.default.cleanup.policy
      source | zebra                             | Remove it
      """)
  void anUnknownSettingIsAWarningWithWhatWasMeantAndWithoutItsValue(
      String type, String name, String advice) throws IOException {
    Map<String, String> warnings = warnings(configWith(type, name, SECRET));
    assertThat(warnings).containsOnlyKeys(name);
    assertThat(warnings.get(name)).contains(advice);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      sink   | kintone.time.zone        | Did you mean time.zone?
      sink   | kintone.topics.a.app     | Did you mean kintone.topic.a.app?
      sink   | kintone.app.1.api.token  | kintone.topic.TOPIC.NAME
      source | kintone.poll.interval.ms | Did you mean poll.interval.ms?
      source | kintone.domain           | Did you mean kintone.base.url?
      """)
  void anUnknownNameUnderOurPrefixIsOneErrorWithTheSameAdvice(
      String type, String name, String advice) throws IOException {
    Result result = run("check", configWith(type, name, SECRET));
    assertThat(result.status()).isEqualTo(1);
    assertThat(result.err()).hasLineCount(1).contains(advice).doesNotContain(SECRET);
  }

  @ParameterizedTest
  @ValueSource(strings = {"source", "sink"})
  void whatConnectAndHostingPlatformsReadGetsNoWarning(String type) throws IOException {
    String names =
        """
        name tasks.max tasks.max.enforce connector.plugin.version config.action.reload
        header.converter header.converter.plugin.version key.converter.plugin.version
        value.converter.schema.registry.url value.converter.decimal.format value.converter.schema.content
        errors.retry.timeout errors.retry.delay.max.ms errors.log.enable errors.log.include.messages
        transforms transforms.x.type transforms.x.predicate transforms.x.negate transforms.x.plugin.version
        predicates predicates.x.type producer.override.acks consumer.override.group.protocol
        producer.override.retry.backoff.max.ms admin.override.sasl.jaas.config
        confluent.custom.plugin.id confluent.connector.type kafka.auth.mode kafka.api.key
        kafka.api.secret kafka.service.account.id
        """
            + (type.equals("source")
                ? """
                  exactly.once.support transaction.boundary transaction.boundary.interval.ms
                  offsets.storage.topic topic.creation.groups topic.creation.x.include
                  topic.creation.x.min.compaction.lag.ms topic.creation.default.retention.bytes
                  """
                : "");
    String[] settings =
        Stream.of(names.split("\\s+")).flatMap(name -> Stream.of(name, "x")).toArray(String[]::new);
    assertThat(warnings(configWith(type, settings))).isEmpty();
  }

  @Test
  void aWarningIsShownBesideTheErrorThatItExplains() throws IOException {
    String config = configWith("sink", "kintone.update.key", "", "pk.fields", "受注番号");
    assertThat(run("check", config).err()).contains("Set the code", "Warning: pk.fields: ");
    assertThat(run("check", "--json", config).jsonLines().get(0).at("/warnings/0/setting").asText())
        .isEqualTo("pk.fields");
  }

  @Test
  void everyCommandWarnsAndKeepsItsDataAndExitStatus() throws IOException {
    String sink = configWith("sink", "timezone", "Asia/Tokyo");
    assertThat(run("check", sink).out()).contains("is valid", "Warning: timezone: ");
    String url = kintone.baseUrl() + "/k/1/";
    for (Result result :
        List.of(
            run("init", "sink", "--url", url, "--set", "timezone=Asia/Tokyo"),
            run("preview", configWith("source", "timezone", "Asia/Tokyo")),
            run(
                "dry-run",
                "--json",
                sink,
                file(
                    JSON.writeValueAsString(
                        Map.of("受注番号", "A", "顧客名", "B", "受注日", "2026-04-01")))))) {
      assertThat(result.status()).as(result.out()).isZero();
      assertThat(result.err()).startsWith("Warning: timezone: ");
      assertThat(result.jsonLines()).isNotEmpty();
    }
  }

  @Test
  void aRouteThatThePatternCannotMatchIsAWarningUnlessATransformMayRenameTopics()
      throws IOException {
    String[] routes = {
      "topics", "",
      "topics.regex", "orders\\..*",
      "kintone.topic.orders.eu.app", "1",
      "kintone.topic.ordres.us.app", "1",
      "transforms", "t",
      "transforms.t.type", "org.apache.kafka.connect.transforms.MaskField$Value"
    };
    assertThat(warnings(configWith("sink", routes)))
        .containsOnlyKeys("kintone.topic.ordres.us.app");
    routes[routes.length - 1] = "org.apache.kafka.connect.transforms.RegexRouter";
    assertThat(warnings(configWith("sink", routes))).isEmpty();
  }

  @Test
  void eachListedTopicThatFallsBackWhileRoutesExistIsNamed() throws IOException {
    assertThat(warnings(configWith("sink", "topics", "a,b,c"))).isEmpty();
    assertThat(
            warnings(configWith("sink", "topics", "a,b,c", "kintone.topic.a.app", "1"))
                .get("kintone.app"))
        .contains("\"b\"", "\"c\"", "fallback app, 1")
        .doesNotContain("\"a\"");
  }

  @Test
  void aLookupOntoAFieldThatIsNotUniqueIsAWarningWhereTheCredentialsCanSeeIt() throws IOException {
    SimulatedApp customers = kintone.createApp("顧客", Field.text("code"));
    orders.form().add(Field.lookup("得意先", customers, "code"));
    environment.put("BOTH", orders.token() + "," + customers.token());
    String seeing = configWith("sink", "kintone.api.token", "${env:BOTH}");

    assertThat(warnings(seeing).get("kintone.app")).contains("\"得意先\"", "GAIA_LO03");
    assertThat(warnings(configWith("sink"))).isEmpty();
    customers.form().change("code", field -> field.unique(true));
    assertThat(warnings(seeing)).isEmpty();
  }

  @Test
  void everySettingThatReplacesAForeignNameExists() throws IOException {
    String table;
    try (InputStream in = ConfigWarning.class.getResourceAsStream("foreign-settings.txt")) {
      table = new String(in.readAllBytes(), UTF_8);
    }
    for (ConnectorType type : List.of(ConnectorType.SOURCE, ConnectorType.SINK)) {
      Map<String, String> settings = new HashMap<>();
      boolean applies = false;
      for (String line : table.lines().toList()) {
        applies = line.startsWith("[") ? line.contains(type.toString()) : applies;
        if (applies && line.matches("[a-z.]+")) {
          settings.put(line, "x");
        }
      }
      ConnectorRole role = ConnectorRole.valueOf(type.name());
      assertThat(settings).hasSizeGreaterThan(15);
      assertThat(
              new UnknownSettings(role, type.newConnector().config(), List.of(), settings)
                  .warnings())
          .isEmpty();
    }
  }

  @Test
  void aBrokenTopicPatternIsAnError() throws IOException {
    assertThat(run("check", configWith("sink", "topics", "", "topics.regex", "*")).err())
        .startsWith("topics.regex: This is not a regular expression");
  }

  @Test
  void aSourceWhoseTopicWouldLoseOldMessagesIsAWarning() throws IOException {
    String policy = "topic.creation.default.cleanup.policy";
    assertThat(warnings(configWith("source"))).isEmpty();
    for (String value : List.of("", "delete", "compact,delete")) {
      assertThat(warnings(configWith("source", policy, value)).get(policy))
          .contains("\"kintone.1\"", "Set this to compact");
    }
    assertThat(
            warnings(
                configWith(
                    "source",
                    "topic.creation.groups",
                    "g",
                    "topic.creation.g.include",
                    "kintone.*")))
        .containsOnlyKeys("topic.creation.g.cleanup.policy");
    assertThat(warnings(configWith("source", "topic.creation.default.partitions", "")))
        .containsOnlyKeys("topic.creation.default.partitions");
  }
}
