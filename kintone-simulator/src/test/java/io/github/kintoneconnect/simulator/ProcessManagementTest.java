package io.github.kintoneconnect.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.simulator.UndocumentedBehaviour.UnknownRefusal;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProcessManagementTest extends SimulatorFixture {
  private final ProcessEditor process = app.process();

  @BeforeEach
  void defineProcess() {
    app.form().statuses("New", "Review", "Done");
    process
        .action(ProcessAction.of("Submit", "New", "Review").localized("ja", "申請"))
        .action("Approve", "Review", "Done");
    app.seed(2, index -> Map.of("owner", List.of("sales-02")));
  }

  @Test
  void theSettingsAreNullAtFirstAndKeptWhileOff() {
    SimulatedApp plain = kintone.createApp("Plain");
    assertThat(api.token(plain.token()).get("app/status.json?app=2").json())
        .isEqualTo(
            RawApiClient.json("{'enable':false,'states':null,'actions':null,'revision':'1'}"));

    process
        .assignees("Review", AssigneeType.ANY, ProcessEntity.organization("sales", true))
        .action(
            ProcessAction.of("Drop", "New", "Done")
                .when("qty < 1")
                .secondary(ProcessEntity.creator()));
    app.form().statuses();
    JsonNode settings = api.get("app/status.json?app=1").json();
    assertThat(settings.get("enable").asBoolean()).isFalse();
    assertThat(settings.at("/states/Review"))
        .isEqualTo(
            RawApiClient.json(
                "{'name':'Review','index':'1','assignee':{'type':'ANY','entities':[{'entity':{'type':'ORGANIZATION','code':'sales'},'includeSubs':true}]}}"));
    assertThat(settings.at("/actions/2"))
        .isEqualTo(
            RawApiClient.json(
                "{'name':'Drop','from':'New','to':'Done','filterCond':'qty < 1','type':'SECONDARY','executableUser':{'entities':[{'entity':{'type':'CREATOR','code':null},'includeSubs':false}]}}"));
    assertThat(act(api, "Submit", "")).isEqualTo("400 GAIA_ST02");
  }

  @Test
  void anActionRaisesTheRevisionByTwoAndOnlyLeadsFromItsStatus() {
    assertThat(act(api, "Approve", "")).isEqualTo("400 GAIA_IL03");
    assertThat(
            api.call("PUT", "record/status.json", "{'app':1,'id':1,'action':'Submit','revision':2}")
                .outcome())
        .isEqualTo("409 GAIA_CO02");
    assertThat(
            api.call("PUT", "record/status.json", "{'app':1,'id':1,'action':'Submit','revision':1}")
                .at("/revision"))
        .isEqualTo("3");
    assertThat(state()).isEqualTo("Review []");
  }

  @Test
  void anActionGoesByItsNameInTheCallersLanguage() {
    kintone.accounts().language("Administrator", "ja");
    assertThat(
            Stream.of("", "&lang=default", "&lang=en", "&lang=ja", "&lang=user")
                .map(lang -> api.get("app/status.json?app=1" + lang).at("/actions/0/name")))
        .containsExactly("Submit", "Submit", "Submit", "申請", "申請");
    assertThat(act(api, "Submit", "")).isEqualTo("400 GAIA_IL03");
    assertThat(act(api, "申請", "")).isEqualTo("200");
  }

  @Test
  void theCallerPicksOneCandidateWhoAloneMayThenAct() {
    assertThat(act(api, "Submit", "sales-02")).isEqualTo("400 GAIA_SA04");
    process.assignees("Review", AssigneeType.ONE, ProcessEntity.field("owner"));
    assertThat(act(api, "Submit", "")).isEqualTo("400 GAIA_SA01");
    assertThat(act(api, "Submit", "nobody")).isEqualTo("400 GAIA_IL26");
    assertThat(act(api, "Submit", "sales-01")).isEqualTo("400 GAIA_SA02");
    assertThat(act(api, "Submit", "sales-02")).isEqualTo("200");
    assertThat(state()).isEqualTo("Review [sales-02]");
    assertThat(act(api, "Approve", "")).isEqualTo("403 GAIA_NT01");
    assertThat(act(user("sales-02"), "Approve", "")).isEqualTo("200");
    assertThat(state()).isEqualTo("Done []");
  }

  @ParameterizedTest
  @CsvSource({"ALL,Review [sales-02]", "ANY,Done []"})
  void allAssigneesMustActOrAnyMay(AssigneeType type, String afterTheFirst) {
    kintone
        .accounts()
        .joinGroup("managers", "sales-01")
        .addOrganization("east", "東日本", "sales")
        .joinOrganization("east", "sales-02");
    process.assignees(
        "Review", type, ProcessEntity.group("managers"), ProcessEntity.organization("sales", true));
    app.takeAction(1, "Submit");
    assertThat(state()).isEqualTo("Review [sales-01, sales-02]");
    assertThat(act(user("sales-01"), "Approve", "")).isEqualTo("200");
    assertThat(state()).isEqualTo(afterTheFirst);
  }

  @Test
  void theFirstStatusAssignsNewRecordsAndASecondaryActionIgnoresAssignees() {
    kintone.accounts().customField("sales-03", "superior", "sales-02");
    process
        .assignees("New", AssigneeType.ONE, ProcessEntity.field("Created_by"))
        .assignees("Done", AssigneeType.ANY, ProcessEntity.customField("superior"))
        .action(ProcessAction.of("Drop", "New", "Done").secondary(ProcessEntity.user("sales-03")));
    long id = app.as("sales-01").insert(Map.of());
    assertThat(app.record(id).list("Assignee")).containsExactly("sales-01");
    assertThatThrownBy(() -> app.as("sales-01").takeAction(id, "Drop"))
        .hasMessageStartingWith("GAIA_NT01");
    app.as("sales-03").takeAction(id, "Drop");
    assertThat(app.record(id).list("Assignee")).containsExactly("sales-02");
  }

  @Test
  void anUnmetConditionAndAnAmbiguousNameFailWithTheChosenCodes() {
    kintone
        .undocumented()
        .refuse(UnknownRefusal.UNMET_ACTION_CONDITION, 400, "UNMET")
        .refuse(UnknownRefusal.AMBIGUOUS_ACTION, 520, "TWICE");
    process
        .action("Submit", "New", "Done")
        .action(ProcessAction.of("Skip", "New", "Done").when("qty > 5"));
    assertThat(act(api, "Submit", "")).isEqualTo("520 TWICE");
    assertThat(act(api, "Skip", "")).isEqualTo("400 UNMET");
    app.update(1, Map.of("qty", 6));
    assertThat(act(api, "Skip", "")).isEqualTo("200");
  }

  @Test
  void aBulkRequestSeesItsOwnWritesAndRollsBackAsOne() {
    process.action(ProcessAction.of("Skip", "New", "Done").when("qty > 5"));
    String bulk =
        "{'requests':[{'method':'PUT','api':'/k/v1/record.json','payload':{'app':1,'id':1,'record':{'qty':{'value':6}}}},"
            + "{'method':'PUT','api':'/k/v1/records/status.json','payload':{'app':1,'records':[{'id':1,'action':'Skip'},{'id':2,'action':'SECOND'}]}},"
            + "{'method':'PUT','api':'/k/v1/record/assignees.json','payload':{'app':1,'id':1,'assignees':['sales-01']}}]}";
    assertThat(
            api.call("POST", "bulkRequest.json", bulk.replace("SECOND", "Skip"))
                .at("/results/1/code"))
        .isEqualTo("GAIA_IL03");
    assertThat(app.record(1).revision()).isEqualTo(1);
    assertThat(api.call("POST", "bulkRequest.json", bulk.replace("SECOND", "Submit")).json())
        .isEqualTo(
            RawApiClient.json(
                "{'results':[{'revision':'2'},{'records':[{'id':'1','revision':'4'},{'id':'2','revision':'3'}]},{'revision':'5'}]}"));
    assertThat(state()).isEqualTo("Done [sales-01]");
  }

  @Test
  void changingAssigneesNeedsAppManagement() {
    app.changeStatus(1, "Review", "sales-01");
    String clear = "{'app':1,'id':1,'assignees':[]}";
    assertThat(
            api.token(app.newToken(Permission.VIEW, Permission.EDIT).value())
                .call("PUT", "record/assignees.json", clear)
                .outcome())
        .isEqualTo("403 GAIA_NO01");
    assertThat(
            api.call("PUT", "record/assignees.json", clear.replace("[]", "['nobody']")).outcome())
        .isEqualTo("400 GAIA_IL26");
    assertThat(api.call("PUT", "record/assignees.json", clear).at("/revision")).isEqualTo("4");
    assertThat(state()).isEqualTo("Review []");
  }

  private static String act(RawApiClient caller, String action, String assignee) {
    return caller
        .call(
            "PUT",
            "record/status.json",
            "{'app':1,'id':1,'action':'" + action + "','assignee':'" + assignee + "'}")
        .outcome();
  }

  private String state() {
    return app.record(1).text("Status") + " " + app.record(1).list("Assignee");
  }
}
