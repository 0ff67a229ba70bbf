package io.github.kintoneconnect.sink.write;

import io.github.kintoneconnect.sink.event.SinkEvent;
import io.github.kintoneconnect.sink.plan.EventOutcome;
import java.util.List;

/** Passes another writer's outcomes through a step, before that writer may write any more. */
public final class AfterWriteRunner implements BatchWriter {
  private final BatchWriter fields;
  private final AfterWriteStep step;
  private final WriteFailureHandler failures;
  private volatile List<EventOutcome> written = List.of();

  public AfterWriteRunner(BatchWriter fields, AfterWriteStep step, WriterContext context) {
    this.fields = fields;
    this.step = step;
    this.failures = new WriteFailureHandler(context);
  }

  @Override
  public boolean hasBatch() {
    return !written.isEmpty() || fields.hasBatch();
  }

  @Override
  public void open(List<SinkEvent> events) {
    fields.open(events);
  }

  @Override
  public void dropBatch() {
    written = List.of();
    step.forget();
    fields.dropBatch();
  }

  @Override
  public int expectedRequests(int buffered) {
    return written.isEmpty() ? fields.expectedRequests(buffered) : step.expectedRequests(written);
  }

  @Override
  public boolean isSafeToReplay() {
    return fields.isSafeToReplay();
  }

  @Override
  public boolean hasSetupFault() {
    return fields.hasSetupFault() || failures.hasSetupFault();
  }

  @Override
  public List<EventOutcome> writeNext() {
    if (written.isEmpty()) {
      written = fields.writeNext();
      return List.of();
    }
    List<EventOutcome> finished = failures.run(() -> step.finishNext(written), step::forget);
    written = written.subList(finished.size(), written.size());
    return finished;
  }
}
