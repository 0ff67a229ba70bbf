package io.github.kintoneconnect.sink.write;

import io.github.kintoneconnect.client.error.FailureKind;
import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.client.record.AttachedFile;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.sink.compare.FieldComparison;
import io.github.kintoneconnect.sink.compare.RowAndFileIds;
import io.github.kintoneconnect.sink.config.WriteMode;
import io.github.kintoneconnect.sink.convert.FileUpload;
import io.github.kintoneconnect.sink.convert.RecordChange;
import io.github.kintoneconnect.sink.convert.WritableForm;
import io.github.kintoneconnect.sink.plan.CurrentRecord;
import io.github.kintoneconnect.sink.plan.EventBatch;
import io.github.kintoneconnect.sink.plan.RecordCache;
import io.github.kintoneconnect.sink.plan.WritePlanSettings;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Reads the records that a batch's events will meet, 500 keys in a request. */
final class CurrentRecordReader {
  private static final Duration RETRY_READING = Duration.ofHours(1);

  private final TargetApp target;
  private final WritePlanSettings settings;
  private final Clock clock;
  private final Consumer<String> warnings;
  private Instant unreadableUntil = Instant.MIN;

  CurrentRecordReader(
      TargetApp target, WritePlanSettings settings, Clock clock, Consumer<String> warnings) {
    this.target = target;
    this.settings = settings;
    this.clock = clock;
    this.warnings = warnings;
  }

  /** Reads what the first so many pending events need, and fills each request with later keys. */
  void read(EventBatch batch, int events) {
    List<RecordChange> reached = batch.pending().subList(0, events);
    if (settings.mode() == WriteMode.INSERT) {
      return;
    }
    Optional<String> need = needToView(batch.form(), reached);
    if (need.isEmpty()
        && (clock.instant().isBefore(unreadableUntil) || !worthReading(batch.form(), reached))) {
      return;
    }
    List<String> keys = unread(batch, batch.pending());
    int needed = unread(batch, reached).size();
    try {
      for (int from = 0; from < needed; from += Query.MAX_LIMIT) {
        readPage(batch, keys.subList(from, Math.min(keys.size(), from + Query.MAX_LIMIT)));
      }
    } catch (KintoneException e) {
      if (e.reason() != FailureReason.PERMISSION) {
        throw e;
      } else if (need.isPresent()) {
        throw new SettingException(
            target.route().app().credentialsSetting(),
            need.get() + " needs permission to view records. " + e.getMessage());
      }
      unreadableUntil = clock.instant().plus(RETRY_READING);
      warnings.accept(
          "The credentials cannot view records, so every event is written, and a written table gets new rows. Allow viewing to skip unchanged records.");
    }
  }

  /** What cannot be done without reading the records, as the subject of a sentence. */
  private Optional<String> needToView(WritableForm form, List<RecordChange> changes) {
    if (changes.stream().anyMatch(change -> change.kind() == RecordChange.Kind.DELETE)) {
      return Optional.of("Kintone deletes by id, so delete.enabled");
    } else if (settings.condition().settingThatNeedsViewing().isPresent()) {
      return settings.condition().settingThatNeedsViewing();
    }
    FieldComparison comparison = new FieldComparison(form, Map.of());
    for (RecordChange change : changes) {
      List<String> tables = comparison.tablesWithColumns(change.values(), change.unavailable());
      if (!tables.isEmpty()) {
        return Optional.of(
            "Keeping the cells whose values an event lacks, in the table "
                + UserText.quote(tables.get(0))
                + ",");
      }
    }
    return form.tablesWithFiles().stream()
        .filter(
            table ->
                changes.stream()
                    .anyMatch(
                        change ->
                            RowAndFileIds.leavesFilesOpen(
                                table, change.values().get(table.code()))))
        .findFirst()
        .map(
            table ->
                "A row that is sent without its id loses its files, so writing the table "
                    + UserText.quote(table.code()));
  }

  private boolean worthReading(WritableForm form, List<RecordChange> changes) {
    return settings.skipsUnchanged()
        || settings.mode() == WriteMode.UPDATE
        || changes.stream()
            .filter(RecordChange::touchesRecord)
            .anyMatch(
                change ->
                    settings.condition().needsRecord(change)
                        || !change.unavailable().isEmpty()
                        || change.values().values().stream().anyMatch(RowAndFileIds::hasRowsOrFiles)
                        || form.required().stream()
                            .anyMatch(field -> !change.values().containsKey(field.code())));
  }

  private static List<String> unread(EventBatch batch, List<RecordChange> changes) {
    return changes.stream()
        .filter(change -> change.touchesRecord() && !batch.isHeld(change))
        .map(RecordChange::key)
        .filter(key -> !batch.cache().records().containsKey(key))
        .distinct()
        .toList();
  }

  private void readPage(EventBatch batch, List<String> keys) {
    WritableForm form = batch.form();
    Map<String, CurrentRecord> found = new HashMap<>();
    RecordsByKey.read(target, form, keys, fieldsToRead(batch))
        .forEach(
            (key, record) -> {
              settings.condition().checkRecord(form, record);
              found.put(key, CurrentRecord.of(record));
            });
    for (RecordChange change : batch.pending()) {
      if (!change.uploads().isEmpty() && found.containsKey(change.key())) {
        download(change, found.get(change.key()), batch.cache());
      }
    }
    keys.forEach(
        key -> batch.cache().records().put(key, found.getOrDefault(key, CurrentRecord.ABSENT)));
  }

  private List<String> fieldsToRead(EventBatch batch) {
    WritableForm form = batch.form();
    Set<String> codes = new LinkedHashSet<>(List.of(form.key()));
    if (form.table() == null) {
      Stream.concat(form.required().stream(), form.otherUniques().stream())
          .forEach(field -> codes.add(field.code()));
    }
    batch.pending().forEach(change -> codes.addAll(change.values().keySet()));
    codes.addAll(settings.condition().fieldsToRead());
    return List.copyOf(codes);
  }

  /**
   * A file can change and keep its name and size. Downloads do not count against the daily limit.
   */
  private void download(RecordChange change, CurrentRecord current, RecordCache cache) {
    change
        .values()
        .forEach(
            (code, value) -> {
              FieldValue stored = current.values().get(code);
              for (AttachedFile old :
                  stored == null ? List.<AttachedFile>of() : RowAndFileIds.files(stored).toList()) {
                boolean alike =
                    RowAndFileIds.files(value)
                        .anyMatch(
                            file ->
                                change.uploads().containsKey(file.fileKey())
                                    && file.name().equals(old.name())
                                    && file.size() == old.size());
                if (alike && !cache.contentKeys().containsKey(old.fileKey())) {
                  content(old)
                      .ifPresent(
                          content ->
                              cache
                                  .contentKeys()
                                  .put(old.fileKey(), new FileUpload(content).key()));
                }
              }
            });
  }

  private Optional<byte[]> content(AttachedFile file) {
    try {
      return target.app().download(file.fileKey(), (int) file.size());
    } catch (KintoneException e) {
      if (e.kind() != FailureKind.RECORD) {
        throw e;
      }
      return Optional.empty();
    }
  }
}
