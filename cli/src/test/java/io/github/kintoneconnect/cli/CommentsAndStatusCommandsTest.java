package io.github.kintoneconnect.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.AssigneeType;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.ProcessAction;
import io.github.kintoneconnect.simulator.ProcessEntity;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.sample.OrdersApp;
import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.Test;

class CommentsAndStatusCommandsTest extends CliTestBase {
  @Test
  void initCheckAndDryRunKnowComments() throws IOException {
    orders.seed(1, OrdersApp.records(1));
    String config = config("sink", "--set", "write.mode=comment", "--update-key", "$id");
    Result result =
        run(
            "dry-run",
            config,
            file(
                "{\"_id\": 1, \"text\": \"確認\", \"mentions\": [\"sales-01\"]}\n{\"_id\": 2, \"text\": \"確認\"}"));

    assertThat(run("check", config).out())
        .contains("is valid", "Each comment takes a request")
        .doesNotContain("A lone event");
    assertThat(result.out())
        .contains(
            "line 1: comment \"1\"  {\"mentions\":[{\"code\":\"sales-01\",\"type\":\"USER\"}],\"text\":\"確認\"}",
            "nothing to comment on",
            "1 comment, 1 reject");
  }

  @Test
  void initTakesTheRecordIdAsTheKeyOfCommentsWhereNoFieldIsUnique() throws IOException {
    SimulatedApp app = kintone.createApp(AppSpec.named("日報").id(9).fields(Field.text("note")));
    environment.put("KINTONE_API_TOKEN", app.token());
    Result result =
        run("init", "sink", "--url", kintone.baseUrl() + "/k/9/", "--set", "write.mode=comment");

    assertThat(JSON.readTree(result.out()).at("/config/kintone.update.key").asText())
        .as(result.err())
        .isEqualTo("$id");
  }

  @Test
  void initCheckAndDryRunKnowStatuses() throws IOException {
    Result off =
        run("init", "sink", "--url", kintone.baseUrl() + "/k/1/", "--set", "status.field=state");
    assertThat(off.status()).isNotZero();
    assertThat(off.err()).contains("Process management is off in app 1");

    orders.seed(1, OrdersApp.records(1));
    orders.form().statuses("未処理", "確認中", "完了", "保留");
    orders
        .process()
        .action("申請", "未処理", "確認中")
        .action(ProcessAction.of("承認", "確認中", "完了").when(OrdersApp.NOTE + " like \"至急\""))
        .action("保留する", "未処理", "保留")
        .assignees("保留", AssigneeType.ONE, ProcessEntity.user("sales-01"));
    String config = config("sink", "--set", "status.field=state");
    String events =
        file(
            JSON.writeValueAsString(
                Map.of(OrdersApp.KEY, orders.record(1).text(OrdersApp.KEY), "state", "完了")));

    assertThat(run("check", config).out())
        .contains("is valid", "Statuses add a read", "needs an assignee to enter \"保留\"");
    assertThat(run("dry-run", config, events).out())
        .contains(
            "line 1: update",
            "  actions: \"申請\", \"承認\"",
            "warning: Only Kintone can test the condition");
    assertThat(run("dry-run", "--json", config, events).jsonLines().get(0).path("actions"))
        .hasSize(2);
  }
}
