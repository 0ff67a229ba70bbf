package io.github.kintoneconnect.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.simulator.sample.OrdersApp;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The command line on a source with {@code comments.enabled}. */
class CommentCommandsTest extends CliTestBase {
  @Test
  void checkSaysHowLongAFullWalkTakes() throws IOException {
    orders.seed(3_000, OrdersApp.records(1));
    String config = config("source", "--set", "comments.enabled=true");

    assertThat(run("check", config).out())
        .contains(
            "Comments -> topic kintone.1.comments: a full walk takes 3,000 requests and about 3.0 days, at 1,000 more requests a day.")
        .doesNotContain("Warning");
    assertThat(
            run("check", "--json", config)
                .jsonLines()
                .get(0)
                .at("/apps/0/comments/walkMs")
                .asLong())
        .isEqualTo(3 * 86_400_000L);
  }

  @Test
  void checkWarnsWhenThePollsLeaveNothingForComments() throws IOException {
    orders.seed(10, OrdersApp.records(1));

    assertThat(
            run(
                    "check",
                    configWith("source", "comments.enabled", "true", "poll.interval.ms", "5000"))
                .out())
        .contains("a full walk takes 10 requests, and the polls leave none for it. Raise");
  }

  @Test
  void previewShowsTheCommentsOfItsRecords() throws IOException {
    orders.seed(3, OrdersApp.records(1));
    orders.addComment(1, "最初");
    orders.addComment(3, "not previewed");

    List<JsonNode> lines =
        run("preview", "-n", "2", configWith("source", "comments.enabled", "true"))
            .jsonLines()
            .stream()
            .filter(line -> line.get("topic").asText().equals("kintone.1.comments"))
            .toList();

    assertThat(lines).hasSize(2);
    assertThat(lines.get(0).at("/keySchema/name").asText()).isEqualTo("kintone.app1.comments.Key");
    assertThat(lines.get(1).at("/value/text").asText()).isEqualTo("最初 ");
  }
}
