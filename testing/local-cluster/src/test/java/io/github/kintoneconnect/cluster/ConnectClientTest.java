package io.github.kintoneconnect.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ConnectClientTest {
  private static final ConnectorDefinition ORDERS =
      new ConnectorDefinition("受注 1", Map.of("tasks.max", "2"));

  private final Queue<Map.Entry<Integer, String>> answers = new ConcurrentLinkedQueue<>();
  private final List<String> requests = new CopyOnWriteArrayList<>();
  private HttpServer worker;
  private ConnectClient client;

  @BeforeEach
  void startWorker() throws IOException {
    worker =
        HttpServer.create(
            new InetSocketAddress(
                InetAddress.getAllByName(LoopbackPorts.HOST)[0], LoopbackPorts.ANY),
            0);
    worker.createContext(
        "/",
        exchange -> {
          try (exchange) {
            requests.add(exchange.getRequestMethod() + " " + exchange.getRequestURI().getPath());
            Map.Entry<Integer, String> answer = answers.remove();
            exchange.sendResponseHeaders(answer.getKey(), 0);
            exchange.getResponseBody().write(answer.getValue().replace('\'', '"').getBytes(UTF_8));
          }
        });
    worker.start();
    client =
        ConnectClient.at(
            URI.create("http://" + LoopbackPorts.HOST + ":" + worker.getAddress().getPort()));
  }

  @AfterEach
  void stopWorker() {
    worker.stop(0);
  }

  @Test
  void aRequestIsRepeatedUntilTheRebalanceIsOver() {
    answers.add(Map.entry(409, "{'message':'Cannot complete request momentarily'}"));
    answers.add(Map.entry(201, "{}"));

    client.create(ORDERS);

    assertThat(requests).containsExactly("POST /connectors", "POST /connectors");
  }

  @Test
  void aNameInUseIsNotMistakenForARebalance() {
    answers.add(Map.entry(409, "{'message':'Connector 受注 1 already exists'}"));

    assertThatThrownBy(() -> client.create(ORDERS))
        .hasMessageContaining("409: Connector 受注 1 already exists");
  }

  @Test
  void theTraceOfAFailedTaskIsAwaited() {
    answers.add(Map.entry(404, "{'message':'No status found'}"));
    answers.add(
        Map.entry(
            200, "{'connector':{'state':'RUNNING'},'tasks':[{'state':'FAILED','trace':'why'}]}"));

    assertThat(client.connector(ORDERS.name()).awaitFailure()).isEqualTo("why");
    assertThat(requests).containsOnly("GET /connectors/受注 1/status");
  }

  @Test
  void wrappedAndBareFilesDefineTheSameConnector(@TempDir Path folder) throws IOException {
    Path wrapped =
        Files.writeString(
            folder.resolve("wrapped.json"), "{\"name\":\"受注 1\",\"config\":{\"tasks.max\":\"2\"}}");
    Path bare =
        Files.writeString(folder.resolve("bare.json"), "{\"name\":\"受注 1\",\"tasks.max\":2}");

    assertThat(ConnectorDefinition.read(wrapped)).isEqualTo(ORDERS);
    assertThat(ConnectorDefinition.read(bare)).isEqualTo(ORDERS);
  }
}
