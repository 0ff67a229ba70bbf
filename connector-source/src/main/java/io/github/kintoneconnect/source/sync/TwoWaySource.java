package io.github.kintoneconnect.source.sync;

import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.sync.SyncNote;
import io.github.kintoneconnect.common.sync.SyncOrigin;
import io.github.kintoneconnect.source.keys.KeyOwner;
import java.util.Optional;
import org.apache.kafka.connect.header.Headers;

/**
 * Passes each record's sync note on in a header, from which the other app's sink tells an edit from
 * an echo of its own write.
 *
 * @param code the code of the sync field
 */
record TwoWaySource(String code) implements SourceSync {
  @Override
  public Optional<String> field() {
    return Optional.of(code);
  }

  @Override
  public void refuse(UnsafeSyncOption option, String setting) {
    throw new SettingException(setting, option.explanation());
  }

  @Override
  public void checkForm(long app, Form form) {
    SyncNote.checkField(app, form, code);
  }

  @Override
  public Optional<SettingException> hiddenIn(long app, KintoneRecord record) {
    return record.values().containsKey(code)
        ? Optional.empty()
        : Optional.of(SyncNote.hidden(app, code));
  }

  @Override
  public long partner(KintoneRecord record, String key) {
    return note(record, key).partner();
  }

  @Override
  public void addRecordHeader(Headers headers, KintoneRecord record, String key) {
    headers.addString(
        SyncOrigin.HEADER,
        new SyncOrigin(record.id(), record.revision(), note(record, key)).header());
  }

  @Override
  public void addDeletionHeader(Headers headers, KeyOwner lastOwner) {
    headers.addString(
        SyncOrigin.HEADER, SyncOrigin.ofDeletion(lastOwner.id(), lastOwner.partner()).header());
  }

  private SyncNote note(KintoneRecord record, String key) {
    return SyncNote.read(
        record.values().get(code) instanceof FieldValue.Scalar value ? value.text() : "", key);
  }
}
