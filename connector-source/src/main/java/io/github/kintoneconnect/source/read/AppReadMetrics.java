package io.github.kintoneconnect.source.read;

import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.metrics.AppMetrics;
import io.github.kintoneconnect.source.config.AppConfig;
import io.github.kintoneconnect.source.deletes.IdSet;
import io.github.kintoneconnect.source.deletes.MassDeletionGuard;
import io.github.kintoneconnect.source.message.ConversionContext;
import io.github.kintoneconnect.source.offset.OffsetFormat;
import io.github.kintoneconnect.source.plan.ReadPlanner;
import io.github.kintoneconnect.source.plan.ReadRequest;
import io.github.kintoneconnect.source.scan.ReadPosition;
import io.github.kintoneconnect.source.scan.ScanPage;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What an operator sees of one app, in the log and the metrics. */
final class AppReadMetrics {
  private static final Logger LOG = LoggerFactory.getLogger(AppReadMetrics.class);
  private static final Duration REMINDER = Duration.ofHours(1);

  private final AppConfig config;
  private final Clock clock;
  private final SnapshotProgress snapshot;
  private final AtomicLong records;
  private final AtomicLong deletions;
  private final AtomicLong held;
  private final AtomicLong deferred;
  private final AtomicLong oddValues;
  private final AtomicLong omittedFiles;
  private final AtomicLong partialAnswers;
  private final AtomicLong idBytes;
  private final Map<String, Instant> warnedAt = new HashMap<>();
  private @Nullable Instant sweepBegan;
  private volatile Instant readUpTo;

  AppReadMetrics(AppConfig config, Clock clock, AppMetrics metrics) {
    this.config = config;
    this.clock = clock;
    this.readUpTo = clock.instant();
    this.snapshot = new SnapshotProgress(config.id(), metrics);
    this.records = metrics.number("records-total", "Records emitted, deletions aside.");
    this.deletions = metrics.number("deletions-total", "Deletions emitted.");
    this.held =
        metrics.number("deletions-held", "Missing records whose deletions wait for an operator.");
    this.deferred =
        metrics.number("records-deferred", "Records of a burst that wait until they have settled.");
    this.oddValues =
        metrics.number("odd-values-total", "Values that their field's type could not hold.");
    this.omittedFiles =
        metrics.number("attachments-omitted-total", "Files emitted without their contents.");
    this.partialAnswers =
        metrics.number(
            "partial-answers-total", "Answers set aside because Kintone cut the search short.");
    this.idBytes =
        metrics.number(
            "offset-id-bytes",
            "The size of the ids in the offset, of at most " + OffsetFormat.MAX_ID_BYTES + ".");
    metrics.gauge(
        "lag-ms",
        "The time since the last finished sweep began, or since the task started.",
        this::lagMillis);
  }

  private long lagMillis() {
    return Math.max(0, Duration.between(readUpTo, clock.instant()).toMillis());
  }

  /** Whether this request should count the records, for the estimate. */
  boolean wantsCount(ReadRequest request) {
    return request instanceof ReadRequest.All && !snapshot.isRunning();
  }

  void answered(ReadRequest request, ScanPage page, ReadPosition end, Instant sent) {
    if (request.isAudit() || request instanceof ReadRequest.Newest) {
      return;
    }
    if (request instanceof ReadRequest.All) {
      snapshot.page(page, end.sweep() == null, sent, clock.instant());
    }
    Instant began = Objects.requireNonNullElse(sweepBegan, sent);
    sweepBegan = end.sweep() == null ? null : began;
    if (end.sweep() == null) {
      readUpTo = began;
    }
  }

  void moved(ReadPlanner tracker, ReadPosition end) {
    IdSet missing = tracker.held();
    idBytes.set(end.inventory().byteSize());
    deferred.set(tracker.deferred());
    if (held.getAndSet(missing.size()) > 0 && missing.isEmpty()) {
      warnedAt.remove("held");
      LOG.info("No deletions of app {} are held back any longer.", config.id());
    }
    if (!missing.isEmpty() && isTimeFor("held")) {
      long toConfirm = MassDeletionGuard.idToConfirm(missing, end.inventory());
      LOG.warn(
          "Holding back {} deletions of app {}: that many of its {} records have vanished, which is also what a lost permission or a wrong filter looks like. If they should be there, restore the access and nothing is deleted. If they are really gone, as record {} is, set {}={} to emit the deletions.",
          missing.size(),
          config.id(),
          end.inventory().size(),
          toConfirm,
          config.confirmSetting(),
          toConfirm);
    }
  }

  void emitted(long id, ConversionContext conversion) {
    records.incrementAndGet();
    omittedFiles.addAndGet(conversion.omittedFiles());
    Map<String, String> odd = conversion.oddValues();
    oddValues.addAndGet(odd.size());
    if (!odd.isEmpty() && isTimeFor("odd")) {
      LOG.warn(
          "Record {} of app {} has a value in {} that the field's type cannot hold exactly. Its text is in the header kintone.odd.values, and odd-values-total counts such values.",
          id,
          config.id(),
          UserText.quote(odd.keySet().iterator().next()));
    }
  }

  void keyless(long id) {
    if (isTimeFor("keyless")) {
      LOG.warn(
          "Record {} of app {} has an empty key, and is emitted with a null one. A compacted topic keeps only the last such record, and none gets a tombstone. Give it a value.",
          id,
          config.id());
    }
  }

  void deleted() {
    deletions.incrementAndGet();
  }

  void startedFromThePresent(Instant since) {
    LOG.info(
        "App {} has no offset, so its changes are read from now on. Until its first message is stored, a restart skips what changed in between. To get those changes, set its offset to {\"since\": \"{}\"}.",
        config.id(),
        since);
  }

  void partialAnswer() {
    partialAnswers.incrementAndGet();
  }

  void auditPutOff(String problem) {
    if (isTimeFor("audit")) {
      LOG.warn(
          "The search for deletions in app {} is put off until it gets a whole answer. {}",
          config.id(),
          problem);
    }
  }

  void undated() {
    if (warnedAt.putIfAbsent("undated", Instant.EPOCH) == null) {
      LOG.warn(
          "The answers for app {} have no Date header, so the server's time is estimated from its records. Nothing is lost, but more is read twice. Let the proxy pass that header.",
          config.id());
    }
  }

  private boolean isTimeFor(String warning) {
    Instant now = clock.instant();
    Instant last = warnedAt.get(warning);
    if (last != null && now.isBefore(last.plus(REMINDER))) {
      return false;
    }
    warnedAt.put(warning, now);
    return true;
  }
}
