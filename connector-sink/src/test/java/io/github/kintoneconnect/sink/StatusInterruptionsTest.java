package io.github.kintoneconnect.sink;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.ApiCall;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.ProcessAction;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

/** Statuses when maintenance, a rebalance or a crash comes between an event's steps. */
class StatusInterruptionsTest extends StatusTestBase {
  @Test
  void aFormThatChangesWhileActionsWaitForMaintenanceIsReadBeforeTheNextWrite() {
    kintone.faults().on(ApiCall::isProcessWrite).once().inject(Fault.error(403, "GAIA_NO02"));
    FakeWorker worker = moving("linger.ms", "0", "unknown.fields", "reject");
    worker.send("{'key':'A','state':'Review'}").poll();
    app.form().rename("note", "memo");
    worker.send("{'key':'B','note':'kept'}").drain();

    assertThat(status("A")).isEqualTo("Review");
    assertThat(worker.rejected()).containsExactly(1L);
  }

  @Test
  void aProcessThatChangesDuringMaintenanceIsReadBeforeTheNextAction() {
    FakeWorker worker = moving().send("{'key':'A','state':'Review'}").drain();
    app.startMaintenance();
    worker.send("{'key':'A','state':'Done'}").runFor(Duration.ofSeconds(10));
    app.process()
        .removeAction("Approve")
        .action("Approve", "Review", "Lost")
        .action("Finish", "Lost", "Done");
    app.endMaintenance();
    worker.drain();

    assertThat(status("A")).isEqualTo("Done");
    assertThat(worker.letters).isEmpty();
  }

  @Test
  void losingAnotherPartitionDoesNotSendARecordRoundALoopAgain() {
    app.process().action("Reopen", "Done", "New");
    kintone.faults().on(ApiCall::isProcessWrite).skipping(1).once().inject(Fault.loseResponse());
    FakeWorker worker = started(moving("linger.ms", "0"));
    worker.append("other", null, null, null, Map.of("key", "X", "state", "Done"));
    worker.send("{'key':'A','state':'Review'}", "{'key':'A','state':'Done'}").poll();
    assertThat(status("A")).isEqualTo("Done");
    app.resetUsage();

    worker.lose(Set.of(new TopicPartition("other", 0)));
    worker.drain();

    assertThat(app.usage().writeCalls()).isZero();
    assertThat(worker.letters).isEmpty();
  }

  @Test
  void aReplayForARecordThatWasDeletedAndAddedAgainDoesNotFailTheTask() {
    app.process()
        .removeAction("Submit")
        .action(ProcessAction.of("Submit", "New", "Review").when("amount > 0"));
    FakeWorker worker =
        moving("errors.tolerance", "none", "delete.enabled", "true")
            .send(
                "{'key':'A','amount':1,'state':'Done'}",
                "{'key':'A','amount':2}",
                "{'key':'A','_deleted':true}",
                "{'key':'A','amount':3,'state':'Rejected'}")
            .drain();
    assertThat(status("A")).isEqualTo("Rejected");

    worker.regainAt(0);
    worker.drain();

    assertThat(status("A") + record(app, "A").text("amount")).isEqualTo("Rejected3");
  }
}
