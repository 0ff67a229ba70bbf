package io.github.kintoneconnect.client;

import static com.github.tomakehurst.wiremock.client.WireMock.any;
import static com.github.tomakehurst.wiremock.client.WireMock.anyUrl;
import static com.github.tomakehurst.wiremock.core.WireMockConfiguration.options;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.github.tomakehurst.wiremock.WireMockServer;
import com.github.tomakehurst.wiremock.client.ResponseDefinitionBuilder;
import com.github.tomakehurst.wiremock.stubbing.ServeEvent;
import com.github.tomakehurst.wiremock.verification.LoggedRequest;
import io.github.kintoneconnect.client.connection.BaseUrl;
import io.github.kintoneconnect.client.connection.Credentials;
import io.github.kintoneconnect.client.connection.TenantConnection;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.write.RecordUpdate;
import io.github.kintoneconnect.client.write.UpdateTarget;
import io.github.kintoneconnect.client.write.WriteRequest;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** A WireMock server on loopback, and clients for it. */
final class Wire implements BeforeAllCallback, AfterEachCallback, AfterAllCallback {
  static final String TOKEN = "token-0123456789abcdef";
  static final String NO_RECORDS = "{\"records\": [], \"totalCount\": \"0\"}";
  static final String ONE_SAVED =
      "{\"results\": [{\"records\": [{\"id\": \"4\", \"revision\": \"1\", \"operation\": \"INSERT\"}]}]}";
  static final List<WriteRequest> ONE_UPSERT =
      List.of(
          new WriteRequest.Update(
              List.of(new RecordUpdate(new UpdateTarget.Key("code", "A"), Map.of(), null)), true));

  final WireMockServer server =
      new WireMockServer(options().bindAddress("127.0.0.1").dynamicPort());
  final List<CallStatistics> reports = new CopyOnWriteArrayList<>();
  private final List<KintoneClient> clients = new ArrayList<>();

  @Override
  public void beforeAll(ExtensionContext context) {
    server.start();
  }

  @Override
  public void afterEach(ExtensionContext context) {
    clients.forEach(KintoneClient::close);
    clients.clear();
    reports.clear();
    server.resetAll();
  }

  @Override
  public void afterAll(ExtensionContext context) {
    server.stop();
  }

  BaseUrl baseUrl() {
    return BaseUrl.parse("http://127.0.0.1:" + server.port());
  }

  static AppAccess tokenAccess() {
    return new AppAccess(7, null, Credentials.ApiTokens.parse(TOKEN));
  }

  KintoneApp app() {
    return app(TenantConnection.to(baseUrl()), tokenAccess());
  }

  KintoneApp app(TenantConnection connection, AppAccess access) {
    return client(connection, Clock.systemUTC()).app(access, reports::add);
  }

  KintoneClient client(TenantConnection connection, Clock clock) {
    KintoneClient client = new KintoneClient(connection, "test", clock);
    clients.add(client);
    return client;
  }

  void answer(ResponseDefinitionBuilder response) {
    server.stubFor(any(anyUrl()).willReturn(response));
  }

  /** Oldest first. */
  List<LoggedRequest> requests() {
    List<LoggedRequest> requests =
        new ArrayList<>(server.getAllServeEvents().stream().map(ServeEvent::getRequest).toList());
    Collections.reverse(requests);
    return requests;
  }

  LoggedRequest lastRequest() {
    return server.getAllServeEvents().get(0).getRequest();
  }

  static KintoneException failureOf(Runnable call) {
    KintoneException failure = catchThrowableOfType(KintoneException.class, call::run);
    assertThat(failure).as("the call's failure").isNotNull();
    return failure;
  }
}
