package io.github.kintoneconnect.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.common.config.CommonConfig;
import io.github.kintoneconnect.compatibility.ReleaseFixtures;
import io.github.kintoneconnect.sink.config.LostResponseMode;
import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.config.SinkSettings;
import io.github.kintoneconnect.sink.config.UnknownFieldsMode;
import io.github.kintoneconnect.sink.config.WriteMode;
import io.github.kintoneconnect.source.config.AppConfig;
import io.github.kintoneconnect.source.config.SourceConfig;
import io.github.kintoneconnect.source.config.SourceSettings;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.common.config.ConfigDef;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The configs and command lines of each release must go on meaning the same. */
class ReleasedConfigsTest {
  private static final Path RELEASE = Path.of("../testing/compatibility/0.1.0");

  /** Connect's own settings. */
  private static final Pattern OF_THE_WORKER =
      Pattern.compile(
          "name|connector\\.class|tasks\\.max|topics|exactly\\.once\\.support|transaction\\.boundary|(key\\.converter|value\\.converter|errors\\.|transforms|predicates|consumer\\.|producer\\.|topic\\.creation\\.).*");

  /** Settings that hold an app's id, a topic's name or a consumer's setting: in no ConfigDef. */
  private static final Pattern OVERRIDE =
      Pattern.compile("(kintone\\.(app\\.\\d+|topic)|signal\\.kafka)\\..*");

  static List<Path> configs() throws IOException {
    List<Path> configs = new ArrayList<>();
    for (Path release : ReleaseFixtures.releasesWith("configs")) {
      try (Stream<Path> files = Files.list(release.resolve("configs"))) {
        files.sorted().forEach(configs::add);
      }
    }
    return configs;
  }

  private static ConnectorConfig read(Path file) {
    Map<String, String> settings =
        new HashMap<>(
            ConfigFile.parse(TextFile.read(file.toString(), InputStream.nullInputStream())));
    settings.replaceAll(
        (name, value) ->
            value.replaceAll(
                "\\$\\{(env|file):[^}]*}",
                name.endsWith(".servers") ? "localhost:9092" : "a-secret-of-any-kind"));
    return ConnectorConfig.of(settings, Map.of());
  }

  private static Map<String, String> settings(String name) {
    return read(RELEASE.resolve("configs/" + name + ".json")).settings();
  }

  private static List<String> lines(String name) throws IOException {
    return Files.readAllLines(RELEASE.resolve(name));
  }

  @ParameterizedTest
  @MethodSource("configs")
  void aConfigLoadsWithNoSettingIgnored(Path file) {
    ConnectorConfig config = read(file);
    Map<String, String> settings = config.settings();

    assertThat(settings.keySet())
        .filteredOn(OF_THE_WORKER.asMatchPredicate().or(OVERRIDE.asMatchPredicate()).negate())
        .isSubsetOf(config.type().newConnector().config().names());
    switch (config.type()) {
      case SOURCE -> {
        String apps = settings.get("kintone.apps");
        SourceConfig source = new SourceConfig(settings);
        assertThat(source.straySettings()).isEmpty();
        if (!apps.equals("*")) {
          assertThat(source.apps()).hasSameSizeAs(apps.split(","));
        }
      }
      case SINK -> assertThat(new SinkConfig(settings).routes().all()).isNotEmpty();
      case WEBHOOK ->
          assertThat(config.type().newConnector().validate(settings).configValues())
              .allMatch(setting -> setting.errorMessages().isEmpty());
    }
  }

  @Test
  void everySettingOfAnAppOrATopicStays() throws IOException {
    List<String> names =
        Stream.concat(
                SourceSettings.perAppNames().stream().map(name -> "kintone.app.ID." + name),
                SinkSettings.perTopicNames().stream().map(name -> "kintone.topic.TOPIC." + name))
            .toList();

    assertThat(names).containsAll(ReleaseFixtures.linesOfEveryRelease("overrides.txt", names));
  }

  @Test
  void everySettingKeepsItsTypeAndDefaultAndAFixtureNamesIt() throws IOException {
    List<String> defined = new ArrayList<>();
    for (ConnectorType direction : ConnectorType.values()) {
      for (ConfigDef.ConfigKey key : direction.newConnector().config().configKeys().values()) {
        defined.add(
            (direction
                    + " "
                    + key.name
                    + " "
                    + key.type
                    + " "
                    + (key.hasDefault()
                        ? ConfigDef.convertToString(key.defaultValue, key.type)
                        : "required"))
                .strip());
      }
    }
    assertThat(defined).containsAll(ReleaseFixtures.linesOfEveryRelease("settings.txt", defined));

    Set<String> named = new HashSet<>();
    for (Path file : configs()) {
      ConnectorConfig config = read(file);
      config.settings().keySet().forEach(name -> named.add(config.type() + " " + name));
    }
    assertThat(lines("settings.txt"))
        .map(line -> line.replaceFirst("^(\\S+ \\S+).*", "$1"))
        .isSubsetOf(named);
  }

  @Test
  void theSourcesSettingsMeanTheSame() {
    SourceConfig config = new SourceConfig(settings("every-setting-source"));
    AppConfig plain = config.app(1);
    AppConfig own = config.app(2);

    assertCommon(config.common());
    assertThat(List.of(plain.topic(), own.topic())).containsExactly("sales.1", "customers");
    assertThat(List.of(plain, own))
        .map(app -> app.app().access().guestSpace())
        .containsExactly(3L, 4L);
    assertThat(List.of(plain, own))
        .map(app -> app.selection().filter().orElseThrow().condition().render())
        .containsExactly("(合計金額 > 100)", "(区分 in (\"法人\"))");
    assertThat(List.of(plain, own))
        .map(app -> app.selection().fields())
        .containsExactly(Set.of("受注番号", "顧客名"), Set.of("コード"));
    assertThat(List.of(plain, own))
        .map(app -> app.selection().keyField().orElseThrow().field())
        .containsExactly("受注番号", "コード");
    assertThat(plain.readPlan().pollInterval()).hasSeconds(10);
    assertThat(plain.readPlan().scans().settleLag()).hasSeconds(180);
    assertThat(plain.readPlan().snapshots()).isFalse();
    assertThat(plain.readPlan().deletesInterval()).hasMinutes(10);
    assertThat(plain.readPlan().snapshotInterval()).hasDays(1);
    assertThat(own.readPlan().guard().toString()).contains("0.25", "4711");
    assertThat(plain.format().toString())
        .contains("DOUBLE", "ISO", "JSON", "AVRO", "FLAG", "100000", "200000");
  }

  @Test
  void theSinksSettingsMeanTheSame() {
    SinkConfig config = new SinkConfig(settings("every-setting-sink"));

    assertCommon(config.common());
    assertThat(Stream.of("orders", "crm.customers").map(topic -> config.routes().of(topic, topic)))
        .map(
            route ->
                route.app().id()
                    + " "
                    + route.app().access().guestSpace()
                    + " "
                    + route.updateKey())
        .containsExactly("1 3 受注番号", "2 4 コード");
    assertThat(config)
        .extracting(
            SinkConfig::mode,
            SinkConfig::deletes,
            SinkConfig::skipsUnchanged,
            SinkConfig::revisionField,
            SinkConfig::lostResponse,
            SinkConfig::unknownFields,
            SinkConfig::zone,
            SinkConfig::attachments,
            SinkConfig::maxConsecutiveMismatches,
            SinkConfig::batchSize,
            SinkConfig::maxRequests,
            SinkConfig::linger,
            SinkConfig::bufferBytes)
        .containsExactly(
            WriteMode.UPDATE,
            true,
            false,
            Optional.of("_revision"),
            LostResponseMode.RESEND,
            UnknownFieldsMode.REJECT,
            ZoneId.of("Asia/Tokyo"),
            true,
            10,
            50,
            5,
            Duration.ofSeconds(2),
            8_388_608L);
    assertThat(new SinkConfig(settings("two-way-sink-1")).sync().orElseThrow().toString())
        .contains("同期", "true");
    assertThat(new SinkConfig(settings("two-way-sink-2")).sync().orElseThrow().toString())
        .contains("同期", "false");
  }

  private static void assertCommon(CommonConfig common) {
    assertThat(common.baseUrl()).hasToString("https://example.cybozu.com/gateway");
    assertThat(common.renames().pairs()).isEqualTo(Map.of("顧客名", "customer"));
    assertThat(common.dailyBudget()).isEqualTo(4000);
    assertThat(common.retryTimeout()).contains(Duration.ofHours(1));
    assertThat(common.requestTimeout()).hasSeconds(90);
  }

  @Test
  void everyCommandKeepsItsFlags() throws IOException {
    CommandEnvironment console =
        new CommandEnvironment(
            InputStream.nullInputStream(),
            new PrintWriter(new StringWriter()),
            new PrintWriter(new StringWriter()),
            Map.of());
    List<String> flags = new ArrayList<>();
    Main.commandLine(console)
        .getSubcommands()
        .forEach(
            (name, command) ->
                command
                    .getCommandSpec()
                    .optionsMap()
                    .keySet()
                    .forEach(flag -> flags.add(name + " " + flag)));

    assertThat(flags).containsAll(ReleaseFixtures.linesOfEveryRelease("flags.txt", flags));
    assertThat(
            List.of(
                BaseCommand.OK,
                BaseCommand.INVALID_CONFIG,
                BaseCommand.BAD_INPUT,
                BaseCommand.REJECTED))
        .containsExactly(0, 1, 2, 3);
  }
}
