package io.github.kintoneconnect.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.sample.OrdersApp;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Outages, faults of single apps and wrong passwords, in configs of many apps. */
class AppFailuresTest extends CliTestBase {
  private final List<SimulatedApp> apps =
      IntStream.rangeClosed(2, 13)
          .mapToObj(id -> kintone.createApp(OrdersApp.spec("支店").id(id)))
          .toList();

  /** A config for apps 2 to 13. Those up to {@code lastWithToken} have tokens of their own. */
  private String manyApps(String type, int lastWithToken, String... more) throws IOException {
    boolean source = type.equals("source");
    List<String> settings = new ArrayList<>();
    for (SimulatedApp app : apps) {
      String prefix = (source ? "kintone.app." : "kintone.topic.") + app.id();
      if (!source) {
        settings.addAll(List.of(prefix + ".app", "" + app.id()));
      }
      if (app.id() <= lastWithToken) {
        settings.addAll(List.of(prefix + ".api.token", app.token()));
      }
    }
    settings.add(source ? "kintone.apps" : "topics");
    settings.add(apps.stream().map(app -> "" + app.id()).collect(Collectors.joining(",")));
    settings.addAll(List.of(more));
    return configWith(type, settings.toArray(String[]::new));
  }

  static Stream<Arguments> outages() {
    return Stream.of("source", "sink")
        .flatMap(
            type ->
                Stream.of(
                        Fault.html(503),
                        Fault.tooManyRequests(),
                        Fault.error(403, "GAIA_NO02"),
                        Fault.dropRequest())
                    .map(fault -> Arguments.of(type, fault)));
  }

  @ParameterizedTest
  @MethodSource("outages")
  void anOutagePassesOnlyALenientCheckWhichSaysThatNothingWasChecked(String type, Fault outage)
      throws IOException {
    String online = configWith(type);
    String lenient = configWith(type, "validation.mode", "lenient");
    String wrong = configWith(type, "validation.mode", "lenient", "retry.timeout.ms", "soon");
    kintone.faults().onAnyCall().inject(outage);

    assertThat(run("check", online).status()).isEqualTo(1);
    assertThat(run("check", wrong).status()).isEqualTo(1);
    Result result = run("check", lenient);
    assertThat(result.status()).as(result.err()).isZero();
    assertThat(result.out()).contains("App 1 was not checked").doesNotContain("is valid");
    assertThat(run("check", "--json", lenient).out()).contains("\"unconfirmedApps\":[1]");
  }

  @ParameterizedTest
  @ValueSource(strings = {"source", "sink"})
  void aRevokedTokenPassesOnlyWhenItsAppIsIsolatedAndAnotherWorks(String type) throws IOException {
    String isolating = manyApps(type, 13, "app.failure.mode", "isolate");
    apps.get(3).apiToken().revoke();

    assertThat(run("check", manyApps(type, 13, "validation.mode", "lenient")).status())
        .isEqualTo(1);
    Result result = run("check", isolating);
    assertThat(result.status()).as(result.err()).isZero();
    assertThat(result.out()).contains("but app 5 failed", "5.api.token", "App 5 will wait");

    apps.forEach(app -> app.apiToken().revoke());
    assertThat(run("check", isolating).status()).isEqualTo(1);
  }

  @Test
  void isolationExcusesNoMistakeThatIsInTheConfigItself() throws IOException {
    assertThat(
            run(
                    "check",
                    manyApps(
                        "source", 13, "app.failure.mode", "isolate", "kintone.app.5.query", "a >"))
                .status())
        .isEqualTo(1);
  }

  @Test
  void previewShowsTheAppsThatWork() throws IOException {
    String config = manyApps("source", 13, "app.failure.mode", "isolate");
    apps.get(3).apiToken().revoke();
    Result result = run("preview", config);
    assertThat(result.jsonLines()).hasSize(11);
    assertThat(result.err()).contains("App 5 will wait");
  }

  @ParameterizedTest
  @CsvSource({"fail, 0", "isolate, 0", "isolate, 2"})
  void eachCommandMakesOneFailedLoginHoweverManyAppsThereAre(String mode, int lastWithToken)
      throws IOException {
    kintone.accounts().password("sales-01", "right");
    environment.put("PASSWORD", "wrong");
    String[] login = {
      "kintone.api.token", "",
      "kintone.username", "sales-01",
      "kintone.password", "${env:PASSWORD}",
      "app.failure.mode", mode
    };
    String source = manyApps("source", lastWithToken, login);
    String sink = manyApps("sink", lastWithToken, login);
    String url = kintone.baseUrl() + "/k/1/";
    int expected = 0;
    for (String[] command :
        new String[][] {
          {"check", source},
          {"check", sink},
          {"preview", source},
          {"dry-run", "--topic", "5", sink, file("{\"受注番号\": \"A\"}")},
          {
            "init",
            "source",
            "--url",
            url,
            "--set=kintone.username=sales-01",
            "--set=kintone.password=${env:PASSWORD}"
          }
        }) {
      Result result = run(command);
      assertThat(result.out() + result.err()).contains("kintone.password: ");
      assertThat(kintone.accounts().failedLogins("sales-01")).as(command[0]).isEqualTo(++expected);
    }
  }
}
