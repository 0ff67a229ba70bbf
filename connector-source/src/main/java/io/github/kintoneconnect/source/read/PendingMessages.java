package io.github.kintoneconnect.source.read;

import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.throttle.RequestBudget;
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

/** The messages of one advance that are still to be built. */
final class PendingMessages {
  /** With attachments a page could take hundreds of megabytes and minutes, so it goes in parts. */
  private static final long MAX_PART_BYTES = 4 << 20;

  private static final int MAX_PART_DOWNLOADS = 50;

  private final ChangeBatch advance;
  private final BusinessKeyTracker keys;
  private final FormChangeDetector forms;
  private final AppReadMetrics progress;
  private final RequestBudget.Usage usage;
  private final Map<Long, KintoneRecord> records = new HashMap<>();
  private int delivered;
  private boolean formConfirmed;

  PendingMessages(
      ChangeBatch advance,
      List<KintoneRecord> page,
      BusinessKeyTracker keys,
      FormChangeDetector forms,
      AppReadMetrics progress,
      RequestBudget.Usage usage) {
    this.advance = advance;
    this.keys = keys;
    this.forms = forms;
    this.progress = progress;
    this.usage = usage;
    page.forEach(record -> records.put(record.id(), record));
  }

  boolean isDone() {
    return delivered == advance.ids().size();
  }

  /** The position after the messages built so far. */
  ReadPosition reached() {
    return advance.after(delivered);
  }

  /** Whether another page of the same sweep comes next. */
  boolean leavesSweepOpen() {
    return advance.end().sweep() != null;
  }

  int idBytes() {
    return advance.end().inventory().byteSize();
  }

  /** The form was read after these records and had not changed, so it explains all of them. */
  void confirmForm() {
    formConfirmed = true;
  }

  /** Adds messages, until a part is full or a record casts doubt on the form. */
  void fill(List<SourceRecord> out, AttachmentDownloader files) {
    long bytes = 0;
    int downloads = 0;
    while (!isDone() && bytes < MAX_PART_BYTES && downloads < MAX_PART_DOWNLOADS) {
      long id = advance.ids().get(delivered);
      if (advance.op() == MessageOperation.DELETE) {
        delete(id, out);
      } else {
        ConversionContext conversion = new ConversionContext(files);
        if (!emit(Objects.requireNonNull(records.get(id)), conversion, out)) {
          return;
        }
        bytes += conversion.downloadedBytes();
        downloads += conversion.downloads();
      }
      delivered++;
    }
  }

  /** Adds a record's messages, or says that the form must be read first. */
  private boolean emit(KintoneRecord record, ConversionContext conversion, List<SourceRecord> out) {
    Optional<SettingException> hidden = keys.hiddenIn(record);
    if (hidden.isPresent()) {
      forms.suspect(hidden.get());
      return false;
    }
    KeyOwner holder = messages().holder(record);
    KeyOwnerIndex.Move move = keys.book().read(record.id(), holder);
    SourceRecord message =
        messages().of(record, advance.op(), offset(delivered + 1, move.after()), conversion);
    if (!formConfirmed && !forms.explains(conversion.doubts())) {
      forms.suspect();
      return false;
    }
    forms.dismiss(conversion.doubts());
    vacate(move, delivered, out);
    out.add(message);
    progress.emitted(record.id(), conversion);
    if (holder == null && keys.areBusinessKeys()) {
      progress.keyless(record.id());
    }
    return true;
  }

  private void delete(long id, List<SourceRecord> out) {
    if (keys.areBusinessKeys()) {
      vacate(keys.book().deleted(id), delivered + 1, out);
    } else {
      out.add(messages().deletion(id, offset(delivered + 1, KeyOwnerList.NONE)));
      progress.deleted();
    }
  }

  /**
   * Emits the deletions of a move, at the position that covers so many of the advance's records.
   */
  private void vacate(KeyOwnerIndex.Move move, int covered, List<SourceRecord> out) {
    for (KeyOwnerIndex.Vacancy vacancy : move.vacancies()) {
      out.add(messages().deletion(vacancy, offset(covered, vacancy.after())));
      progress.deleted();
    }
    keys.make(move);
  }

  private SourceRecordFactory messages() {
    return forms.layout().messages();
  }

  private Map<String, Object> offset(int covered, KeyOwnerList keysAfter) {
    return OffsetFormat.lazily(advance, covered, keysAfter, usage);
  }
}
