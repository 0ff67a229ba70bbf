package io.github.kintoneconnect.it.faults;

import io.github.kintoneconnect.cluster.ClusterException;
import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.Worker;
import io.github.kintoneconnect.simulator.ApiCall;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.FaultRule;
import io.github.kintoneconnect.simulator.Gate;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import java.util.Map;
import java.util.Random;

/** What happens to the processes, the settings and the forms. */
record PipelineDisruptions(
    KintoneSimulator kintone, MirrorPipeline pipeline, BackgroundTraffic traffic, Random random) {
  enum Kind {
    KILL_SOURCE_WORKER,
    KILL_SINK_WORKER,
    RESTART_BROKER,
    CHANGE_TASK_COUNTS,
    CHANGE_FORMS
  }

  /** Returns once all processes run again. */
  void cause(Kind kind) {
    switch (kind) {
      case KILL_SOURCE_WORKER -> killAmidWrite(MirrorPipeline.SOURCE);
      case KILL_SINK_WORKER -> killAmidWrite(MirrorPipeline.SINK);
      case RESTART_BROKER -> restartBroker();
      case CHANGE_TASK_COUNTS -> {
        changeTaskCount(MirrorPipeline.SOURCE, 2);
        changeTaskCount(MirrorPipeline.SINK, 3);
      }
      case CHANGE_FORMS -> traffic.changeForms();
    }
  }

  /** Messages are flowing, and a write has committed without its task having heard of it. */
  private void killAmidWrite(String connector) {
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
    pipeline.awaitThat(name + " to take a new task count", () -> takes(connector, other));
    pipeline.awaitThat(
        name + " to have " + other + " tasks",
        () -> connector.status().filter(it -> it.tasks().size() == other).isPresent());
  }

  /** Connect validates every change, which reads the forms and so can meet the storm. */
  private static boolean takes(Connector connector, int tasks) {
    try {
      connector.update(Map.of("tasks.max", Integer.toString(tasks)));
      return true;
    } catch (ClusterException e) {
      if (String.valueOf(e.getMessage()).contains("Could not read")) {
        return false;
      }
      throw e;
    }
  }
}
