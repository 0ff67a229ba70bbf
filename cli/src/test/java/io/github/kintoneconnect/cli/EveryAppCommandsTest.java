package io.github.kintoneconnect.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.Field;
import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class EveryAppCommandsTest extends CliTestBase {
  @BeforeEach
  void addUserAndGuestApp() {
    kintone.accounts().password("sales-01", "s3cret");
    environment.put("PASSWORD", "s3cret");
    kintone
        .createApp(AppSpec.named("共有").id(2).guestSpace(5).fields(Field.text("title")))
        .insert(Map.of("title", "a"));
  }

  @Test
  void checkListsTheAppsOfTheConfigThatInitWritesAndAddsUpTheirRequests() throws IOException {
    Result result = run("check", everyApp());

    assertThat(result.out())
        .as(result.err())
        .contains(
            "is valid",
            "App 1 \"受注管理\" -> topic kintone.1: 0 records.",
            "App 2 \"共有\" -> topic kintone.2: 1 record.",
            "In all, 2 apps: the first start takes about 6 requests, and a quiet day 6,336")
        .doesNotContain("Warning");
  }

  @Test
  void checkNamesAFaultyAppThatValidationDidNotTry() throws IOException {
    for (int id = 3; id <= 60; id++) {
      kintone.createApp(AppSpec.named("App").id(id).fields(Field.text(id == 60 ? "_id" : "title")));
    }

    JsonNode result = run("check", "--json", everyApp()).jsonLines().get(0);

    assertThat(result.get("apps")).hasSize(59);
    assertThat(result.at("/total/apps").asInt()).isEqualTo(59);
    assertThat(result.get("unconfirmedApps").toString()).isEqualTo("[60]");
    assertThat(result.get("warnings").toString()).contains("App 60 is not read");
  }

  @Test
  void previewShowsEachApp() throws IOException {
    assertThat(run("preview", everyApp()).jsonLines())
        .extracting(line -> line.get("topic").asText())
        .containsExactly("kintone.1", "kintone.2", "kintone.2");
  }

  @Test
  void initWithOnlyATokenSaysWhatIsNeeded() {
    Result result = run("init", "source", "--url", kintone.baseUrl(), "--app", "*");

    assertThat(result.status()).isNotZero();
    assertThat(result.err()).contains("needs a password or OAuth");
  }

  private String everyApp() throws IOException {
    return config(
        "source",
        "--app",
        "*",
        "--set",
        "kintone.username=sales-01",
        "--set",
        "kintone.password=${env:PASSWORD}");
  }
}
