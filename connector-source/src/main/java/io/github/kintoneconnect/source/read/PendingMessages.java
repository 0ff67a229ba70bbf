package io.github.kintoneconnect.source.read;

import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.throttle.RequestBudget;
import io.github.kintoneconnect.source.deletes.EmittedIds;
import io.github.kintoneconnect.source.deletes.IdSet;
import io.github.kintoneconnect.source.keys.KeyOwner;
import io.github.kintoneconnect.source.keys.KeyOwnerIndex;
import io.github.kintoneconnect.source.message.AttachmentDownloader;
import io.github.kintoneconnect.source.message.ConversionContext;
import io.github.kintoneconnect.source.message.MessageContent;
import io.github.kintoneconnect.source.message.SourceRecordFactory;
import io.github.kintoneconnect.source.scan.ChangeBatch;
import io.github.kintoneconnect.source.scan.MessageOperation;
import io.github.kintoneconnect.source.scan.ReadPosition;
import io.github.kintoneconnect.source.tables.TableRowTracker;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.apache.kafka.connect.source.SourceRecord;

/**
 * Builds the messages of one batch of changes, each with the offset that covers it and no later
 * one.
 */
final class PendingMessages {
  /** With attachments a page could take hundreds of megabytes and minutes, so it goes in parts. */
  private static final long MAX_PART_BYTES = 4 << 20;

  private static final int MAX_PART_DOWNLOADS = 50;

  /** A page of records with large tables could be a million rows. */
  static final int MAX_PART_MESSAGES = 5_000;

  private final AppReadContext context;
  private final ChangeBatch batch;
  private final BusinessKeyTracker keys;
  private final TableRowTracker tables;
  private final FormChangeDetector forms;
  private final RequestBudget.Usage usage;
  private final Map<Long, KintoneRecord> records = new HashMap<>();
  private int built;
  private boolean formConfirmed;

  PendingMessages(
      AppReadContext context,
      ChangeFinder.FoundChanges found,
      BusinessKeyTracker keys,
      TableRowTracker tables) {
    this.tables = tables;
    this.context = context;
    this.batch = found.batch();
    this.keys = keys;
    this.forms = context.forms();
    this.usage = context.throttle().budget().usage();
    found.records().forEach(record -> records.put(record.id(), record));
  }

  boolean isDone() {
    return built == batch.ids().size();
  }

  /** The position after the messages built so far. */
  ReadPosition reached() {
    return batch.after(built);
  }

  /** The form was read after these records and had not changed, so it explains all of them. */
  void confirmForm() {
    formConfirmed = true;
  }

  /** Adds messages, until a part is full or a record does not match the form. */
  void buildInto(List<SourceRecord> out) {
    AttachmentDownloader files = context.app()::download;
    long bytes = 0;
    int downloads = 0;
    while (!isDone()
        && bytes < MAX_PART_BYTES
        && downloads < MAX_PART_DOWNLOADS
        && out.size() < MAX_PART_MESSAGES) {
      long id = batch.ids().get(built);
      int before = built;
      ChangeBatch batch = this.batch;
      MessageSequence messages =
          new MessageSequence(
              context,
              usage,
              id,
              () -> batch.after(before),
              () -> partlyEmitted(batch, before, id),
              out);
      if (batch.op() == MessageOperation.DELETE) {
        addDeletion(id, messages);
      } else {
        ConversionContext conversion = new ConversionContext(files);
        if (!addRecord(Objects.requireNonNull(records.get(id)), conversion, messages)) {
          return;
        }
        bytes += conversion.downloadedBytes();
        downloads += conversion.downloads();
      }
      messages.finish(() -> batch.after(before + 1));
      built++;
    }
  }

  /**
   * The position between a record's messages. A new record counts as missing there, so that a task
   * that starts from it either reads the record again or deletes what it has left in the topics. It
   * is static, as the worker keeps each offset until it commits, and must not keep the page with
   * it.
   */
  private static ReadPosition partlyEmitted(ChangeBatch batch, int before, long id) {
    ReadPosition position = batch.after(before);
    EmittedIds ids = position.emittedIds();
    IdSet record = IdSet.of(List.of(id));
    return ids.live().contains(id) ? position : position.with(ids.lost(record));
  }

  /** Adds a record's messages, or returns false if the form must be read first. */
  private boolean addRecord(
      KintoneRecord record, ConversionContext conversion, MessageSequence messages) {
    Optional<SettingException> hiddenKey = keys.hiddenIn(record);
    if (hiddenKey.isPresent()) {
      forms.rereadOrFail(hiddenKey.get());
      return false;
    }
    KeyOwner owner = factory().owner(record);
    MessageContent message = factory().of(record, batch.op(), conversion);
    TableRowTracker.RecordRows rows =
        tables.convert(
            record,
            owner == null ? "" : owner.key(),
            tables.hasTables() ? forms.mapping().updated(record) : Optional.empty(),
            batch.op(),
            conversion);
    if (!formConfirmed && !forms.explains(conversion.formMismatches())) {
      forms.rereadFor(record.id(), conversion.formMismatches());
      return false;
    }
    forms.accept(conversion.formMismatches());
    for (KeyOwnerIndex.ReleasedKey released : keys.index().releasedBy(record.id(), owner)) {
      KeyOwner last = released.owner();
      if (released.reason() == KeyOwnerIndex.ReleaseReason.KEY_CHANGED) {
        rows.leaveKey(last.key(), row -> messages.add(row.because(released.reason())));
        release(released, messages);
      } else if (context.config().selection().takeoverIsUpdate()) {
        rows.takeOver(last.id());
        keys.index().release(last.id());
        context
            .messages()
            .deletionSkipped(
                last.id(), "another record has its key, and key.takeover.mode is update");
      } else {
        tables.deleteRows(last.id(), last.key(), messages::add);
        release(released, messages);
      }
    }
    if (owner != null) {
      keys.assign(owner);
    }
    rows.emit(message, messages::add);
    context.messages().emitted(record, batch.op(), conversion);
    if (owner == null && keys.areBusinessKeys()) {
      context.messages().emittedWithoutKey(record.id());
    }
    return true;
  }

  private void addDeletion(long id, MessageSequence messages) {
    KeyOwner owner = keys.index().owner(id);
    if (!keys.areBusinessKeys()) {
      tables.deleteRows(id, "", messages::add);
      messages.add(factory().deletion(id));
      context.messages().deleted(id, KeyOwnerIndex.ReleaseReason.DELETED);
    } else if (owner != null) {
      tables.deleteRows(id, owner.key(), messages::add);
      release(new KeyOwnerIndex.ReleasedKey(owner, KeyOwnerIndex.ReleaseReason.DELETED), messages);
    } else {
      context.messages().deletionSkipped(id, "the topic has no key of that record");
    }
  }

  private void release(KeyOwnerIndex.ReleasedKey released, MessageSequence messages) {
    long id = released.owner().id();
    keys.index().release(id);
    messages.add(factory().deletion(released));
    context.messages().deleted(id, released.reason());
  }

  private SourceRecordFactory factory() {
    return forms.mapping().messages();
  }
}
