package io.github.kintoneconnect.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.sample.OrdersApp;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

class TableTopicsAndLabelsTest extends CliTestBase {
  private String withTableTopics() throws IOException {
    return config("source", "--set", "table.topics=true", "--set", "field.renames=明細:lines");
  }

  @Test
  void previewPrintsEachTopicsSchemasAndThenEachRecordWithItsRows() throws IOException {
    orders.seed(3, OrdersApp.records(1));
    int rows = orders.record(1).rows(OrdersApp.ITEMS).size();

    List<JsonNode> lines = run("preview", "-n", "1", withTableTopics()).jsonLines();

    assertThat(lines).hasSize(3 + rows);
    assertThat(lines.get(1).path("keySchema").findValuesAsText("field"))
        .containsExactly("_id", "_row");
    assertThat(lines.get(2).path("value").has("lines")).isFalse();
    assertThat(lines.get(2 + rows).path("topic").asText()).isEqualTo("kintone.1.lines");
    assertThat(lines.get(2 + rows).at("/key/_row").asInt()).isEqualTo(rows);
  }

  @Test
  void checkNamesTheTopicsOfTables() throws IOException {
    assertThat(run("check", withTableTopics()).out())
        .contains("Its table \"明細\" -> topic kintone.1.lines");
  }

  @Test
  void initRenamesTheFieldsWhoseLabelsClashAndCheckRefusesThemOtherwise() throws IOException {
    orders.form().add(Field.text("tel1").label("電話")).add(Field.text("tel2").label("電話"));

    String config =
        config("source", "--set", "field.names=label", "--set", "field.renames=備考:note");

    assertThat(JSON.readTree(Path.of(config).toFile()).at("/config/field.renames").asText())
        .isEqualTo("備考:note,tel2:tel2");
    Result refused = run("check", configWith("source", "field.names", "label"));
    assertThat(refused.status()).isNotZero();
    assertThat(refused.out() + refused.err()).contains("set field.renames=tel2:tel2");
  }
}
