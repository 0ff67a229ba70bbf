package io.github.kintoneconnect.sink.config;

import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.config.SettingValues;
import io.github.kintoneconnect.common.sync.SyncNote;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.common.config.AbstractConfig;

/**
 * The settings of a two-way sync.
 *
 * @param field the code of the field that holds each record's {@link SyncNote}
 * @param wins whether this sink's app wins when a record was edited on both sides
 */
public record TwoWaySyncConfig(String field, boolean wins) {
  /** Whose edit stays. */
  enum Winner {
    UNSET,
    THIS_APP,
    OTHER_APP
  }

  static Optional<TwoWaySyncConfig> read(
      AbstractConfig config, SettingValues values, List<TopicRoute> routes) {
    Winner winner = SinkSettings.WINNERS.read(config, SinkSettings.SYNC_CONFLICT_WINNER);
    Optional<String> field = values.text(SyncNote.SETTING);
    if (field.isEmpty() && winner != Winner.UNSET) {
      throw new SettingException(
          SyncNote.SETTING,
          "A two-way sync needs a text field for its notes. Name it here, or remove "
              + SinkSettings.SYNC_CONFLICT_WINNER
              + ".");
    } else if (field.isEmpty()) {
      return Optional.empty();
    } else if (winner == Winner.UNSET) {
      throw new SettingException(
          SinkSettings.SYNC_CONFLICT_WINNER,
          "Set this_app on one sink of a two-way sync, and other_app on the other.");
    } else if (values.has(SinkSettings.EXPECTED_REVISION_FIELD)) {
      throw new SettingException(
          SinkSettings.EXPECTED_REVISION_FIELD,
          "A two-way sync checks revisions itself. Remove this.");
    }
    routes.forEach(TwoWaySyncConfig::requireWholeRecords);
    return Optional.of(new TwoWaySyncConfig(field.get(), winner == Winner.THIS_APP));
  }

  private static void requireWholeRecords(TopicRoute route) {
    if (route.writeMode() != WriteMode.UPSERT) {
      throw new SettingException(
          route.setting(SinkSettings.WRITE_MODE),
          "A two-way sync both adds and updates records. Use upsert.");
    } else if (route.table() != null) {
      throw new SettingException(
          route.setting(SinkSettings.TABLE),
          "A two-way sync compares whole records, with their tables. Remove this.");
    } else if (route.keyParts() != null) {
      throw new SettingException(
          route.setting(SinkSettings.UPDATE_KEY_FROM),
          "In a two-way sync both apps hold the key itself. Remove this.");
    } else if (route.nullHandling() == NullHandlingMode.IGNORE) {
      throw new SettingException(
          route.setting(SinkSettings.NULL_HANDLING_MODE),
          "A field that is cleared in one app of a two-way sync must be cleared in the other. Use clear.");
    }
  }
}
