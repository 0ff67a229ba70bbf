package io.github.kintoneconnect.source.read;

import io.github.kintoneconnect.client.KintoneApp;
import io.github.kintoneconnect.client.KintoneClient;
import io.github.kintoneconnect.client.error.FailureKind;
import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.client.record.RecordPage;
import io.github.kintoneconnect.common.config.CommonConfig;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.metrics.AppMetrics;
import io.github.kintoneconnect.common.throttle.RequestPurpose;
import io.github.kintoneconnect.common.throttle.RequestThrottle;
import io.github.kintoneconnect.source.config.AppConfig;
import io.github.kintoneconnect.source.deletes.EmittedIds;
import io.github.kintoneconnect.source.offset.OffsetFormat;
import io.github.kintoneconnect.source.offset.StoredOffset;
import io.github.kintoneconnect.source.plan.ReadPlanner;
import io.github.kintoneconnect.source.plan.ReadRequest;
import io.github.kintoneconnect.source.plan.ScheduledRead;
import io.github.kintoneconnect.source.plan.ServerClock;
import io.github.kintoneconnect.source.plan.StartingPoint;
import io.github.kintoneconnect.source.scan.ChangeBatch;
import io.github.kintoneconnect.source.scan.MessageOperation;
import io.github.kintoneconnect.source.scan.RecordVersion;
import io.github.kintoneconnect.source.scan.ScanPage;
import java.io.InterruptedIOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.Executor;
import org.apache.kafka.connect.errors.ConnectException;
import org.apache.kafka.connect.source.SourceRecord;
import org.jspecify.annotations.Nullable;

/** Reads one app, a step at a time. It never sleeps, and one thread uses it at a time. */
public final class AppReader {
  private final AppConfig config;
  private final Clock clock;
  private final RequestThrottle pacer;
  private final KintoneApp app;
  private final PageFetcher calls;
  private final ReadPlanner tracker;
  private final FormChangeDetector forms;
  private final AppReadMetrics progress;
  private final BusinessKeyTracker keys;
  private final boolean fresh;
  private final ServerClock serverClock = new ServerClock();
  private @Nullable PendingMessages delivery;

  public AppReader(
      AppConfig config,
      CommonConfig common,
      KintoneClient client,
      StoredOffset offset,
      Clock clock,
      AppMetrics metrics) {
    this.config = config;
    this.clock = clock;
    this.pacer =
        new RequestThrottle(
            config.id(), common.dailyBudget(), common.retryTimeout(), clock, new Random(), metrics);
    this.app = client.app(config.app().access(), pacer);
    this.calls = new PageFetcher(app, clock);
    this.tracker = new ReadPlanner(config.rules(), offset.origin(), clock.instant());
    this.forms = new FormChangeDetector(config, app, clock, metrics);
    this.progress = new AppReadMetrics(config, clock, metrics);
    this.keys = new BusinessKeyTracker(config, offset.keys());
    this.fresh = offset.origin() instanceof StartingPoint.Fresh;
    offset.usage().ifPresent(pacer.budget()::resume);
  }

  /** How long until the next step may run. */
  Duration waitBeforeStep() {
    if (forms.isDue()) {
      return pacer.waitBefore(FormMapping.REQUESTS, RequestPurpose.BACKLOG);
    }
    if (delivery != null) {
      return pacer.waitBefore(0, RequestPurpose.BACKLOG);
    }
    if (calls.hasBegun()) {
      return Duration.ZERO;
    }
    Instant now = clock.instant();
    ScheduledRead turn = tracker.next(now);
    if (turn.due().isAfter(now)) {
      return Duration.between(now, turn.due());
    }
    return turn.request() instanceof ReadRequest.Conclude
        ? Duration.ZERO
        : pacer.waitBefore(1, turn.backlog() ? RequestPurpose.BACKLOG : RequestPurpose.ROUTINE);
  }

  /**
   * Makes the next request, and returns the messages that are ready.
   *
   * @param spare runs the call for a sweep's next page while this one is converted; or null
   * @throws ConnectException if only a person can put things right
   */
  List<SourceRecord> step(@Nullable Executor spare) {
    List<SourceRecord> out = new ArrayList<>();
    try {
      if (forms.isDue()) {
        readForm();
      } else if (delivery == null) {
        ask(tracker.next(clock.instant()).request());
        if (spare != null) {
          callAhead(spare);
        }
      }
      deliver(out);
      if (forms.isDue() && delivery != null && waitBeforeStep().isZero()) {
        // Finishing now keeps the page from staying in memory while other apps have their turns.
        readForm();
        deliver(out);
      }
    } catch (KintoneException e) {
      if (e.kind() != FailureKind.RETRIABLE) {
        throw stopped(e);
      }
      // A task that stops interrupts its steps and cancels their calls, which is no outage.
      if (!Thread.currentThread().isInterrupted()) {
        pacer.backOff(
            e.getMessage()
                + (e.getCause() instanceof InterruptedIOException
                    ? " If the app's records are very large, lower page.size or raise kintone.request.timeout.ms."
                    : ""));
      }
    } catch (SettingException e) {
      throw stopped(e);
    }
    return out;
  }

  /** Not if the form or files are to be read first, as an app has one call at a time. */
  private void callAhead(Executor spare) {
    if (delivery != null
        && delivery.leavesSweepOpen()
        && !forms.isDue()
        && config.format().attachments() == null
        && pacer.waitBefore(1, RequestPurpose.BACKLOG).isZero()) {
      calls.begin(query(tracker.next(clock.instant()).request()), spare);
    }
  }

  private void readForm() {
    calls.awaitEnd();
    boolean changed = forms.read();
    pacer.recovered();
    if (delivery != null && changed) {
      // The records in hand may be from before the change or after it, so they are read again.
      tracker.rewind(delivery.reached());
      calls.discard();
      delivery = null;
    } else if (delivery != null) {
      delivery.confirmForm();
    }
  }

  private void deliver(List<SourceRecord> out) {
    if (delivery != null && !forms.isDue()) {
      int before = out.size();
      try {
        delivery.fill(out, app::download);
      } finally {
        // Only a whole record ends an outage: its first file is downloaded again at every try.
        if (out.size() > before) {
          pacer.recovered();
        }
        keys.checkRoom(delivery.idBytes());
      }
      delivery = delivery.isDone() ? null : delivery;
    }
  }

  private void ask(ReadRequest request) {
    if (request instanceof ReadRequest.Conclude) {
      accept(request, tracker.conclude(clock.instant()), List.of());
      return;
    }
    try {
      answered(request, calls.answer(query(request)));
    } catch (KintoneException e) {
      if (e.reason() == FailureReason.QUERY) {
        forms.suspect(stopped(e));
        return;
      }
      if (request.isAudit()) {
        tracker.postponeAudit(clock.instant());
      }
      throw e;
    }
  }

  private Query query(ReadRequest request) {
    Query query = forms.layout().query(request);
    return progress.wantsCount(request) ? query.withCount() : query;
  }

  private void answered(ReadRequest request, PageFetcher.Answer call) {
    RecordPage answer = call.page();
    Optional<String> flaw = ResponseValidator.flaw(request, answer);
    if (flaw.isPresent()) {
      setAside(request, flaw.get());
      return;
    }
    pacer.recovered();
    Optional<List<RecordVersion>> stamps =
        ResponseValidator.stamps(config.id(), request, answer, forms.layout());
    if (stamps.isEmpty()) {
      forms.suspect(forms.layout().updatedTimeHidden());
      return;
    }
    List<KintoneRecord> adopted =
        request instanceof ReadRequest.Count count && count.adopts() ? answer.records() : List.of();
    Optional<SettingException> hidden =
        adopted.stream().flatMap(record -> keys.hiddenIn(record).stream()).findFirst();
    if (hidden.isPresent()) {
      forms.suspect(hidden.get());
      return;
    }
    if (answer.serverTime().isEmpty()) {
      progress.undated();
    }
    ScanPage page =
        serverClock.date(
            stamps.get(),
            answer.totalCount().orElse(0),
            answer.serverTime(),
            call.sent(),
            call.received());
    ChangeBatch advance = tracker.answer(request, page, clock.instant());
    progress.answered(request, page, advance.end(), call.sent());
    if (fresh && request instanceof ReadRequest.Newest) {
      progress.startedFromThePresent(advance.end().since());
    }
    accept(request, advance, answer.records());
    if (delivery != null) {
      forms.compareTypes(answer);
    }
    keys.adopt(adopted, forms.layout().messages(), advance.end().inventory());
  }

  private void setAside(ReadRequest request, String flaw) {
    progress.partialAnswer();
    if (request.isAudit()) {
      tracker.postponeAudit(clock.instant());
      progress.auditPutOff(flaw);
    } else {
      pacer.backOff(flaw);
    }
  }

  private void accept(ReadRequest request, ChangeBatch advance, List<KintoneRecord> records) {
    EmittedIds inventory = advance.end().inventory();
    if (inventory.byteSize() > OffsetFormat.MAX_ID_BYTES) {
      throw new ConnectException(
          "The "
              + inventory.size()
              + " record ids of app "
              + config.id()
              + " are too scattered to fit an offset: they take more than "
              + OffsetFormat.MAX_ID_BYTES
              + " bytes. Nothing is lost. Set deletes.interval.ms=0 to go on without deletions, or split the app between connectors with filters on $id.");
    }
    progress.moved(tracker, advance.end());
    if (!advance.ids().isEmpty()) {
      delivery =
          new PendingMessages(advance, records, keys, forms, progress, pacer.budget().usage());
      // A snapshot looks once, so that its cost does not grow with the time that it takes.
      boolean looks =
          advance.op() == MessageOperation.CHANGE || request.equals(new ReadRequest.All(0));
      if (looks && forms.isOld()) {
        forms.suspect();
      }
    }
  }

  private ConnectException stopped(RuntimeException cause) {
    return new ConnectException(
        "Stopped reading app "
            + config.id()
            + ". "
            + cause.getMessage()
            + " Nothing is lost: correct this and restart the task.",
        cause);
  }
}
