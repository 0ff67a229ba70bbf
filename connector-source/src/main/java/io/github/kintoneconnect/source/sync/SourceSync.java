package io.github.kintoneconnect.source.sync;

import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.sync.SyncNote;
import io.github.kintoneconnect.source.keys.KeyOwner;
import java.util.Optional;
import org.apache.kafka.connect.header.Headers;

/** What a two-way sync adds to the source. Without {@code sync.field}, it adds nothing. */
public sealed interface SourceSync permits OneWaySource, TwoWaySource {
  String SETTING = SyncNote.SETTING;

  static SourceSync of(Optional<String> syncField) {
    return syncField.<SourceSync>map(TwoWaySource::new).orElseGet(OneWaySource::new);
  }

  /** The code of the field that holds the sync notes. It is read whatever the field list says. */
  Optional<String> field();

  /** Throws {@link SettingException} for the given setting if this is a two-way sync. */
  void refuse(UnsafeSyncOption option, String setting);

  /** Throws {@link SettingException} if the form cannot hold sync notes. */
  void checkForm(long app, Form form);

  /** The failure for a record whose sync note the credentials may not view. */
  Optional<SettingException> hiddenIn(long app, KintoneRecord record);

  /** The id of the record's counterpart in the other app, or 0. */
  long partner(KintoneRecord record, String key);

  void addRecordHeader(Headers headers, KintoneRecord record, String key);

  void addDeletionHeader(Headers headers, KeyOwner lastOwner);
}
