package io.github.kintoneconnect.sink;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.TextNode;
import io.github.kintoneconnect.compatibility.ReleaseFixtures;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import javax.management.JMException;
import org.junit.jupiter.api.Test;

/** Apps hold what a release wrote, and a later one finds it only by writing the same. */
class ReleasedWritesTest extends SinkTestBase {
  private final SimulatedApp app = app();

  @Test
  void aKeyIsJoinedFromItsPartsInTheSameWay() throws IOException {
    sink(app, "update.key.from", "shop,no")
        .send("{'shop':'東京','no':7}", "{'shop':'a|b','no':'c\\\\d'}")
        .drain();

    List<String> keys = app.records().stream().map(record -> record.text("key")).toList();

    assertThat(keys)
        .hasSize(2)
        .hasSameElementsAs(ReleaseFixtures.linesOfEveryRelease("joined-keys.txt", keys));
  }

  @Test
  void aCommentIsMarkedWithItsEventInTheSameWay() throws IOException {
    long id = app.insert(Map.of("key", "A"));
    for (String marker : List.of("invisible", "visible")) {
      sink(app, "name", marker, "write.mode", "comment", "comment.marker", marker)
          .send("{'key':'A','text':'" + marker + "'}")
          .drain();
    }

    List<String> comments =
        app.comments(id).stream()
            .map(comment -> new TextNode(comment.postedText()).toString())
            .toList();

    assertThat(comments)
        .hasSize(2)
        .hasSameElementsAs(ReleaseFixtures.linesOfEveryRelease("comment-markers.ndjson", comments));
  }

  @Test
  void theMetricsKeepTheirNames() throws IOException, JMException {
    FakeWorker sink = sink(app).send("{'key':'K'}").drain();

    List<String> names =
        ReleaseFixtures.metricNames(
            "type=sink-metrics,connector=" + sink.settings.get("name") + ",task=0,app=" + app.id());

    assertThat(names).containsAll(ReleaseFixtures.linesOfEveryRelease("sink-metrics.txt", names));
  }
}
