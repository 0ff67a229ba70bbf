package io.github.kintoneconnect.simulator;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.simulator.UndocumentedBehaviour.WebhookTrigger;
import io.github.kintoneconnect.simulator.http.HttpServer;
import io.github.kintoneconnect.simulator.http.RawResponse;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class WebhooksTest extends SimulatorFixture {
  private static final String SINGLE_ADD = "{'app':1,'record':{}}";
  private final List<JsonNode> bodies = new CopyOnWriteArrayList<>();
  private final WebhookSubscription webhook =
      app.addWebhook(body -> bodies.add(RawApiClient.json(body)));

  @Test
  void peoplesEditsFireTheDocumentedBodies() {
    app.form().statuses("新規", "完了");
    long id = app.insert(Map.of("title", "見積"));
    app.update(id, Map.of("qty", 2));
    app.changeStatus(id, "完了");
    JsonNode record = api.get("record.json?app=1&id=1").json().get("record");
    app.addComment(id, "確認");
    JsonNode comment = api.get("record/comments.json?app=1&record=1").json().at("/comments/0");
    app.as("sales-01").delete(id);

    assertThat(at("/type"))
        .containsExactly(
            "ADD_RECORD", "UPDATE_RECORD", "UPDATE_STATUS", "ADD_RECORD_COMMENT", "DELETE_RECORD");
    assertThat(at("/id")).doesNotHaveDuplicates();
    assertThat(bodies.get(2).get("record")).isEqualTo(record);
    assertThat(bodies.get(2).get("url").asText())
        .isEqualTo(kintone.baseUrl() + "/k/1/show#record=1");
    assertThat(bodies.get(3).get("comment")).isEqualTo(comment);
    assertThat(bodies.get(3).get("url").asText()).endsWith("#record=1&comment=1");
    assertThat(bodies.get(4))
        .isEqualTo(
            RawApiClient.json(
                "{'id':'"
                    + at("/id").get(4)
                    + "','type':'DELETE_RECORD','app':{'id':'1','name':'Stock'},'recordId':'1',"
                    + "'deletedBy':{'code':'sales-01','name':'営業担当01'},'deletedAt':'2025-04-02T09:00:30Z'}"));
  }

  @Test
  void onlySingleRecordCallsThatSucceedFire() {
    app.seed(5, index -> Map.of());
    add("{}", "{}");
    app.delete(1, 2);
    app.updateSilently(3, Map.of("qty", 1));
    app.withoutWebhooks().update(3, Map.of("qty", 2));
    api.call("PUT", "record.json", "{'app':1,'id':3,'record':{'qty':{'value':-1}}}");
    assertThat(bodies).isEmpty();

    api.call("POST", "record.json", SINGLE_ADD);
    api.call("PUT", "record.json", "{'app':1,'id':3,'record':{}}");
    app.deleteAll();
    assertThat(at("/type")).containsExactly("ADD_RECORD", "UPDATE_RECORD");
  }

  @Test
  void doubtfulCallsFireOnlyIfChosenAndNeverWhenRolledBack() {
    app.form().statuses("新規");
    String request = "{'method':'POST','api':'/k/v1/record.json','payload':" + SINGLE_ADD + "}";
    Runnable calls =
        () -> {
          api.call("POST", "bulkRequest.json", "{'requests':[" + request + "]}");
          String id = add("{}").at("/ids/0");
          api.call("PUT", "record/assignees.json", "{'app':1,'id':" + id + ",'assignees':[]}");
          api.call("DELETE", "records.json", "{'app':1,'ids':[" + id + "]}");
          api.call(
              "POST",
              "bulkRequest.json",
              "{'requests':[" + request + "," + request.replace("'app':1", "'app':9") + "]}");
        };
    calls.run();
    assertThat(bodies).isEmpty();

    kintone.undocumented().webhooksFiredBy(WebhookTrigger.values());
    calls.run();
    assertThat(at("/type"))
        .containsExactly("ADD_RECORD", "ADD_RECORD", "UPDATE_RECORD", "DELETE_RECORD");
  }

  @Test
  void theDomainSendsSixtyAMinuteAndNothingOverAMegabyte() {
    SimulatedApp other = kintone.createApp("Other");
    other.addWebhook(body -> {}, WebhookEvent.ADD_RECORD);
    other.update(other.insert(Map.of()), Map.of());
    insert(61);
    assertThat(bodies).hasSize(59);

    kintone.clock().advance(Duration.ofMinutes(1));
    app.insert(Map.of("memo", "あ".repeat(350_000)));
    insert(1);
    webhook.remove();
    insert(1);
    assertThat(kintone.webhooks().counts()).isEqualTo(new WebhookCounts(64, 2, 1, 0, 0, 61, 0));
  }

  @Test
  void lossesRepeatsAndOrderFollowTheirSeeds() {
    List<List<Long>> runs = new ArrayList<>();
    for (int run = 0; run < 2; run++) {
      kintone.webhooks().limitPerMinute(1000).lose(0.5, 1).repeat(1, 2).shuffle(8, 3);
      bodies.clear();
      insert(100);
      int beforeFlush = bodies.size();
      kintone.webhooks().flush();
      assertThat(bodies).hasSize(beforeFlush + 8);
      runs.add(at("/record/$id/value").stream().map(id -> (Long.parseLong(id) - 1) % 100).toList());
    }
    List<Long> ids = runs.get(0);
    assertThat(ids).isEqualTo(runs.get(1)).isNotEqualTo(ids.stream().sorted().toList());
    assertThat(Set.copyOf(ids)).hasSizeBetween(30, 70).hasSize(ids.size() / 2);
  }

  @Test
  void aListenerMayCallTheApi() {
    List<String> outcomes = new ArrayList<>();
    app.addWebhook(body -> outcomes.add(api.get("record.json?app=1&id=1").outcome()));
    insert(1);
    assertThat(outcomes).containsExactly("200");
  }

  @Test
  void aUrlGetsOneAttempt() throws IOException {
    webhook.remove();
    List<String> calls = new CopyOnWriteArrayList<>();
    try (var receiver =
        new HttpServer(
            new ServerSocket(0, 5, InetAddress.getLoopbackAddress()),
            request -> {
              calls.add(
                  request.method()
                      + " "
                      + request.target()
                      + " "
                      + RawApiClient.json(new String(request.body(), UTF_8))
                          .at("/record/title/value")
                          .asText());
              return RawResponse.html(calls.size() == 1 ? 503 : 200);
            })) {
      app.addWebhook(URI.create("http://localhost:" + receiver.port() + "/hook"));
      app.insert(Map.of("title", "一"));
      kintone.webhooks().flush();
      app.insert(Map.of("title", "二"));
      assertThat(kintone.webhooks().flush()).isEqualTo(new WebhookCounts(2, 0, 0, 0, 0, 1, 1));
    }
    assertThat(calls).containsExactly("POST /hook 一", "POST /hook 二");
  }

  /** Nothing is edited here, so nothing is sent whatever the outcome. */
  @Test
  void anAppTakesTenWebhooksAndOnlyLoopbackUrls() {
    for (String url :
        List.of(
            "http://receiver.invalid/", "http://localhost.invalid/", "ftp://localhost/", "/hook")) {
      assertThatThrownBy(() -> app.addWebhook(URI.create(url)))
          .hasMessageContaining("only by http");
    }
    IntStream.range(0, 9).forEach(i -> app.addWebhook(body -> {}));
    assertThatThrownBy(() -> app.addWebhook(body -> {})).hasMessageContaining("at most 10");
  }

  private void insert(int count) {
    IntStream.range(0, count).forEach(i -> app.insert(Map.of()));
  }

  private List<String> at(String pointer) {
    return bodies.stream().map(body -> body.at(pointer).asText()).toList();
  }
}
