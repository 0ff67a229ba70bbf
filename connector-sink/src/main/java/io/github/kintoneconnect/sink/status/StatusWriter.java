package io.github.kintoneconnect.sink.status;

import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.sink.convert.EventConverter;
import io.github.kintoneconnect.sink.event.SinkEvent;
import io.github.kintoneconnect.sink.plan.EventOutcome;
import io.github.kintoneconnect.sink.write.AppSetupException;
import io.github.kintoneconnect.sink.write.BatchWriter;
import io.github.kintoneconnect.sink.write.ReplayDetector;
import io.github.kintoneconnect.sink.write.RouteWriter;
import io.github.kintoneconnect.sink.write.WriteFailureHandler;
import io.github.kintoneconnect.sink.write.WriterContext;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The way of writing of {@code status.field}: the fields of a run of events, and then their process
 * actions. An event's offset waits for both.
 */
public final class StatusWriter implements BatchWriter {
  private static final Duration MAX_FORM_AGE = Duration.ofMinutes(5);

  private final WriterContext context;
  private final RouteWriter fields;
  private final WantedStatusReader wanted;
  private final WorkflowCache workflows;
  private final ReplayDetector replays;
  private final WriteFailureHandler failures;
  private final KnownRecords known = new KnownRecords();
  private final ActionSender sender;

  /** The events that are not converted yet. */
  private List<SinkEvent> opened = List.of();

  /** The events whose fields are not written yet. */
  private List<StatusMove> upcoming = List.of();

  /** The events whose fields are written, and whose outcomes are not handed over yet. */
  private List<StatusMove> moves = List.of();

  /** How many of the upcoming events are with {@link #fields}. */
  private int eventsInRun;

  private @Nullable WorkflowFields workflowFields;

  /** Maintenance is when a process gets changed, and an action's name may then lead elsewhere. */
  private boolean processPredatesMaintenance;

  public StatusWriter(WriterContext context) {
    this.context = context;
    this.fields = new RouteWriter(context);
    this.wanted = new WantedStatusReader(context.target().route(), context.config());
    this.workflows = new WorkflowCache(context.target(), context.clock());
    this.replays = new ReplayDetector(context.clock(), Duration.ZERO);
    this.failures = new WriteFailureHandler(context);
    this.sender = new ActionSender(context, known);
  }

  @Override
  public boolean hasBatch() {
    return !opened.isEmpty() || !upcoming.isEmpty() || !moves.isEmpty();
  }

  @Override
  public void open(List<SinkEvent> events) {
    opened = events;
    workflows.newBatch();
  }

  @Override
  public void dropBatch() {
    // Those of the partitions that stay come again, and may have taken their actions.
    moves.stream()
        .filter(move -> !move.waits())
        .forEach(move -> replays.finished(move.change().event()));
    opened = List.of();
    upcoming = List.of();
    moves = List.of();
    fields.dropBatch();
  }

  @Override
  public void partitionsAssigned() {
    replays.partitionsAssigned();
  }

  @Override
  public int expectedRequests(int buffered) {
    return moves.isEmpty() ? fields.expectedRequests(buffered) : 1;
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
    if (!moves.isEmpty()) {
      return attempt(this::moveRecords);
    } else if (!fields.hasBatch()) {
      return attempt(this::openNextRun);
    }

    return attempt(this::writeFields);
  }

  private List<EventOutcome> attempt(Supplier<List<EventOutcome>> step) {
    try {
      List<EventOutcome> outcomes = failures.run(step, known::clear);
      if (failures.takeMaintenance()) {
        fields.noteMaintenance();
        processPredatesMaintenance = true;
      }
      return outcomes;
    } catch (AppSetupException e) {
      // Whoever mends the set-up may change the app before the next try.
      workflows.expire();
      fields.forms().expire();
      throw e;
    }
  }

  /** The process is read first, so that no field is written to an app in which it is off. */
  private List<EventOutcome> openNextRun() {
    WorkflowFields deciding = workflowFields();
    if (upcoming.isEmpty()) {
      EventConverter converter = converter();
      upcoming =
          opened.stream()
              .map(
                  event -> new EventOutcome(converter.convert(event), EventOutcome.Action.SKIP, ""))
              .map(unwritten -> moveOf(unwritten, converter, Set.of()))
              .toList();
      opened = List.of();
    }
    eventsInRun = deciding.eventsInFirstRun(upcoming);
    fields.open(
        upcoming.subList(0, eventsInRun).stream().map(move -> move.change().event()).toList());
    return List.of();
  }

  private List<EventOutcome> writeFields() {
    EventConverter converter = converter();
    List<EventOutcome> written = fields.writeNext();
    processPredatesMaintenance |= fields.metMaintenance();
    Set<String> added =
        written.stream()
            .filter(outcome -> outcome.action() == EventOutcome.Action.INSERT)
            .map(outcome -> outcome.change().key())
            .collect(Collectors.toSet());
    moves = written.stream().map(outcome -> moveOf(outcome, converter, added)).toList();
    // The next run must not overtake an event that waits. Its events come again in another batch.
    boolean someWait =
        written.stream().anyMatch(outcome -> outcome.action() == EventOutcome.Action.WAIT);
    upcoming = upcoming.subList(written.size(), someWait ? eventsInRun : upcoming.size());
    eventsInRun -= written.size();
    known.clear();
    sender.newRun();
    return List.of();
  }

  /** No earlier task can have moved a record that has only just been added. */
  private StatusMove moveOf(EventOutcome outcome, EventConverter converter, Set<String> addedKeys) {
    return new StatusMove(
        outcome,
        wanted.read(outcome, converter),
        !addedKeys.contains(outcome.change().key())
            && replays.mayBeReplay(outcome.change().event()));
  }

  private List<EventOutcome> moveRecords() {
    WorkflowFields deciding = workflowFields();
    sender.confirmUnanswered(deciding.workflow());
    StatusPlan plan =
        new StatusPlanner(
                deciding,
                known,
                context.target().route(),
                workflows.isFresh(),
                context.settings().stopsAtRejection())
            .plan(moves, upcoming);
    boolean needsReading = !plan.keysToRead.isEmpty() || !plan.conditionsToCheck.isEmpty();
    if (!moves.get(0).isOpen()) {
      return takeFinished();
    } else if (plan.needsFreshWorkflow) {
      workflows.expire();
    } else if (needsReading && plan.actions.size() < sender.callSize()) {
      StatusReader.read(plan, context.target(), converter().form(), known);
      // Only a read of records shows that maintenance is over.
      if (processPredatesMaintenance) {
        processPredatesMaintenance = false;
        workflows.expire();
      }
    } else {
      sender.send(plan.actions);
    }
    return takeFinished();
  }

  private List<EventOutcome> takeFinished() {
    List<StatusMove> finished = moves.stream().takeWhile(move -> !move.isOpen()).toList();
    moves = moves.subList(finished.size(), moves.size());
    for (StatusMove move : finished) {
      if (!move.waits()) {
        replays.finished(move.change().event());
      }
      if (move.wasPassed()) {
        context.writeMetrics().statusPassed();
      }
    }
    return finished.stream().map(StatusMove::outcome).toList();
  }

  @SuppressWarnings("ReferenceEquality") // The cache gives the same object for the same process.
  private WorkflowFields workflowFields() {
    Workflow workflow = workflows.get();
    Form form = converter().form().form();
    WorkflowFields result = workflowFields;
    if (result == null || result.workflow() != workflow || !result.form().equals(form)) {
      result = new WorkflowFields(workflow, form);
      workflowFields = result;
      known.clear();
      moves.forEach(StatusMove::forgetRefusals);
    }
    return result;
  }

  private EventConverter converter() {
    return fields.forms().within(MAX_FORM_AGE);
  }
}
