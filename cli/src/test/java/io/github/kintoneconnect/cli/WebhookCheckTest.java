package io.github.kintoneconnect.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class WebhookCheckTest extends CliTestBase {
  private static final String EXAMPLE = "../config-examples/webhook.json";
  private static final String SECRET = "0123456789abcdef";

  @Test
  void checkSaysWhereCallsGoWithoutTheSecret() {
    environment.put("KINTONE_WEBHOOK_SECRET", SECRET);
    Result result = run("check", EXAMPLE);
    assertThat(result.status()).isZero();
    assertThat(result.out())
        .contains("The webhook config is valid.", "127.0.0.1 port 8700", "kintone-events")
        .doesNotContain(SECRET);
  }

  @Test
  void aMissingOrShortSecretFailsTheCheck() {
    assertThat(run("check", EXAMPLE).err()).contains("KINTONE_WEBHOOK_SECRET} has no value here");
    environment.put("KINTONE_WEBHOOK_SECRET", "hunter2");
    Result result = run("check", EXAMPLE);
    assertThat(result.status()).isNotZero();
    assertThat(result.err()).contains("16 to 256 characters").doesNotContain("hunter2");
  }

  @Test
  void theOtherCommandsSayWhatToUse() {
    environment.put("KINTONE_WEBHOOK_SECRET", SECRET);
    assertThat(run("preview", EXAMPLE).err()).contains("use check");
    assertThat(run("init", "webhook", "--url", kintone.baseUrl()).err()).contains("webhook.json");
  }
}
