package io.github.kintoneconnect.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.cluster.ConnectorDefinition;
import io.github.kintoneconnect.cluster.ProjectCheckout;
import io.github.kintoneconnect.cluster.Worker;
import io.github.kintoneconnect.it.harness.ClusterTest;
import io.github.kintoneconnect.it.harness.SharedWorker;
import io.github.kintoneconnect.it.harness.TestCluster;
import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.sample.OrdersApp;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every file of config-examples/ is valid on a worker, given the apps that it speaks of. */
@ClusterTest
class ExamplesIT {
  @AutoClose private final KintoneSimulator kintone = KintoneSimulator.start();

  static Stream<String> examples() {
    return Stream.of(ProjectCheckout.root().resolve("config-examples").toFile().list())
        .filter(name -> name.endsWith(".json"))
        .sorted();
  }

  @ParameterizedTest
  @MethodSource("examples")
  void theExampleIsValidAndListed(String file, TestCluster cluster, @TempDir Path folder)
      throws IOException {
    kintone.accounts().password("sales-01", "pass-of-sales-01");
    Path secrets =
        Files.write(
            folder.resolve("kintone.properties"),
            List.of(
                "KINTONE_API_TOKEN=" + kintone.createApp(orders(1)).token(),
                "KINTONE_SECOND_TOKEN=" + kintone.createApp(orders(2)).token(),
                "KINTONE_GUEST_TOKEN=" + kintone.createApp(orders(3).guestSpace(5)).token(),
                "username=sales-01",
                "password=pass-of-sales-01"));
    ConnectorDefinition example = cluster.example(file);
    Map<String, String> local = new HashMap<>();
    example
        .config()
        .forEach(
            (name, value) ->
                local.put(
                    name,
                    value
                        .replace("https://example.cybozu.com", kintone.baseUrl())
                        .replace("${env:", "${file:" + secrets + ":")
                        .replace("/etc/kafka/secrets/kintone.properties", secrets.toString())));
    if (local.get("value.converter").contains("Avro")) {
      local.putAll(cluster.avro().settings());
    }
    Worker worker =
        cluster.worker(
            local.containsKey("exactly.once.support")
                ? SharedWorker.EXACTLY_ONCE
                : SharedWorker.DEFAULT);

    JsonNode report = worker.connect().validationReport(example.with(local));

    assertThat(report.findValues("errors")).allMatch(JsonNode::isEmpty);
    assertThat(example.config().keySet())
        .as("Connect ignores a misspelt setting")
        .filteredOn(
            name -> !name.matches("kintone\\.(app\\.\\d+|topic)\\..*|(key|value)\\.converter\\..*"))
        .isSubsetOf(report.findValuesAsText("name"));
    assertThat(ProjectCheckout.root().resolve("config-examples/README.md"))
        .content(UTF_8)
        .contains(file);
  }

  private static AppSpec orders(long id) {
    return OrdersApp.spec("受注管理").id(id).fields(Field.text("同期"));
  }
}
