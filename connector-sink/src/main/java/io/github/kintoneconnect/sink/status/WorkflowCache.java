package io.github.kintoneconnect.sink.status;

import io.github.kintoneconnect.client.error.FailureClassifier;
import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.process.ProcessSettings;
import io.github.kintoneconnect.sink.write.TargetApp;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An app's process, which is read again every few minutes, and before an event is given up. */
final class WorkflowCache {
  private static final Logger LOG = LoggerFactory.getLogger(WorkflowCache.class);
  private static final Duration MAX_AGE = Duration.ofMinutes(5);

  private final TargetApp target;
  private final Clock clock;
  private @Nullable Workflow workflow;
  private List<ProcessSettings> settings = List.of();
  private Instant readAt = Instant.MIN;
  private boolean readForBatch;

  WorkflowCache(TargetApp target, Clock clock) {
    this.target = target;
    this.clock = clock;
  }

  /** Notes that events have come which may be newer than the process. */
  void newBatch() {
    readForBatch = false;
  }

  void expire() {
    readAt = Instant.MIN;
  }

  /** Whether it was read after the batch's events had all arrived. */
  boolean isFresh() {
    return readForBatch;
  }

  /** The same object as before, unless the process has changed. */
  Workflow get() {
    Workflow result = workflow;
    if (result != null && clock.instant().isBefore(readAt.plus(MAX_AGE))) {
      return result;
    }
    ProcessSettings byDefault =
        target.forOneCall().processSettings(ProcessSettings.Language.DEFAULT);
    StatusValidator.requireEnabled(target.route(), byDefault);
    ProcessSettings forCaller = target.forOneCall().processSettings(ProcessSettings.Language.USER);
    long app = target.route().app().id();
    if (byDefault.statuses().size() != forCaller.statuses().size()
        || byDefault.actions().size() != forCaller.actions().size()) {
      throw FailureClassifier.stopped(
          "read the process management of app " + app, "it changed meanwhile", FailureReason.BUSY);
    }
    if (result == null || !settings.equals(List.of(byDefault, forCaller))) {
      result = new Workflow(byDefault, forCaller);
      LOG.info(
          "App {}: read the process, which has {} statuses and {} actions.",
          app,
          result.statuses().size(),
          result.actions().size());
    }
    workflow = result;
    settings = List.of(byDefault, forCaller);
    readAt = clock.instant();
    readForBatch = true;
    return result;
  }
}
