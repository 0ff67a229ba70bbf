package io.github.kintoneconnect.source.sync;

import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.source.keys.KeyOwner;
import java.util.Optional;
import org.apache.kafka.connect.header.Headers;

/** A source that is not part of a two-way sync. */
record OneWaySource() implements SourceSync {
  @Override
  public Optional<String> field() {
    return Optional.empty();
  }

  @Override
  public void refuse(UnsafeSyncOption option, String setting) {}

  @Override
  public void checkForm(long app, Form form) {}

  @Override
  public Optional<SettingException> hiddenIn(long app, KintoneRecord record) {
    return Optional.empty();
  }

  @Override
  public long partner(KintoneRecord record, String key) {
    return 0;
  }

  @Override
  public void addRecordHeader(Headers headers, KintoneRecord record, String key) {}

  @Override
  public void addDeletionHeader(Headers headers, KeyOwner lastOwner) {}
}
