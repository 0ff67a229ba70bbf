package io.github.kintoneconnect.it.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.Worker;
import io.github.kintoneconnect.simulator.ApiCall;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.FaultRule;
import io.github.kintoneconnect.simulator.Gate;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import java.util.Map;
import java.util.Random;

/** What happens to the processes, the settings, the forms and the permissions. */
record PipelineDisruptions(
    KintoneSimulator kintone,
    MirrorPipeline pipeline,
    BackgroundTraffic traffic,
    SingleRecordFaults recordFaults,
    Random random) {
  enum Kind {
    KILL_SOURCE_WORKER,
    KILL_SINK_WORKER,
    RESTART_BROKER,
    CHANGE_TASK_COUNTS,
    CHANGE_FORMS,
    MAKE_FIELDS_UNAVAILABLE,
    DENY_EDITS
  }

  /** Returns once all processes run again. */
  void cause(Kind kind) {
    switch (kind) {
      case KILL_SOURCE_WORKER -> killDuringWrite(MirrorConnectors.SOURCE);
      case KILL_SINK_WORKER -> killDuringWrite(MirrorConnectors.SINK);
      case RESTART_BROKER -> restartBroker();
      case CHANGE_TASK_COUNTS -> {
        changeTaskCount(MirrorConnectors.SOURCE, 2);
        changeTaskCount(MirrorConnectors.SINK, 3);
      }
      case CHANGE_FORMS -> traffic.changeForms();
      case MAKE_FIELDS_UNAVAILABLE -> recordFaults.makeFieldsUnavailable();
      case DENY_EDITS -> recordFaults.denyEdits();
    }
  }

  /** Messages are flowing, and a write has committed without its task having heard of it. */
  private void killDuringWrite(String connector) {
    pipeline.awaitThat(
        connector + " to have tasks",
        () ->
            pipeline.connector(connector).status().filter(it -> !it.tasks().isEmpty()).isPresent());
    Worker worker = pipeline.workerOf(connector);
    Gate answers = new Gate();
    FaultRule held = kintone.faults().on(ApiCall::isWrite).inject(Fault.holdResponse(answers));
    try {
      pipeline.awaitThat("a write to hold", () -> held.hits() > 0);
      worker.kill();
    } finally {
      held.clear();
      answers.open();
    }
    worker.restart();
  }

  private void restartBroker() {
    if (random.nextBoolean()) {
      pipeline.broker().kill();
    }
    pipeline.broker().restart();
  }

  private void changeTaskCount(String name, int most) {
    Connector connector = pipeline.connector(name);
    int now = Integer.parseInt(connector.config().get("tasks.max"));
    int other = 1 + (now + random.nextInt(most - 1)) % most;
    updateDuringOutage(connector, Map.of("tasks.max", Integer.toString(other)));
    pipeline.awaitThat(
        name + " to have " + other + " tasks",
        () -> connector.status().filter(it -> it.tasks().size() == other).isPresent());
  }

  /** Connect validates every change. That meets a 503, which lenient validation lets pass. */
  private void updateDuringOutage(Connector connector, Map<String, String> settings) {
    FaultRule outage =
        kintone.faults().on(call -> call.api().startsWith("app")).inject(Fault.html(503));
    try {
      connector.update(settings);
    } finally {
      outage.clear();
    }
    assertThat(outage.hits()).as("Calls that met the outage").isPositive();
  }
}
