package io.github.kintoneconnect.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class InitTest extends CliTestBase {
  @Test
  void aPastedGuestSpaceAddressGivesASourceThatPassesCheck() throws IOException {
    SimulatedApp guest =
        kintone.createApp(AppSpec.named("共有").id(9).guestSpace(4).fields(Field.text("_id")));
    environment.put("GUEST", guest.token());
    String file = folder.resolve("source.json").toString();

    Result result =
        run(
            "init",
            "SOURCE",
            "--url",
            kintone.baseUrl() + "/k/guest/4/9/show#record=1",
            "--token-env",
            "GUEST",
            "-o",
            file);

    assertThat(result.status()).as(result.err()).isZero();
    assertThat(ConfigFile.parse(TextFile.read(file, InputStream.nullInputStream())))
        .containsAllEntriesOf(
            Map.of(
                "kintone.apps",
                "9",
                "kintone.guest.space.id",
                "4",
                "kintone.api.token",
                "${env:GUEST}",
                "field.renames",
                "_id:field_id"));
    assertThat(run("check", file).status()).isZero();
  }

  @Test
  void aSinkIsKeyedByTheFormsUniqueFieldAndHasADeadLetterTopic() throws IOException {
    JsonNode config =
        JSON.readTree(Path.of(config("sink", "--topic", "orders")).toFile()).path("config");

    assertThat(config.path("kintone.update.key").asText()).isEqualTo("受注番号");
    assertThat(config.path("errors.deadletterqueue.topic.name").asText())
        .isEqualTo("orders.dead-letters");
  }

  @Test
  void aSourceGetsCompactedTopicsAndLargeProducerBatches() throws IOException {
    assertThat(ConfigFile.parse(TextFile.read(config("source"), InputStream.nullInputStream())))
        .containsEntry("topic.creation.default.cleanup.policy", "compact")
        .containsEntry("producer.override.batch.size", "262144")
        .containsEntry("producer.override.linger.ms", "20");
  }

  @Test
  void aSinkThatRefreshesLookupsIsKeyedByTheLookup() throws IOException {
    assertThat(
            run(
                    "init",
                    "sink",
                    "--url",
                    kintone.baseUrl(),
                    "--app",
                    "1",
                    "--set",
                    "write.mode=refresh_lookups")
                .err())
        .contains("has no lookup field");
    orders.form().add(Field.text("元の顧客"));
    orders.form().add(Field.lookup("元の受注", orders, "受注番号").copying("顧客名", "元の顧客"));

    String file = config("sink", "--set", "write.mode=refresh_lookups");

    assertThat(ConfigFile.parse(TextFile.read(file, InputStream.nullInputStream())))
        .containsEntry("kintone.update.key", "元の受注");
    assertThat(run("check", file).out()).contains("is valid", "one read of the looked-up app");
  }

  @Test
  void aKeyIsNeverGuessed() throws IOException {
    orders.form().add(Field.number("伝票番号").unique());

    Result result = run("init", "sink", "--url", kintone.baseUrl(), "--app", "1");

    assertThat(result.status()).isEqualTo(1);
    assertThat(result.err()).contains("--update-key", "\"伝票番号\"", "\"受注番号\"");
    assertThat(Path.of(config("sink", "--update-key", "伝票番号"))).content(UTF_8).contains("伝票番号");
    assertThat(Path.of(config("sink", "--set", "kintone.update.key=伝票番号")))
        .content(UTF_8)
        .contains("伝票番号");
  }

  @Test
  void aSecretOnTheCommandLineIsRefusedAndNotRepeated() {
    for (String option :
        List.of(
            "--set=kintone.api.token=",
            "--set=kintone.app.1.api.token=",
            "--set=kintone.password=",
            "--token-env=",
            "--token=")) {
      Result result =
          run("init", "source", "--url", kintone.baseUrl() + "/k/1/", option + "s3cret");

      assertThat(result.status()).as(option).isEqualTo(2);
      assertThat(result.out() + result.err()).doesNotContain("s3cret");
    }
  }

  @Test
  void theNoteNamesTheVariablesThatTheConfigUses() {
    kintone.accounts().password("sales-01", "s3cret");
    environment.put("PASSWORD", "s3cret");

    Result result =
        run(
            "init",
            "source",
            "--url",
            kintone.baseUrl() + "/k/1/",
            "--set",
            "kintone.username=sales-01",
            "--set",
            "kintone.password=${env:PASSWORD}",
            "-o",
            folder.resolve("source.json").toString());

    assertThat(result.err())
        .startsWith("Wrote")
        .contains("${env:PASSWORD}")
        .doesNotContain("TOKEN");
  }

  @Test
  void aSourceTakesNoUpdateKey() {
    assertThat(
            run("init", "source", "--url", kintone.baseUrl() + "/k/1/", "--update-key", "受注番号")
                .err())
        .contains("is for a sink");
  }

  @Test
  void anExistingFileIsKept() throws IOException {
    String file = file("mine");

    assertThat(run("init", "source", "--url", kintone.baseUrl() + "/k/1/", "-o", file).status())
        .isEqualTo(2);
    assertThat(Path.of(file)).hasContent("mine");
  }

  @Test
  void aMissingTokenNamesItsVariable() {
    environment.clear();

    assertThat(run("init", "source", "--url", kintone.baseUrl() + "/k/1/").err())
        .contains("${env:KINTONE_API_TOKEN} has no value");
  }
}
