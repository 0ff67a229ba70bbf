package io.github.kintoneconnect.source.read;

import io.github.kintoneconnect.client.KintoneApp;
import io.github.kintoneconnect.client.KintoneClient;
import io.github.kintoneconnect.client.error.FailureKind;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.error.Reason;
import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.client.record.RecordPage;
import io.github.kintoneconnect.common.config.CommonConfig;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.metrics.AppMetrics;
import io.github.kintoneconnect.common.pacing.Pacer;
import io.github.kintoneconnect.common.pacing.Work;
import io.github.kintoneconnect.source.config.AppConfig;
import io.github.kintoneconnect.source.deletes.Inventory;
import io.github.kintoneconnect.source.offset.Offsets;
import io.github.kintoneconnect.source.offset.StoredOffset;
import io.github.kintoneconnect.source.plan.Origin;
import io.github.kintoneconnect.source.plan.Request;
import io.github.kintoneconnect.source.plan.ServerClock;
import io.github.kintoneconnect.source.plan.Tracker;
import io.github.kintoneconnect.source.plan.Turn;
import io.github.kintoneconnect.source.sweep.Advance;
import io.github.kintoneconnect.source.sweep.Op;
import io.github.kintoneconnect.source.sweep.Page;
import io.github.kintoneconnect.source.sweep.Stamp;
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
  private final Pacer pacer;
  private final KintoneApp app;
  private final PageCalls calls;
  private final Tracker tracker;
  private final FormWatch forms;
  private final Progress progress;
  private final TopicKeys keys;
  private final boolean fresh;
  private final ServerClock serverClock = new ServerClock();
  private @Nullable Delivery delivery;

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
        new Pacer(
            config.id(), common.dailyBudget(), common.retryTimeout(), clock, new Random(), metrics);
    this.app = client.app(config.app().access(), pacer);
    this.calls = new PageCalls(app, clock);
    this.tracker = new Tracker(config.rules(), offset.origin(), clock.instant());
    this.forms = new FormWatch(config, app, clock, metrics);
    this.progress = new Progress(config, clock, metrics);
    this.keys = new TopicKeys(config, offset.keys());
    this.fresh = offset.origin() instanceof Origin.Fresh;
    offset.usage().ifPresent(pacer.budget()::resume);
  }

  /** How long until the next step may run. */
  Duration waitBeforeStep() {
    if (forms.isDue()) {
      return pacer.waitBefore(Layout.REQUESTS, Work.BACKLOG);
    }
    if (delivery != null) {
      return pacer.waitBefore(0, Work.BACKLOG);
    }
    if (calls.hasBegun()) {
      return Duration.ZERO;
    }
    Instant now = clock.instant();
    Turn turn = tracker.next(now);
    if (turn.due().isAfter(now)) {
      return Duration.between(now, turn.due());
    }
    return turn.request() instanceof Request.Conclude
        ? Duration.ZERO
        : pacer.waitBefore(1, turn.backlog() ? Work.BACKLOG : Work.ROUTINE);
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
      if (e.kind() != FailureKind.PASSING) {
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
        && pacer.waitBefore(1, Work.BACKLOG).isZero()) {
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

  private void ask(Request request) {
    if (request instanceof Request.Conclude) {
      accept(request, tracker.conclude(clock.instant()), List.of());
      return;
    }
    try {
      answered(request, calls.answer(query(request)));
    } catch (KintoneException e) {
      if (e.reason() == Reason.QUERY) {
        forms.suspect(stopped(e));
        return;
      }
      if (request.isAudit()) {
        tracker.postponeAudit(clock.instant());
      }
      throw e;
    }
  }

  private Query query(Request request) {
    Query query = forms.layout().query(request);
    return progress.wantsCount(request) ? query.withCount() : query;
  }

  private void answered(Request request, PageCalls.Answer call) {
    RecordPage answer = call.page();
    Optional<String> flaw = Answers.flaw(request, answer);
    if (flaw.isPresent()) {
      setAside(request, flaw.get());
      return;
    }
    pacer.recovered();
    Optional<List<Stamp>> stamps = Answers.stamps(config.id(), request, answer, forms.layout());
    if (stamps.isEmpty()) {
      forms.suspect(forms.layout().updatedTimeHidden());
      return;
    }
    List<KintoneRecord> adopted =
        request instanceof Request.Count count && count.adopts() ? answer.records() : List.of();
    Optional<SettingException> hidden =
        adopted.stream().flatMap(record -> keys.hiddenIn(record).stream()).findFirst();
    if (hidden.isPresent()) {
      forms.suspect(hidden.get());
      return;
    }
    if (answer.serverTime().isEmpty()) {
      progress.undated();
    }
    Page page =
        serverClock.date(
            stamps.get(),
            answer.totalCount().orElse(0),
            answer.serverTime(),
            call.sent(),
            call.received());
    Advance advance = tracker.answer(request, page, clock.instant());
    progress.answered(request, page, advance.end(), call.sent());
    if (fresh && request instanceof Request.Newest) {
      progress.startedFromThePresent(advance.end().since());
    }
    accept(request, advance, answer.records());
    if (delivery != null) {
      forms.compareTypes(answer);
    }
    keys.adopt(adopted, forms.layout().messages(), advance.end().inventory());
  }

  private void setAside(Request request, String flaw) {
    progress.partialAnswer();
    if (request.isAudit()) {
      tracker.postponeAudit(clock.instant());
      progress.auditPutOff(flaw);
    } else {
      pacer.backOff(flaw);
    }
  }

  private void accept(Request request, Advance advance, List<KintoneRecord> records) {
    Inventory inventory = advance.end().inventory();
    if (inventory.byteSize() > Offsets.MAX_ID_BYTES) {
      throw new ConnectException(
          "The "
              + inventory.size()
              + " record ids of app "
              + config.id()
              + " are too scattered to fit an offset: they take more than "
              + Offsets.MAX_ID_BYTES
              + " bytes. Nothing is lost. Set deletes.interval.ms=0 to go on without deletions, or split the app between connectors with filters on $id.");
    }
    progress.moved(tracker, advance.end());
    if (!advance.ids().isEmpty()) {
      delivery = new Delivery(advance, records, keys, forms, progress, pacer.budget().usage());
      // A snapshot looks once, so that its cost does not grow with the time that it takes.
      boolean looks = advance.op() == Op.CHANGE || request.equals(new Request.All(0));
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
