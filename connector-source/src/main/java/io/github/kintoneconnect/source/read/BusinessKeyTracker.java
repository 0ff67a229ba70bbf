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
import io.github.kintoneconnect.source.offset.KeyOwnerEncoding;
import io.github.kintoneconnect.source.offset.OffsetFormat;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.connect.errors.ConnectException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An app's remembered business keys, kept within what an offset can store. */
final class BusinessKeyTracker {
  private static final Logger LOG = LoggerFactory.getLogger(BusinessKeyTracker.class);

  /** What one change can add besides its key: four numbers, and the damage to its neighbour. */
  private static final int CHANGE_OVERHEAD = 32;

  private final long app;
  private final Optional<KeyFieldConfig> keyField;
  private final KeyOwnerIndex index;
  private long atMostBytes = Integer.MAX_VALUE;

  BusinessKeyTracker(AppConfig config, KeyOwnerList stored) {
    this.app = config.id();
    this.keyField = config.selection().keyField();
    String field =
        keyField.filter(KeyFieldConfig::remembered).map(KeyFieldConfig::field).orElse("");
    boolean same = stored.field().equals(field);
    if (!same && !stored.field().isEmpty()) {
      LOG.warn(
          "App {} no longer keeps the keys of {}, so the messages with those keys will get no tombstones.",
          app,
          UserText.quote(stored.field()));
    }
    this.index = new KeyOwnerIndex(same ? stored : new KeyOwnerList(field, List.of()));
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

  void apply(KeyOwnerIndex.KeyChange change) {
    KeyOwner owner = change.owner();
    if (owner != null) {
      int bytes = owner.key().getBytes(UTF_8).length;
      if (bytes > KeyOwnerList.MAX_KEY_BYTES) {
        throw full(
            "Record "
                + owner.id()
                + " of app "
                + app
                + " has a key of more than "
                + KeyOwnerList.MAX_KEY_BYTES
                + " bytes");
      }
      atMostBytes += bytes + CHANGE_OVERHEAD;
    }
    atMostBytes += (long) CHANGE_OVERHEAD * change.releasedKeys().size();
    index.apply(change);
    // Any message's offset may be the one that is stored, and a longer list would not load.
    if (index.size() > KeyOwnerList.MAX_KEYS) {
      throw tooMany();
    }
  }

  /**
   * Learns the keys of records that reached the topic before its offset was replaced. A key that
   * has moved is left to the scan that emits its record, since that takes a tombstone.
   */
  void learn(List<KintoneRecord> records, SourceRecordFactory messages, EmittedIds emittedIds) {
    if (records.isEmpty() || !areBusinessKeys()) {
      return;
    }
    for (KintoneRecord record : records) {
      KeyOwnerIndex.KeyChange change = index.read(record.id(), messages.owner(record));
      if (change.releasedKeys().isEmpty() && emittedIds.live().contains(record.id())) {
        apply(change);
      }
    }
    checkRoom(emittedIds.byteSize());
  }

  /** Throws if the keys do not fit beside the ids. It compresses them only when they might not. */
  void checkRoom(int idBytes) {
    if (index.size() == 0) {
      return;
    }
    int room = OffsetFormat.MAX_ID_BYTES - idBytes;
    if (atMostBytes > room) {
      atMostBytes = KeyOwnerEncoding.byteSize(index.list());
    }
    if (atMostBytes > room) {
      throw tooMany();
    }
  }

  private ConnectException tooMany() {
    return full(
        "The "
            + index.size()
            + " keys of app "
            + app
            + " do not fit an offset, which holds at most "
            + KeyOwnerList.MAX_KEYS
            + ", in "
            + OffsetFormat.MAX_ID_BYTES
            + " compressed bytes");
  }

  private static ConnectException full(String problem) {
    return new ConnectException(
        problem
            + ". Nothing is lost. Set deletes.interval.ms=0 to go on without deletions, or remove key.field and let the target hold the record id.");
  }
}
