package io.github.kintoneconnect.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.sample.OrdersApp;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

/** A simulated orders app, and the command line in this process. */
abstract class CliTestBase {
  static final ObjectMapper JSON = new ObjectMapper();

  final KintoneSimulator kintone = KintoneSimulator.start();
  final SimulatedApp orders = kintone.createApp(OrdersApp.spec("受注管理").id(1));
  final Map<String, String> environment =
      new HashMap<>(Map.of("KINTONE_API_TOKEN", orders.token()));
  @TempDir Path folder;

  record Result(int status, String out, String err) {
    List<JsonNode> jsonLines() throws IOException {
      return JSON.readerFor(JsonNode.class).<JsonNode>readValues(out).readAll();
    }
  }

  @AfterEach
  void nothingWasWritten() {
    kintone.close();
    assertThat(orders.usage().writeCalls()).isZero();
  }

  Result run(String... args) {
    return runWithInput("", args);
  }

  Result runWithInput(String input, String... args) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int status =
        Main.run(
            new CommandEnvironment(
                new ByteArrayInputStream(input.getBytes(UTF_8)),
                new PrintWriter(out),
                new PrintWriter(err),
                environment),
            args);
    assertThat(out + " " + err).doesNotContain(orders.token());
    return new Result(status, out.toString(), err.toString());
  }

  String file(byte[] content) throws IOException {
    return Files.write(Files.createTempFile(folder, "file", ""), content).toString();
  }

  String file(String content) throws IOException {
    return file(content.getBytes(UTF_8));
  }

  /** The path of {@code init}'s config with changes, given as name, value, name, value. */
  String configWith(String type, String... changes) throws IOException {
    ObjectNode settings = (ObjectNode) JSON.readTree(Path.of(config(type)).toFile()).get("config");
    for (int i = 0; i < changes.length; i += 2) {
      settings.put(changes[i], changes[i + 1]);
    }
    return file(settings.toString());
  }

  /** The path of a config that {@code init} wrote for the orders app. */
  String config(String direction, String... options) throws IOException {
    Result result =
        run(
            Stream.concat(
                    Stream.of("init", direction, "--url", kintone.baseUrl() + "/k/1/"),
                    Stream.of(options))
                .toArray(String[]::new));
    assertThat(result.status()).as(result.err()).isZero();
    return file(result.out());
  }
}
