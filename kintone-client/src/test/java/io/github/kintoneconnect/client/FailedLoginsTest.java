package io.github.kintoneconnect.client;

import static com.github.tomakehurst.wiremock.client.WireMock.jsonResponse;
import static com.github.tomakehurst.wiremock.client.WireMock.okJson;
import static com.github.tomakehurst.wiremock.client.WireMock.status;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.client.connection.Credentials;
import io.github.kintoneconnect.client.connection.Secret;
import io.github.kintoneconnect.client.connection.TenantConnection;
import io.github.kintoneconnect.client.connection.UserLogin;
import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import java.time.Clock;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class FailedLoginsTest {
  @RegisterExtension static final Wire wire = new Wire();

  private final KintoneClient client =
      wire.client(TenantConnection.to(wire.baseUrl()), Clock.systemUTC());

  @Test
  void twentyAppsAtOnceSendAWrongPasswordOnce() {
    refuseLogins();

    List<CompletableFuture<KintoneException>> calls =
        LongStream.rangeClosed(1, 20)
            .mapToObj(
                id ->
                    CompletableFuture.supplyAsync(
                        () -> Wire.failureOf(app(id)::name), work -> new Thread(work).start()))
            .toList();

    assertThat(calls)
        .map(CompletableFuture::join)
        .allSatisfy(
            failure -> {
              assertThat(failure.reason()).isEqualTo(FailureReason.CREDENTIALS);
              assertThat(failure).hasMessageContaining("CB_WA01");
            });
    assertThat(wire.requests()).hasSize(1);
  }

  @Test
  void aPasswordThatIsChangedWhileRunningIsNotSentAgain() {
    wire.answer(okJson("{\"name\": \"受注\"}"));
    assertThat(app(1).name()).isEqualTo("受注");
    refuseLogins();

    Wire.failureOf(app(1)::name);

    assertThat(Wire.failureOf(app(2)::name)).hasMessageContaining("lock the account");
    assertThat(wire.requests()).hasSize(2);
  }

  @Test
  void anOutageSaysNothingAboutThePassword() {
    wire.answer(status(503));
    Wire.failureOf(app(1)::name);
    wire.answer(okJson("{\"name\": \"受注\"}"));

    assertThat(app(1).name()).isEqualTo("受注");
  }

  private static void refuseLogins() {
    wire.answer(jsonResponse("{\"code\": \"CB_WA01\", \"id\": \"e1\"}", 401));
  }

  private KintoneApp app(long id) {
    Credentials password = new Credentials.UserPassword(new UserLogin("sync", new Secret("p")));
    return client.app(new AppAccess(id, null, password), call -> {});
  }
}
