package io.github.kintoneconnect.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import org.junit.jupiter.api.Test;

/** What needs no broker. SignalsIT writes a command to one. */
class SignalCommandLineTest extends CliTestBase {
  @Test
  void withoutAConfigTheCommandIsPrinted() {
    assertThat(run("signal", "snapshot", "--app", "12", "--query", "状況 in (\"open\")").out())
        .isEqualToIgnoringNewLines(
            "{\"command\":\"snapshot\",\"app\":\"12\",\"query\":\"状況 in (\\\"open\\\")\"}");
    assertThat(run("signal", "confirm_deletes", "--app", "12", "--record", "4711").out())
        .isEqualToIgnoringNewLines(
            "{\"command\":\"confirm_deletes\",\"app\":\"12\",\"record\":\"4711\"}");
  }

  @Test
  void aConfigGivesItsOnlyAppAndNeedsNoToken() throws IOException {
    String config = config("source");
    environment.clear();

    assertThat(run("signal", "poll", config, "--print").out())
        .isEqualToIgnoringNewLines("{\"command\":\"poll\",\"app\":\"1\"}");
    assertThat(run("signal", "poll", config, "--app", "2").err()).contains("does not read app 2");
    assertThat(run("signal", "poll", config).err())
        .contains("signal.topics", "listens to no topic");
  }

  @Test
  void aBadCommandIsRefusedBeforeItIsSent() {
    assertRefused("Did you mean snapshot?", run("signal", "snapshto", "--app", "1"));
    assertRefused("--app 12", run("signal", "poll"));
    assertRefused("takes no \"query\"", run("signal", "poll", "--app", "1", "--query", "a = 1"));
    assertRefused("--query is empty", run("signal", "snapshot", "--app", "1", "--query", ""));
    assertRefused("query cannot", run("signal", "snapshot", "--app", "1", "--query", "a = 1) or"));
    assertRefused("needs \"record\"", run("signal", "confirm_deletes", "--app", "1"));
  }

  @Test
  void checkRefusesSignalSettingsThatCannotWork() throws IOException {
    assertThat(run("check", configWith("source", "signal.topics", "events")).err())
        .contains("signal.kafka.bootstrap.servers: Signals need the brokers");
    assertThat(check("localhost:1", "signal.topics", "kintone.1").err()).contains("writes to");
    assertThat(check("localhost:1", "kintone.app.1.signal.topics", "受信").err())
        .contains("kintone.app.1.signal.topics", "cannot name a topic");
    assertThat(check("localhost:1", "signal.kafka.security.protocol", "TLS").err())
        .contains("signal.kafka.security.protocol", "SASL_SSL");
  }

  @Test
  void checkOnlyWarnsOfBrokersThatDoNotAnswerAndCountsTheRarerDeletionChecks() throws IOException {
    try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      Result result =
          check("127.0.0.1:" + silent.getLocalPort(), "signal.kafka.security.protocl", "SSL");

      assertThat(result.status()).isZero();
      assertThat(result.out())
          .contains(
              "Cannot read the signal topics",
              "Did you mean signal.kafka.security.protocol?",
              "a quiet day 216");
    }
  }

  @Test
  void aMalformedLoginIsNotQuoted() throws IOException {
    try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      Result result =
          run(
              "signal",
              "poll",
              configWith(
                  "source",
                  "signal.topics",
                  "events",
                  "signal.kafka.bootstrap.servers",
                  "127.0.0.1:" + silent.getLocalPort(),
                  "signal.kafka.security.protocol",
                  "SASL_PLAINTEXT",
                  "signal.kafka.sasl.jaas.config",
                  "a.Module required password=open sesame;"));

      assertThat(result.status()).isEqualTo(1);
      assertThat(result.err()).contains("sasl.jaas.config is malformed").doesNotContain("sesame");
    }
  }

  @Test
  void initPutsNoKafkaLoginInAConfig() {
    Result result =
        run(
            "init",
            "source",
            "--url",
            kintone.baseUrl() + "/k/1/",
            "--set",
            "signal.kafka.sasl.jaas.config=a.Module required password=sesame;");

    assertRefused("would put a secret in the config", result);
    assertThat(result.err()).doesNotContain("sesame");
  }

  private Result check(String brokers, String setting, String value) throws IOException {
    return run(
        "check",
        configWith(
            "source",
            "signal.topics",
            "events",
            "signal.kafka.bootstrap.servers",
            brokers,
            "poll.interval.ms",
            "600000",
            setting,
            value));
  }

  private static void assertRefused(String words, Result result) {
    assertThat(result.status()).isEqualTo(2);
    assertThat(result.err()).contains(words);
    assertThat(result.out()).isEmpty();
  }
}
