package io.github.kintoneconnect.source.read;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.source.config.AppConfig;
import io.github.kintoneconnect.source.config.KeyFieldConfig;
import io.github.kintoneconnect.source.deletes.EmittedIds;
import io.github.kintoneconnect.source.keys.KeyOwner;
import io.github.kintoneconnect.source.keys.KeyOwnerIndex;
import io.github.kintoneconnect.source.keys.KeyOwnerList;
import io.github.kintoneconnect.source.message.SourceRecordFactory;
import io.github.kintoneconnect.source.state.SourceState;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.connect.errors.ConnectException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An app's remembered business keys. */
final class BusinessKeyTracker {
  private static final Logger LOG = LoggerFactory.getLogger(BusinessKeyTracker.class);

  private final long app;
  private final Optional<KeyFieldConfig> keyField;
  private final KeyOwnerIndex index;

  BusinessKeyTracker(AppConfig config, SourceState state) {
    this.app = config.id();
    this.keyField = config.selection().keyField();
    this.index =
        new KeyOwnerIndex(
            state,
            keyField.filter(KeyFieldConfig::remembered).map(KeyFieldConfig::field).orElse(""));
  }

  /** Must come before any record is read, in case {@code key.field} has changed. */
  void forgetOtherField() {
    index
        .forgetOtherField()
        .ifPresent(
            field ->
                LOG.warn(
                    "App {} no longer keeps the keys of {}, so the messages with those keys will get no tombstones.",
                    app,
                    UserText.quote(field)));
  }

  boolean areBusinessKeys() {
    return keyField.isPresent();
  }

  KeyOwnerIndex index() {
    return index;
  }

  Optional<SettingException> hiddenIn(KintoneRecord record) {
    return keyField.flatMap(it -> it.hiddenIn(app, record));
  }

  void assign(KeyOwner owner) {
    if (index.isInUse() && owner.key().getBytes(UTF_8).length > KeyOwnerList.MAX_KEY_BYTES) {
      throw new ConnectException(
          "Record "
              + owner.id()
              + " of app "
              + app
              + " has a key of more than "
              + KeyOwnerList.MAX_KEY_BYTES
              + " bytes. Nothing is lost. Shorten it, or remove key.field and let the target hold the record id.");
    }
    index.assign(owner);
  }

  /**
   * Learns the keys of records that reached the topic before its offset was replaced. A key that
   * has moved is left to the scan that emits its record, since that takes a tombstone.
   */
  void learn(List<KintoneRecord> records, SourceRecordFactory messages, EmittedIds emittedIds) {
    for (KintoneRecord record : records) {
      KeyOwner owner = messages.owner(record);
      if (owner != null
          && index.releasedBy(record.id(), owner).isEmpty()
          && emittedIds.live().contains(record.id())) {
        assign(owner);
      }
    }
  }
}
