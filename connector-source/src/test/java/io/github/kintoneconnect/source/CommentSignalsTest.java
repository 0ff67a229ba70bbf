package io.github.kintoneconnect.source;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.SimulatedApp;
import java.util.List;
import org.junit.jupiter.api.Test;

class CommentSignalsTest extends SignalsTestBase {
  @Test
  void aWebhookHasItsRecordsCommentsReadAtOnce() {
    pipeline.set("comments.enabled", true);
    SimulatedApp app = started(50);
    app.addWebhook(signals::send);

    app.addComment(40, "now");

    assertThat(comments()).containsExactly("change 40/1");
  }

  @Test
  void aForgedWebhookCannotShowTheCommentsOfARecordOutsideTheFilter() {
    pipeline.set("comments.enabled", true).set("kintone.query", "qty <= 10");
    SimulatedApp app = started(50);
    app.addComment(40, "private");

    for (int id : List.of(3, 40, 999)) {
      send(
          app,
          "{'type':'ADD_RECORD_COMMENT','app':{'id':'APP'},'recordId':'"
              + id
              + "','comment':{'id':'1','text':'forged'}}");
    }

    assertThat(comments()).isEmpty();
    assertThat(pipeline.metric(app, "comments-requests-today")).isEqualTo(10 + 1);
  }

  private List<String> comments() {
    signals.awaitRead();
    return CommentsTopic.story(pipeline.run(SOON));
  }
}
