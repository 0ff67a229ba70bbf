package io.github.kintoneconnect.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.simulator.sample.OrdersApp;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

class PreviewTest extends CliTestBase {
  @Test
  void theSchemasComeFirstAndThenTheRecords() throws IOException {
    orders.seed(5, OrdersApp.records(1));

    List<JsonNode> lines =
        run("preview", "-n", "2", config("source", "--set", "decimal.handling.mode=precise"))
            .jsonLines();

    assertThat(lines).hasSize(3);
    assertThat(lines.get(0).path("valueSchema").findValuesAsText("field"))
        .contains("_id", "受注番号", "数量");
    assertThat(lines.get(2).at("/key/_id").asInt()).isEqualTo(2);
    assertThat(lines.get(2).at("/value/受注番号").asText()).isEqualTo("SO-000002");
    assertThat(lines.get(2).at("/value/合計金額").decimalValue())
        .isEqualByComparingTo(orders.record(2).text("合計金額"));
    assertThat(lines.get(2).at("/headers/kintone.op").asText()).isEqualTo("snapshot");
  }

  @Test
  void aSinkIsSentToDryRun() throws IOException {
    assertThat(run("preview", config("sink")).err()).contains("use dry-run");
  }
}
