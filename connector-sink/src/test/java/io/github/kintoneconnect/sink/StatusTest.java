package io.github.kintoneconnect.sink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kintoneconnect.common.names.AvroNames;
import io.github.kintoneconnect.simulator.ApiCall;
import io.github.kintoneconnect.simulator.AssigneeType;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.Permission;
import io.github.kintoneconnect.simulator.ProcessAction;
import io.github.kintoneconnect.simulator.ProcessEntity;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.UndocumentedBehaviour;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StatusTest extends StatusTestBase {
  @Test
  void fieldsAreWrittenAndThenTheShortestChainIsTakenAHundredRecordsToACall() {
    app.process().action("Drop", "New", "Rejected");
    FakeWorker worker = moving();
    for (int i = 0; i < 250; i++) {
      worker.send(
          "{'key':'K" + i + "','amount':1,'state':'" + (i < 200 ? "Done" : "Rejected") + "'}");
    }
    kintone.logRequests(100);
    assertThat(logOf(worker::drain)).isEmpty();

    assertThat(app.records("Status in (\"Done\")")).hasSize(200);
    assertThat(app.records("Status in (\"Rejected\")")).hasSize(50);
    assertThat(kintone.requests()).filteredOn(ApiCall::isProcessWrite).hasSize(5);
    // The form and the process twice each, two reads, three requests of fields, and the actions.
    assertThat(app.usage().countedRequests()).isEqualTo(14);
    assertThat(worker.metric("status-actions-total")).isEqualTo(450);
  }

  @Test
  void aRecordThatIsThereOrAnEventWithoutAStatusCostsNoAction() {
    recordAt("A", "Review");
    FakeWorker worker =
        moving().send("{'key':'A','state':'ＲＥＶＩＥＷ'}", "{'key':'A','state':null}", "{'key':'A'}");

    assertThat(logOf(worker::drain)).contains("Events without \"state\"");
    assertThat(app.usage().writeCalls()).isZero();
    assertThat(worker.metric("skipped-total")).isEqualTo(3);
  }

  @Test
  void actionsAreNamedInTheCallersLanguageAndGetTheAssignee() {
    app.process()
        .assignees(
            "Review", AssigneeType.ONE, ProcessEntity.user(USER), ProcessEntity.user("sales-02"));
    FakeWorker worker = withStatus(sinkAsUser(app));
    kintone.accounts().language(USER, "ja");
    worker
        .send(
            "{'key':'A','state':'Review','next':[{'code':'sales-02','name':'x'}]}",
            "{'key':'B','state':'Done','next':'sales-01'}")
        .drain();

    assertThat(List.of(status("A"), status("B"))).containsExactly("Review", "Done");
    assertThat(record(app, "A").list("Assignee")).containsExactly("sales-02");
  }

  @Test
  void theSourcesRecordPassesThroughAStatusWithTheSinkAsItsAssignee() {
    app.process()
        .assignees(
            "Review", AssigneeType.ONE, ProcessEntity.user(USER), ProcessEntity.user("sales-02"))
        .assignees("Rejected", AssigneeType.ONE, ProcessEntity.user("sales-03"));
    String status = AvroNames.adjust("ステータス");
    FakeWorker worker = sinkAsUser(app, "status.field", "ステータス", "status.assignee.field", "作業者");
    worker
        .send(
            "{'_id':1,'_revision':5,'key':'A','" + status + "':'Done','作業者':[]}",
            "{'_id':2,'_revision':5,'key':'B','ステータス':'Rejected','作業者':[{'code':'sales-03'}]}",
            "{'key':'C','ステータス':'Done','作業者':[]}")
        .drain();

    assertThat(List.of(status("A"), status("B"))).containsExactly("Done", "Rejected");
    assertThat(record(app, "B").list("Assignee")).containsExactly("sales-03");
    assertThat(worker.rejected()).containsExactly(2L);
  }

  @Test
  void eachObstacleIsOneDeadLetterThatNamesTheStatusAndTheActionsAndTheDryRunAgrees() {
    app.process()
        .removeAction("Submit")
        .action(ProcessAction.of("Submit", "New", "Review").when("amount > 0"))
        .action("Decline", "Review", "Rejected")
        .assignees("Review", AssigneeType.ONE, ProcessEntity.user(USER));
    recordAt("ambiguous", "Review");
    recordAt("theirs", "Review", USER);
    recordAt("back", "Done");
    List<String> events =
        List.of(
            "{'key':'none','state':'Lost'}",
            "{'key':'ambiguous','state':'Rejected'}",
            "{'key':'unmet','amount':0,'state':'Review','next':'sales-01'}",
            "{'key':'nobody','amount':1,'state':'Review'}",
            "{'key':'stranger','amount':1,'state':'Review','next':'sales-03'}",
            "{'key':'theirs','state':'Done'}",
            "{'key':'halfway','amount':1,'state':'Done','next':'sales-01'}",
            "{'key':'typo','state':'Dnoe'}",
            "{'key':'back','state':'New'}",
            "{'key':'good','amount':1,'state':'Review','next':'sales-01'}");
    FakeWorker worker = started(moving());
    List<DryRun.Outcome> planned = dryRun(worker, events);
    assertThat(app.usage().writeCalls()).isZero();
    worker.send(events.toArray()).drain();

    List<String> causes =
        List.of(
            "No chain",
            "ambiguous",
            "condition",
            "needs one assignee",
            "cannot be the assignee",
            "Only its assignees",
            "Only its assignees",
            "is not a status",
            "No chain");
    assertThat(worker.letters).hasSameSizeAs(causes);
    for (int i = 0; i < causes.size(); i++) {
      assertThat(worker.letters.get(i).reason())
          .contains(causes.get(i), "The record's status is")
          .containsAnyOf("The possible actions are", "there is no action")
          .endsWith(planned.get(i).reason());
      assertThat(planned.get(i).action()).isEqualTo(DryRun.Action.REJECT);
    }
    assertThat(planned.get(9).processActions()).containsExactly("Submit");
    assertThat(List.of(status("halfway"), status("good"))).containsExactly("New", "Review");
    assertThat(worker.metric("rollbacks-total")).isZero();
  }

  @ParameterizedTest
  @CsvSource({"400,GAIA_IL03", "403,GAIA_XX01", "520,GAIA_XX02"})
  void aRefusalThatOnlyKintoneForeseesIsTracedToItsRecordWhateverItsCode(int status, String code) {
    kintone
        .undocumented()
        .refuse(UndocumentedBehaviour.UnknownRefusal.ASSIGNEE_NOT_A_CANDIDATE, status, code);
    kintone.accounts().joinGroup("managers", USER);
    app.process().assignees("Review", AssigneeType.ONE, ProcessEntity.group("managers"));
    FakeWorker worker = moving();
    for (int i = 0; i < 100; i++) {
      worker.send(
          "{'key':'K" + i + "','state':'Review','next':'" + (i == 37 ? "sales-03" : USER) + "'}");
    }
    worker.drain();

    assertThat(worker.rejected()).containsExactly(37L);
    assertThat(worker.letters.get(0).reason()).contains(code, "status is \"New\"", "\"Submit\"");
    assertThat(app.records("Status in (\"Review\")")).hasSize(99);
    assertThat(app.usage().writeCalls()).isLessThan(14);
  }

  @Test
  void underOAuthANonAssigneeFallsBackToAnActionThatIsOpenToAll() {
    app.process().action(ProcessAction.of("Stand in", "Review", "Done").secondary());
    recordAt("A", "Review", "sales-02");
    recordAt("B", "Review", "sales-02");
    FakeWorker worker =
        withStatus(sinkWithoutBulkRequests(app))
            .send("{'key':'A','state':'Done'}", "{'key':'B','state':'Rejected'}")
            .drain();

    assertThat(status("A")).isEqualTo("Done");
    assertThat(worker.rejected()).containsExactly(1L);
  }

  @Test
  void aStatusAtWhichOthersMustAlsoActIsADeadLetter() {
    app.process()
        .assignees(
            "Review", AssigneeType.ALL, ProcessEntity.user(USER), ProcessEntity.user("sales-02"));
    FakeWorker worker = withStatus(sinkAsUser(app));
    DryRun.Outcome planned = dryRun(worker, List.of("{'key':'A','state':'Done'}")).get(0);
    worker.send("{'key':'A','state':'Done'}").drain();

    assertThat(worker.letters)
        .singleElement()
        .extracting(FakeWorker.Letter::reason)
        .asString()
        .contains("all its assignees", "\"Submit\", \"Approve\"")
        .endsWith(planned.reason());
  }

  @Test
  void anEventIsJudgedByItsOwnValuesAndNotByALaterEvents() {
    app.process()
        .removeAction("Submit")
        .action(ProcessAction.of("Submit", "New", "Review").when("amount > 0"));
    FakeWorker worker =
        started(moving())
            .send(
                "{'key':'A','amount':5,'state':'Review'}", "{'key':'A','amount':0,'state':'Done'}")
            .drain();

    assertThat(worker.letters).isEmpty();
    assertThat(status("A") + record(app, "A").text("amount")).isEqualTo("Done0");
  }

  @Test
  void anEventThatWaitsForItsLookupHoldsBackTheStatusesBehindIt() {
    app.form().add(lookup());
    app.process()
        .removeAction("Submit")
        .action(ProcessAction.of("Submit", "New", "Review").when("amount > 0"));
    FakeWorker worker =
        started(moving("reference.wait.ms", "60000"))
            .send(
                "{'key':'A','customer':'late','amount':5,'state':'Review'}",
                "{'key':'A','amount':0,'state':'Done'}")
            .runFor(Duration.ofSeconds(20));
    assertThat(app.size()).isZero();
    customers.insert(Map.of("code", "late"));
    worker.drain();

    assertThat(worker.letters).isEmpty();
    assertThat(status("A") + record(app, "A").text("amount")).isEqualTo("Done0");
  }

  @Test
  void aSmallBudgetOnlySlowsActions() {
    FakeWorker worker = moving("kintone.daily.request.budget", "20", "batch.size", "2");
    for (int i = 0; i < 10; i++) {
      worker.send("{'key':'K" + i + "','state':'Done'}");
    }
    worker.drain();

    assertThat(app.records("Status in (\"Done\")")).hasSize(10);
    assertThat(app.requestsByDay().values())
        .hasSizeGreaterThan(1)
        .allMatch(requests -> requests <= 20);
  }

  @Test
  void aPassedStatusNeverFailsTheTask() {
    FakeWorker worker =
        moving("errors.tolerance", "none").send("{'key':'A','state':'Review'}").drain();
    app.takeAction(record(app, "A").id(), "Approve");
    worker.regainAt(0);
    started(worker).send("{'key':'A','state':'New'}").drain();

    assertThat(status("A")).isEqualTo("Done");
    assertThat(worker.metric("statuses-passed-total")).isEqualTo(2);
  }

  @Test
  void aReplayDoesNotSendARecordRoundALoopAgain() {
    app.process().action("Reopen", "Done", "New");
    FakeWorker worker =
        moving().send("{'key':'A','state':'Review'}", "{'key':'A','state':'Done'}").drain();
    app.resetUsage();
    worker.regainAt(0);
    worker.drain();
    assertThat(app.usage().writeCalls()).isZero();

    started(worker).send("{'key':'A','state':'Review'}", "{'key':'A','state':'Done'}").drain();
    assertThat(worker.metric("status-actions-total")).isEqualTo(5);
  }

  @Test
  void aLostResponseOrAnEditInBetweenTakesNoActionTwice() {
    app.process()
        .removeAction("Submit")
        .removeAction("Approve")
        .action("Next", "New", "Review")
        .action("Next", "Review", "Done");
    long id = app.insert(Map.of("key", "A"));
    kintone.faults().on(ApiCall::isProcessWrite).once().inject(Fault.loseResponse());
    FakeWorker worker = moving().send("{'key':'A','state':'Review'}").drain();
    assertThat(status("A")).isEqualTo("Review");
    assertThat(worker.metric("written-total")).isEqualTo(1);

    app.changeStatus(id, "New");
    kintone
        .faults()
        .on(ApiCall::isProcessWrite)
        .once()
        .inject(Fault.before(call -> app.takeAction(id, "Next")));
    worker.send("{'key':'A','state':'Review'}").drain();
    assertThat(status("A")).isEqualTo("Review");
    assertThat(worker.letters).isEmpty();
  }

  @Test
  void theProcessIsReadAgainBeforeAnEventIsRejected() {
    FakeWorker worker = moving().send("{'key':'A','state':'Review'}").drain();
    app.process().action("Lose", "Review", "Lost");
    worker.send("{'key':'A','state':'Lost'}").drain();

    assertThat(status("A")).isEqualTo("Lost");
  }

  @Test
  void validationRefusesAnAppWithoutAProcessAndSettingsThatCheckRevisions() {
    SimulatedApp plain = app(Field.text("sync"));
    FakeWorker off = withStatus(sink(plain)).send("{'key':'A','state':'Done'}");
    assertThat(errorsOf(off)).contains("Process management is off");
    assertThatThrownBy(off::drain).hasMessageContaining("Process management is off");
    assertThat(plain.size()).isZero();

    assertThat(errorsOf(moving())).isEmpty();
    assertThat(errorsOf(moving("expected.revision.field", "rev")))
        .contains("raises its record's revision");
    assertThat(errorsOf(moving("sync.field", "note", "sync.conflict.winner", "this_app")))
        .contains("two-way sync");
    assertThat(
            errorsOf(
                moving("kintone.api.token", app.newToken(Permission.ADD, Permission.EDIT).value())))
        .contains("status.field needs permission to view");
  }

  private static String errorsOf(FakeWorker worker) {
    return SinkConfigValidator.validate(worker.settings).logWarnings().configValues().stream()
        .flatMap(value -> value.errorMessages().stream())
        .collect(Collectors.joining(" "));
  }
}
