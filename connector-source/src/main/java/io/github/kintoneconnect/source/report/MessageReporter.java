package io.github.kintoneconnect.source.report;

import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.metrics.AppMetrics;
import io.github.kintoneconnect.source.config.AppConfig;
import io.github.kintoneconnect.source.keys.KeyOwnerIndex;
import io.github.kintoneconnect.source.message.ConversionContext;
import io.github.kintoneconnect.source.scan.MessageOperation;
import java.time.Clock;
import java.util.Collection;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reports the messages of an app, and whatever a record's message lacks. */
public final class MessageReporter {
  private static final Logger LOG = LoggerFactory.getLogger(MessageReporter.class);

  private final AppConfig config;
  private final AtomicLong records;
  private final AtomicLong deletions;
  private final AtomicLong oddValues;
  private final AtomicLong omittedFiles;
  private final AtomicLong recordsWithHiddenFields;
  private final AtomicLong trimmedRecords;
  private final HourlyReminder oddValueWarning;
  private final HourlyReminder emptyKeyWarning;
  private final Set<String> knownHiddenFields = new HashSet<>();
  private long largestOversizedBytes;

  public MessageReporter(AppConfig config, Clock clock, AppMetrics metrics) {
    this.config = config;
    this.oddValueWarning = new HourlyReminder(clock);
    this.emptyKeyWarning = new HourlyReminder(clock);
    this.records = metrics.number("records-total", "Records emitted, deletions aside.");
    this.deletions = metrics.number("deletions-total", "Deletions emitted.");
    this.oddValues =
        metrics.number("odd-values-total", "Values that their field's type could not hold.");
    this.omittedFiles =
        metrics.number("attachments-omitted-total", "Files emitted without their contents.");
    this.recordsWithHiddenFields =
        metrics.number(
            "records-with-hidden-fields-total",
            "Records emitted with a field that may not be viewed.");
    this.trimmedRecords =
        metrics.number("records-trimmed-total", "Records emitted without their largest fields.");
  }

  public void emitted(KintoneRecord record, MessageOperation op, ConversionContext conversion) {
    if (LOG.isDebugEnabled()) {
      LOG.debug(
          "Record {} of app {} is emitted at revision {}, as {}. Hidden fields: {}.",
          record.id(),
          config.id(),
          record.revision(),
          op,
          conversion.hiddenFields().isEmpty() ? "none" : quoted(conversion.hiddenFields()));
    }
    records.incrementAndGet();
    omittedFiles.addAndGet(conversion.omittedFiles());
    reportOddValues(record.id(), conversion.oddValues());
    reportHiddenFields(record.id(), conversion.hiddenFields());
    reportSize(record.id(), conversion);
  }

  private void reportOddValues(long id, Map<String, String> odd) {
    oddValues.addAndGet(odd.size());
    if (!odd.isEmpty() && oddValueWarning.takeTurn()) {
      LOG.warn(
          "Record {} of app {} has a value in {} that the field's type cannot hold exactly. Its text is in the header kintone.odd.values, and odd-values-total counts such values.",
          id,
          config.id(),
          UserText.quote(odd.keySet().iterator().next()));
    }
  }

  private void reportHiddenFields(long id, Set<String> hidden) {
    if (hidden.isEmpty()) {
      return;
    }
    recordsWithHiddenFields.incrementAndGet();
    if (!knownHiddenFields.containsAll(hidden)) {
      LOG.warn(
          "Record {} of app {} does not show {}, most likely because the credentials may not view it. Such a field is null in messages, and the header kintone.unavailable.fields says that its value is not known. Let the credentials view it, or leave it out with kintone.fields. This is logged once for each field.",
          id,
          config.id(),
          quoted(hidden.stream().filter(name -> !knownHiddenFields.contains(name)).toList()));
      knownHiddenFields.addAll(hidden);
    }
  }

  private void reportSize(long id, ConversionContext conversion) {
    long bytes = conversion.oversizedBytes();
    if (!conversion.trimmedFields().isEmpty()) {
      trimmedRecords.incrementAndGet();
      LOG.warn(
          "Record {} of app {} takes about {} bytes, more than max.message.bytes ({}), so it is sent without {}. The header kintone.unavailable.fields lists what was trimmed.",
          id,
          config.id(),
          bytes,
          config.sizeLimit().maxBytes(),
          quoted(conversion.trimmedFields()));
    } else if (bytes > largestOversizedBytes) {
      // The worker's own error does not name the record, and the largest is the one that it
      // refuses.
      largestOversizedBytes = bytes;
      LOG.warn(
          "Record {} of app {} takes about {} bytes as JSON, more than max.message.bytes ({}). If Kafka refuses it, the task fails. Then set oversized.record.mode=trim, or raise producer.override.max.request.size and the topic's max.message.bytes, or leave the large field out with kintone.fields.",
          id,
          config.id(),
          bytes,
          config.sizeLimit().maxBytes());
    }
  }

  public void emittedWithoutKey(long id) {
    if (emptyKeyWarning.takeTurn()) {
      LOG.warn(
          "Record {} of app {} has an empty key, and is emitted with a null one. A compacted topic keeps only the last such record, and none gets a tombstone. Give it a value.",
          id,
          config.id());
    }
  }

  public void deleted(long id, KeyOwnerIndex.ReleaseReason reason) {
    deletions.incrementAndGet();
    if (LOG.isDebugEnabled()) {
      LOG.debug(
          "A deletion is emitted for record {} of app {}: {}.",
          id,
          config.id(),
          switch (reason) {
            case DELETED -> "it is deleted, hidden or outside the filter";
            case KEY_CHANGED -> "its key has changed";
            case TAKEN_OVER -> "another record has its key";
          });
    }
  }

  public void deletionSkipped(long id, String why) {
    LOG.debug("No deletion is emitted for record {} of app {}: {}.", id, config.id(), why);
  }

  private static String quoted(Collection<String> names) {
    return names.stream().map(UserText::quote).collect(Collectors.joining(", "));
  }
}
