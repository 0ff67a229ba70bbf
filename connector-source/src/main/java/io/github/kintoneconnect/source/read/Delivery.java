package io.github.kintoneconnect.source.read;

import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.common.pacing.RequestBudget;
import io.github.kintoneconnect.source.message.Conversion;
import io.github.kintoneconnect.source.message.FileSource;
import io.github.kintoneconnect.source.message.Messages;
import io.github.kintoneconnect.source.offset.Offsets;
import io.github.kintoneconnect.source.sweep.Advance;
import io.github.kintoneconnect.source.sweep.Op;
import io.github.kintoneconnect.source.sweep.Position;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.connect.source.SourceRecord;

/** The messages of one advance that are still to be built. */
final class Delivery {
  /** With attachments a page could take hundreds of megabytes and minutes, so it goes in parts. */
  private static final long MAX_PART_BYTES = 4 << 20;

  private static final int MAX_PART_DOWNLOADS = 50;

  private final Advance advance;
  private final Map<Long, KintoneRecord> records = new HashMap<>();
  private int delivered;
  private boolean formConfirmed;

  Delivery(Advance advance, List<KintoneRecord> page) {
    this.advance = advance;
    page.forEach(record -> records.put(record.id(), record));
  }

  boolean isDone() {
    return delivered == advance.ids().size();
  }

  /** The position after the messages built so far. */
  Position reached() {
    return advance.after(delivered);
  }

  /** The form was read after these records and had not changed, so it explains all of them. */
  void confirmForm() {
    formConfirmed = true;
  }

  /** Adds messages, until a part is full or a record casts doubt on the form. */
  void fill(
      List<SourceRecord> out,
      FormWatch forms,
      FileSource files,
      RequestBudget.Usage usage,
      Progress progress) {
    Messages messages = forms.layout().messages();
    long bytes = 0;
    int downloads = 0;
    while (!isDone() && bytes < MAX_PART_BYTES && downloads < MAX_PART_DOWNLOADS) {
      long id = advance.ids().get(delivered);
      Map<String, Object> offset = Offsets.lazily(advance, delivered + 1, usage);
      if (advance.op() == Op.DELETE) {
        out.add(messages.deletion(id, offset));
        progress.deleted();
      } else {
        Conversion conversion = new Conversion(files);
        SourceRecord message =
            messages.of(Objects.requireNonNull(records.get(id)), advance.op(), offset, conversion);
        if (!formConfirmed && !forms.explains(conversion.doubts())) {
          forms.suspect();
          return;
        }
        forms.dismiss(conversion.doubts());
        out.add(message);
        progress.emitted(id, conversion);
        bytes += conversion.downloadedBytes();
        downloads += conversion.downloads();
      }
      delivered++;
    }
  }
}
