package io.github.kintoneconnect.source.read;

import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.throttle.RequestBudget;
import io.github.kintoneconnect.source.delivery.OffsetBarrier;
import io.github.kintoneconnect.source.keys.KeyOwner;
import io.github.kintoneconnect.source.keys.KeyOwnerIndex;
import io.github.kintoneconnect.source.keys.KeyOwnerList;
import io.github.kintoneconnect.source.message.AttachmentDownloader;
import io.github.kintoneconnect.source.message.ConversionContext;
import io.github.kintoneconnect.source.message.SourceRecordFactory;
import io.github.kintoneconnect.source.offset.OffsetFormat;
import io.github.kintoneconnect.source.scan.ChangeBatch;
import io.github.kintoneconnect.source.scan.MessageOperation;
import io.github.kintoneconnect.source.scan.ReadPosition;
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

  private final AppReadContext context;
  private final ChangeBatch batch;
  private final BusinessKeyTracker keys;
  private final FormChangeDetector forms;
  private final RequestBudget.Usage usage;
  private final Map<Long, KintoneRecord> records = new HashMap<>();
  private int built;
  private boolean formConfirmed;

  PendingMessages(
      AppReadContext context, ChangeFinder.FoundChanges found, BusinessKeyTracker keys) {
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

  /** Whether another page of the same scan comes next. */
  boolean leavesScanOpen() {
    return batch.end().scan() != null;
  }

  int idBytes() {
    return batch.end().emittedIds().byteSize();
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
    while (!isDone() && bytes < MAX_PART_BYTES && downloads < MAX_PART_DOWNLOADS) {
      long id = batch.ids().get(built);
      OffsetBarrier.RecordOffsets offsets =
          context.barrier().nextRecord(id, offset(built, keys.index().list()));
      if (batch.op() == MessageOperation.DELETE) {
        addDeletion(id, offsets, out);
      } else {
        ConversionContext conversion = new ConversionContext(files);
        if (!addRecord(Objects.requireNonNull(records.get(id)), conversion, offsets, out)) {
          return;
        }
        bytes += conversion.downloadedBytes();
        downloads += conversion.downloads();
      }
      built++;
    }
  }

  /** Adds a record's messages, or returns false if the form must be read first. */
  private boolean addRecord(
      KintoneRecord record,
      ConversionContext conversion,
      OffsetBarrier.RecordOffsets offsets,
      List<SourceRecord> out) {
    Optional<SettingException> hiddenKey = keys.hiddenIn(record);
    if (hiddenKey.isPresent()) {
      forms.rereadOrFail(hiddenKey.get());
      return false;
    }
    KeyOwner owner = factory().owner(record);
    KeyOwnerIndex.KeyChange change = keys.index().read(record.id(), owner);
    SourceRecord message =
        factory()
            .of(record, batch.op(), offsets.guard(offset(built + 1, change.after())), conversion);
    if (!formConfirmed && !forms.explains(conversion.formMismatches())) {
      forms.rereadFor(record.id(), conversion.formMismatches());
      return false;
    }
    forms.accept(conversion.formMismatches());
    releaseKeys(change, built, offsets, out);
    out.add(message);
    context.messages().emitted(record, batch.op(), conversion);
    if (owner == null && keys.areBusinessKeys()) {
      context.messages().emittedWithoutKey(record.id());
    }
    return true;
  }

  private void addDeletion(long id, OffsetBarrier.RecordOffsets offsets, List<SourceRecord> out) {
    if (!keys.areBusinessKeys()) {
      out.add(factory().deletion(id, offsets.guard(offset(built + 1, KeyOwnerList.NONE))));
      context.messages().deleted(id, KeyOwnerIndex.ReleaseReason.DELETED);
    } else if (keys.index().hasKey(id)) {
      releaseKeys(keys.index().deleted(id), built + 1, offsets, out);
    } else {
      context.messages().deletionSkipped(id, "the topic has no key of that record");
    }
  }

  /**
   * Applies a change of keys and adds its deletions, at the position that covers so many records.
   */
  private void releaseKeys(
      KeyOwnerIndex.KeyChange change,
      int covered,
      OffsetBarrier.RecordOffsets offsets,
      List<SourceRecord> out) {
    for (KeyOwnerIndex.ReleasedKey released : change.releasedKeys()) {
      if (released.reason() == KeyOwnerIndex.ReleaseReason.TAKEN_OVER
          && context.config().selection().takeoverIsUpdate()) {
        context
            .messages()
            .deletionSkipped(
                released.owner().id(),
                "another record has its key, and key.takeover.mode is update");
      } else {
        out.add(factory().deletion(released, offsets.guard(offset(covered, released.after()))));
        context.messages().deleted(released.owner().id(), released.reason());
      }
    }
    keys.apply(change);
  }

  private SourceRecordFactory factory() {
    return forms.mapping().messages();
  }

  private Map<String, Object> offset(int covered, KeyOwnerList keysAfter) {
    return OffsetFormat.lazily(batch, covered, keysAfter, usage);
  }
}
